// The metadata's types as `c` types. A pointer is an address here: parameters.ts says how each is passed.
import { c, sizeOf, type Type } from "@offsetof/layout-core";
import type { Members } from "@offsetof/layout-core/types/infer";
import type { Description } from "@offsetof/layout-core/types/model";
import { type Bindings, type Signature, type Slot, Unsupported } from "../../model/bindings.ts";
import { orReason } from "../../model/unsupported.ts";
import { handleType, interfaceType, methodNamesAfter, type Win32Name, win32Type } from "../../model/win32.ts";
import * as known from "../../model/win32-facts.ts";
import { type Catalog, entriesFor } from "./catalog.ts";
import {
  type Aggregate,
  type Architecture,
  type Enumeration,
  type Field,
  has,
  type Interface,
  nameOf,
  type Prototype,
  type TypeDeclaration,
  type TypeReference,
} from "./schema.ts";

const natives: Readonly<Record<string, Type | undefined>> = {
  ...{ Void: c.void, Boolean: c.bool, SByte: c.i8, Byte: c.u8, Int16: c.i16, UInt16: c.u16, Char: c.u16 },
  ...{ Int32: c.int, Int64: c.i64, UInt64: c.u64, Single: c.float, Double: c.double, UIntPtr: c.uintptr_t },
  ...{ UInt32: win32Type("DWORD"), IntPtr: win32Type("LONG_PTR"), Guid: win32Type("GUID") },
};

/** The names that `offsetof/win32` has with the same meaning. */
const shared = new Set(
  "BOOL BOOLEAN BSTR CHAR HRESULT LARGE_INTEGER LPARAM LRESULT NTSTATUS ULARGE_INTEGER VARIANT WPARAM IUnknown PSTR PWSTR".split(
    " ",
  ),
);

/** Gives the slots of a method, whose parameters are passed as a function's are. */
export type MethodReader = (method: Prototype, place: string) => Signature;

export class TypeReader {
  /** The enums that were met. Their values come along as constants. */
  readonly enums = new Set<Enumeration>();
  readonly #catalog: Catalog;
  readonly #architecture: Architecture;
  readonly #bindings: Bindings;
  readonly #readMethod: MethodReader;
  /** Undefined while a type is being made. */
  readonly #made = new Map<TypeDeclaration, Type | Unsupported | undefined>();
  readonly #pending: (() => Type)[] = [];

  constructor(catalog: Catalog, architecture: Architecture, bindings: Bindings, readMethod: MethodReader) {
    this.#catalog = catalog;
    this.#architecture = architecture;
    this.#bindings = bindings;
    this.#readMethod = readMethod;
  }

