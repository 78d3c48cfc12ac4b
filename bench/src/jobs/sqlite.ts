// A whole job of short calls: insert rows of two numbers and two strings into SQLite, and read them back.
import koffi from "koffi";
import { c, dlopen } from "offsetof";
import { copyOf } from "../timing.ts";

const ROWS = 20_000;
const SQL = {
  create: "CREATE TABLE people (id INTEGER, score REAL, name TEXT, mail TEXT); BEGIN",
  insert: "INSERT INTO people VALUES (?, ?, ?, ?)",
  select: "SELECT id, score, name, mail FROM people",
};

type Person = { id: number; score: number; name: string; mail: string };

const people = Array.from({ length: ROWS }, (_, id): Person => {
  const person = { id, score: id / 4, name: `Person number ${id}`, mail: `person.number.${id}@example.org` };
  return JSON.parse(JSON.stringify(person));
});

/** SQLite's functions, as either FFI binds them. `Pointer` is whatever it makes of a pointer. */
interface Sqlite<Pointer> {
  open(path: string): Pointer;
  prepare(db: Pointer, sql: string): Pointer;
  exec(db: Pointer, sql: string, each: null, data: null, error: null): number;
  bind_int(statement: Pointer, index: number, value: number): number;
  bind_double(statement: Pointer, index: number, value: number): number;
  bind_text(statement: Pointer, index: number, text: string, size: number, free: bigint): number;
  step(statement: Pointer): number;
  reset(statement: Pointer): number;
  column_int(statement: Pointer, index: number): number;
  column_double(statement: Pointer, index: number): number;
  column_text(statement: Pointer, index: number): string | null;
  finalize(statement: Pointer): number;
  close(db: Pointer): number;
}

function job<Pointer>(sqlite: Sqlite<Pointer>, rows: readonly Person[], sql: typeof SQL): unknown[] {
  const [SQLITE_ROW, TRANSIENT] = [100, 0xffff_ffff_ffff_ffffn];
  const db = sqlite.open(":memory:");
  sqlite.exec(db, sql.create, null, null, null);
  const insert = sqlite.prepare(db, sql.insert);
  for (const { id, score, name, mail } of rows) {
    sqlite.bind_int(insert, 1, id);
    sqlite.bind_double(insert, 2, score);
    sqlite.bind_text(insert, 3, name, -1, TRANSIENT);
    sqlite.bind_text(insert, 4, mail, -1, TRANSIENT);
    sqlite.step(insert);
    sqlite.reset(insert);
  }
  sqlite.exec(db, "COMMIT", null, null, null);
  const select = sqlite.prepare(db, sql.select);
  const found = [];
  while (sqlite.step(select) === SQLITE_ROW) {
    const [id, score] = [sqlite.column_int(select, 0), sqlite.column_double(select, 1)];
    found.push({ id, score, name: sqlite.column_text(select, 2), mail: sqlite.column_text(select, 3) });
  }
  sqlite.finalize(insert);
  sqlite.finalize(select);
  sqlite.close(db);
  return found;
}

/** Each FFI gets a copy of the job's code, so that neither's calls look polymorphic to the engine. */
function jobOver<Pointer>(sqlite: Sqlite<Pointer>): () => unknown[] {
  const copy = copyOf(job);
  return () => copy(sqlite, people, SQL);
}

function withOffsetof(): Sqlite<bigint | null> {
  const [pointer, { int, double, string }] = [c.address, c];
  const { symbols } = dlopen(
    { name: "sqlite3", version: 0 },
    {
      open: { symbol: "sqlite3_open", args: [string, c.result(pointer)], returns: int },
      prepare: { symbol: "sqlite3_prepare_v2", args: [pointer, string, int, c.result(pointer), pointer], returns: int },
      exec: { symbol: "sqlite3_exec", args: [pointer, string, pointer, pointer, pointer], returns: int },
      bind_int: { symbol: "sqlite3_bind_int", args: [pointer, int, int], returns: int },
      bind_double: { symbol: "sqlite3_bind_double", args: [pointer, int, double], returns: int },
      bind_text: { symbol: "sqlite3_bind_text", args: [pointer, int, string, int, pointer], returns: int },
      step: { symbol: "sqlite3_step", args: [pointer], returns: int },
      reset: { symbol: "sqlite3_reset", args: [pointer], returns: int },
      column_int: { symbol: "sqlite3_column_int", args: [pointer, int], returns: int },
      column_double: { symbol: "sqlite3_column_double", args: [pointer, int], returns: double },
      column_text: { symbol: "sqlite3_column_text", args: [pointer, int], returns: string },
      finalize: { symbol: "sqlite3_finalize", args: [pointer], returns: int },
      close: { symbol: "sqlite3_close", args: [pointer], returns: int },
    },
  );
  return { ...symbols, prepare: (db, sql) => symbols.prepare(db, sql, -1, null) };
}

function withKoffi(): Sqlite<unknown> {
  const library = koffi.load("libsqlite3.so.0");
  const open = library.func("int sqlite3_open(const char *, _Out_ void **)");
  const prepare = library.func("int sqlite3_prepare_v2(void *, const char *, int, _Out_ void **, void *)");
  const taken = (fill: (box: unknown[]) => void): unknown => {
    const box = [null];
    fill(box);
    return box[0];
  };
  return {
    open: (path) => taken((box) => open(path, box)),
    prepare: (db, sql) => taken((box) => prepare(db, sql, -1, box, null)),
    exec: library.func("int sqlite3_exec(void *, const char *, void *, void *, void *)"),
    bind_int: library.func("int sqlite3_bind_int(void *, int, int)"),
    bind_double: library.func("int sqlite3_bind_double(void *, int, double)"),
    bind_text: library.func("int sqlite3_bind_text(void *, int, const char *, int, void *)"),
    step: library.func("int sqlite3_step(void *)"),
    reset: library.func("int sqlite3_reset(void *)"),
    column_int: library.func("int sqlite3_column_int(void *, int)"),
    column_double: library.func("double sqlite3_column_double(void *, int)"),
    column_text: library.func("const char *sqlite3_column_text(void *, int)"),
    finalize: library.func("int sqlite3_finalize(void *)"),
    close: library.func("int sqlite3_close(void *)"),
  };
}

/** What `bun:sqlite` and `node:sqlite` have in common. */
interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): { run(...values: unknown[]): unknown; all(): unknown[] };
  close(): void;
}

function builtInJob(Database: new (path: string) => Database): () => unknown[] {
  return () => {
    const db = new Database(":memory:");
    db.exec(SQL.create);
    const insert = db.prepare(SQL.insert);
    for (const { id, score, name, mail } of people) insert.run(id, score, name, mail);
    db.exec("COMMIT");
    const found = db.prepare(SQL.select).all();
    db.close();
    return found;
  };
}

/** The runtime's own module has its own build of SQLite. Node has one from version 22.13. */
export async function sqliteJobs(): Promise<Map<string, () => unknown>> {
  const jobs = new Map([
    ["offsetof", jobOver(withOffsetof())],
    ["koffi", jobOver(withKoffi())],
  ]);
  const name = process.versions.bun ? "bun:sqlite" : "node:sqlite";
  const builtIn = await import(name).catch(() => undefined);
  return builtIn ? jobs.set(name, builtInJob(builtIn.Database ?? builtIn.DatabaseSync)) : jobs;
}
