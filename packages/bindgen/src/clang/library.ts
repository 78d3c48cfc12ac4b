// libclang, loaded through offsetof's own adapter for this runtime.
import type * as Adapter from "@offsetof/adapter-node";
import { type c, sizeOf } from "@offsetof/layout-core";
import {
  type ClangString,
  type ClangType,
  type Cursor,
  CXCursorVisitor,
  CXFieldVisitor,
  CXToken,
  functions,
  type Location,
} from "./api.ts";
import { cursorKinds } from "./kinds.ts";
import { libclangHint, locateLibclang, resourceFolder } from "./locate.ts";

export type Api = ReturnType<typeof Adapter.dlopen<typeof functions>>["symbols"];

/** Where something was written, or where the macro was used that wrote it. Built-in things have no file. */
export interface Place {
  readonly file: string | undefined;
  readonly line: number;
  /** In bytes. */
  readonly offset: number;
}

const CXChildVisit_Continue = 1;

export class Clang {
  readonly api: Api;
  /** The folder of the compiler's own headers. */
  readonly resources: string | undefined;
  readonly #read: typeof Adapter.read;
  readonly #visitChild;
  readonly #visitField;
  #visited: Cursor[] = [];
  /** Names by `CXFile`. A parse empties it, since addresses are used again. */
  readonly files = new Map<bigint, string>();

  constructor({ dlopen, callback, read }: typeof Adapter, path: string) {
    this.api = dlopen(path, functions).symbols;
    this.#read = read;
    const collect = (cursor: Cursor): number => {
      // windows.h uses macros a hundred thousand times.
      if (cursor.kind !== cursorKinds.macroUse) this.#visited.push(cursor);
      return CXChildVisit_Continue;
    };
    this.#visitChild = callback(CXCursorVisitor, collect);
    this.#visitField = callback(CXFieldVisitor, collect);
    this.resources = resourceFolder(path, /\d+/.exec(this.text(this.api.clang_getClangVersion()))?.[0] ?? "");
  }

  /** Reads a string and releases it. */
  text(string: ClangString): string {
    const text = this.api.clang_getCString(string) ?? "";
    this.api.clang_disposeString(string);
    return text;
  }

  nameOf(cursor: Cursor): string {
    return this.text(this.api.clang_getCursorSpelling(cursor));
  }

  /** A type as C spells it, without the path that clang gives an unnamed one. */
  spellingOf(type: ClangType): string {
    return this.text(this.api.clang_getTypeSpelling(type)).replace(/\((?:unnamed|anonymous) .*:\d+:\d+\)/s, "{...}");
  }

  childrenOf(cursor: Cursor): Cursor[] {
    this.#visited = [];
    this.api.clang_visitChildren(cursor, this.#visitChild, null);
    return this.#visited;
  }

  /** A record's fields, the unnamed ones too. */
  fieldsOf(type: ClangType): Cursor[] {
    this.#visited = [];
    this.api.clang_Type_visitFields(type, this.#visitField, null);
    return this.#visited;
  }

  fileName(file: bigint | null | undefined): string | undefined {
    if (!file) return undefined;
    if (!this.files.has(file)) this.files.set(file, this.text(this.api.clang_getFileName(file)));
    return this.files.get(file);
  }

  /** With `isInArgument`, what a macro's argument holds is placed there, and not at the macro's name. */
  placeOf(location: Location, isInArgument = false): Place {
    const [file, line, offset]: [c.Box<bigint | null>, c.Box<number>, c.Box<number>] = [{}, {}, {}];
    this.api[isInArgument ? "clang_getFileLocation" : "clang_getExpansionLocation"](location, file, line, null, offset);
    return { file: this.fileName(file.value), line: line.value ?? 0, offset: offset.value ?? 0 };
  }

  fileOf(cursor: Cursor): string | undefined {
    return this.placeOf(this.api.clang_getCursorLocation(cursor)).file;
  }

  /** The words of a cursor's source text, without comments. */
  tokensOf(unit: bigint, cursor: Cursor): string[] {
    const [list, count]: [c.Box<bigint | null>, c.Box<number>] = [{}, {}];
    this.api.clang_tokenize(unit, this.api.clang_getCursorExtent(cursor), list, count);
    if (!list.value || !count.value) return [];
    const words: string[] = [];
    for (let index = 0n; index < count.value; index++) {
      const token = this.#read(CXToken, list.value + index * tokenSize);
      words.push(this.text(this.api.clang_getTokenSpelling(unit, token)));
    }
    this.api.clang_disposeTokens(unit, list.value, count.value);
    return words.filter((word) => !/^\/[*/]/.test(word));
  }
}

const tokenSize = BigInt(sizeOf(CXToken));
const loaded = new Map<string, Clang>();

/** Loads libclang, or throws what to install. It stays loaded. */
export async function loadClang(override?: string): Promise<Clang> {
  const adapter = process.versions.bun ? await import("@offsetof/adapter-bun") : await import("@offsetof/adapter-node");
  const failures: string[] = [];
  for (const path of locateLibclang(override)) {
    try {
      const clang = loaded.get(path) ?? new Clang(adapter, path);
      loaded.set(path, clang);
      return clang;
    } catch (error) {
      failures.push((error as Error).message);
    }
  }
  const cure = `${libclangHint()}, or name one with --libclang or LIBCLANG_PATH`;
  throw new Error([`reading a header needs libclang 12 or later: ${cure}`, ...failures.slice(0, 3)].join("\n"));
}