  /** Reads all that pointers lead to. */
  finish(): void {
    for (const read of this.#pending) read();
  }

  declarationOf(reference: TypeReference): TypeDeclaration | undefined {
    if (reference.Kind !== "ApiRef") return undefined;
    const types = entriesFor(this.#catalog, reference.Name, this.#architecture).filter((it) => it.kind === "type");
    return (types.find(({ api }) => api === reference.Api) ?? types[0])?.declared;
  }

  /** `nested` has the records that are declared inside those around it. */
  typeOf(reference: TypeReference, nested: readonly Aggregate[] = [], isConst = false): Type {
    if (reference.Kind === "PointerTo" || reference.Kind === "LPArray")
      return this.pointerTo(reference.Child, nested, isConst);
    if (reference.Kind === "Array") {
      const [length, element] = [reference.Shape?.Size ?? 1, nameOf(reference.Child)];
      const isText = length > 1 && (element === "Char" || element === "CHAR");
      if (isText) return c.chars(length, element === "Char" ? "utf16" : "ansi");
      return c.array(this.typeOf(reference.Child, nested), length);
    }
    const { Kind, Name } = reference;
    if (Kind === "MissingClrType") return c.address;
    if (isConst && (Name === "PWSTR" || Name === "PSTR")) return win32Type(Name === "PWSTR" ? "PCWSTR" : "PCSTR");
    const inner = nested.find((it) => it.Name === Name);
    if (inner)
      return this.#record(
        inner,
        "",
        nested.filter((it) => it !== inner),
      );
    const declared = this.declarationOf(reference);
    const type = Kind === "Native" ? natives[Name] : declared && this.declared(declared);
    if (!type) throw new Unsupported(`the metadata does not describe ${Name} for ${this.#architecture}`);
    return type;
  }

  /** A pointer to what cannot be imported is a plain address. */
  pointerTo(reference: TypeReference, nested: readonly Aggregate[] = [], isConst = false): Type {
    if (nameOf(reference) === "Void") return c.address;
    const to = this.#later(() => {
      const type = orReason(() => this.typeOf(reference, nested));
      return type instanceof Unsupported ? c.void : type;
    });
    return c.pointer(to, { const: isConst });
  }

  declared(declared: TypeDeclaration): Type {
    if (!this.#made.has(declared)) {
      this.#made.set(declared, undefined);
      this.#made.set(
        declared,
        orReason(() => this.#make(declared)),
      );
    }
    // Only a function pointer can be a part of its own signature.
    const type = this.#made.get(declared) ?? (declared.Kind === "FunctionPointer" ? c.address : undefined);
    if (!type || type instanceof Unsupported) throw type ?? new Unsupported(`${declared.Name} holds itself`);
    return type;
  }

  /** Whether it is a pointer that only Windows follows. */
  isHandle(declared: TypeDeclaration | undefined): boolean {
    if (declared?.Kind !== "NativeTypedef" || shared.has(declared.Name)) return false;
    return declared.Name === "SOCKET" || (nameOf(declared.Def) === "IntPtr" && !declared.Name.endsWith("_PTR"));
  }

  #later(read: () => Type): () => Type {
    let type: Type | undefined;
    const once = (): Type => (type ??= read());
    this.#pending.push(once);
    return once;
  }

  #named(name: string, type: Type): Type {
    this.#bindings.names.set(type, { name, tag: undefined, comment: "" });
    return type;
  }

  #make(declared: TypeDeclaration): Type {
    const { Name } = declared;
    if (known.isIncomplete(Name)) throw new Unsupported(`the metadata lacks some members of ${Name}`);
    if (shared.has(Name)) return win32Type(Name as Win32Name);
    switch (declared.Kind) {
      case "Enum":
        this.enums.add(declared);
        return this.typeOf({ Kind: "Native", Name: declared.IntegerBase ?? "Int32" });
      case "NativeTypedef":
        if (this.isHandle(declared))
          return this.#named(Name, handleType(Name, known.alsoTaken[Name] ?? [declared.AlsoUsableFor ?? []].flat()));
        return this.#named(Name, c.typedef(Name, this.typeOf(declared.Def)));
      case "Struct":
      case "Union":
        return this.#named(Name, declared.Fields.length > 0 ? this.#record(declared, Name, []) : c.opaque(Name));
      case "FunctionPointer":
        return this.#named(Name, c.typedef(Name, known.isAnyFunction(Name) ? c.address : this.#callback(declared)));
      case "Com":
        return this.#named(Name, this.#interface(declared));
      default:
        return win32Type("GUID");
    }
  }

  #memberType(field: Field, record: string, nested: readonly Aggregate[]): Type {
    const name = nameOf(field.Type);
    const isCounted = has(field, "NotNullTerminated") || has(field, "NullNullTerminated") || /STRING$/.test(record);
    const isRaw = (name === "PWSTR" || name === "PSTR") && isCounted && !known.hasTerminatedText(record);
    if (isRaw) return c.pointer(name === "PWSTR" ? c.u16 : c.u8);
    const type = this.typeOf(field.Type, nested, has(field, "Const"));
    if (type.kind === "chars" && known.holdsBytes(field.Name)) return c.bytes(sizeOf(type, this.#bindings.target));
    if (type.kind === "opaque") throw new Unsupported(`it holds a ${name}, which the metadata leaves empty`);
    return type;
  }

  #record(declared: Aggregate, name: string, outer: readonly Aggregate[]): Type {
    const nested = [...declared.NestedTypes, ...outer];
    const slots = declared.Fields.map((field) => ({ name: field.Name, type: this.#memberType(field, name, nested) }));
    const used = new Set(slots.map((slot) => slot.name));
    const members = slots.map(({ name: key, type }, index) => {
      const lifted = /^(Anonymous\d*|Base|dbh)$/.test(key) ? namesLifted(type) : undefined;
      // Folded bit-fields all have one name, so some records cannot be lifted together.
      if (lifted?.every((inner) => !used.has(inner))) {
        for (const inner of lifted) used.add(inner);
        return [key, c.member(type, { anonymous: true })];
      }
      const isSize =
        known.holdsSize(name, key, index) && /^U?Int(16|32|Ptr)$/.test(nameOf((declared.Fields[index] as Field).Type));
      return [key, isSize ? c.member(type, { default: "size" }) : type];
    });
    const [pack, align] = [declared.PackingSize, known.alignments[name]];
    const options = { ...(pack > 0 && { pack }), ...(align && { align }) };
    const record = (declared.Kind === "Union" ? c.union : c.struct)(
      name,
      Object.fromEntries(members) as Members,
      options,
    );
    this.#bindings.members.set(record, slots);
    return record;
  }

  #function(signature: Signature): Type {
    const type = c.fn({ args: signature.parameters.map((slot) => slot.type), returns: signature.result.type });
    this.#bindings.signatures.set(type, signature);
    return type;
  }

  #callback({ Params, ReturnType }: Prototype): Type {
    const parameters = Params.map((field): Slot => {
      // A callback must be able to write to a buffer, and may get one with no NUL in it.
      const isBuffer =
        /^PW?STR$/.test(nameOf(field.Type)) &&
        field.Attrs.some((it) => it !== "In" && it !== "Const" && it !== "Optional");
      return { name: field.Name, type: isBuffer ? c.address : this.typeOf(field.Type, [], has(field, "Const")) };
    });
    return this.#function({ parameters, result: { name: "return", type: this.typeOf(ReturnType) } });
  }

  #methodNames({ Interface, Methods }: Interface): string[] {
    const base = Interface ? this.declarationOf(Interface) : undefined;
    const inherited = base?.Kind === "Com" && base.Name !== "IUnknown" ? this.#methodNames(base) : undefined;
    return methodNamesAfter(
      inherited,
      Methods.map(({ Name }) => Name),
    );
  }

  #interface(declared: Interface): Type {
    const { Name, Guid, Interface, Methods } = declared;
    const base = Interface ? this.typeOf(Interface) : undefined;
    const table = this.#later(() => {
      const names = this.#methodNames(declared).slice(-Methods.length);
      const slots = Methods.map((method, index) => {
        const type = orReason(() => this.#function(this.#readMethod(method, `${Name}.${method.Name}`)));
        return { name: names[index] as string, type: type instanceof Unsupported ? c.address : type };
      });
      const record = c.struct(Name, Object.fromEntries(slots.map(({ name, type }) => [name, type])));
      this.#bindings.members.set(record, slots);
      return record;
    });
    return interfaceType(Name, this.isCom(declared) ? (Guid ?? NULL_GUID) : undefined, base, table);
  }

  /** Whether an interface counts references. A few are plain C++ classes. */
  isCom(declared: TypeDeclaration | undefined): boolean {
    if (declared?.Kind !== "Com") return false;
    return declared.Interface ? this.isCom(this.declarationOf(declared.Interface)) : declared.Name === "IUnknown";
  }
}

const NULL_GUID = "00000000-0000-0000-0000-000000000000";

function namesLifted(given: Type): string[] | undefined {
  const type = given as Description;
  return "members" in type
    ? type.members.flatMap((it) => (it.anonymous && namesLifted(it.type)) || it.name)
    : undefined;
}
