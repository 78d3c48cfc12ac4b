// The JSON of marlersoft/win32json, as far as it is read.

export type Architecture = "X86" | "X64" | "Arm64";

export type TypeReference =
  | { readonly Kind: "Native"; readonly Name: string }
  | { readonly Kind: "ApiRef"; readonly Name: string; readonly Api: string }
  | { readonly Kind: "PointerTo"; readonly Child: TypeReference }
  | { readonly Kind: "Array"; readonly Child: TypeReference; readonly Shape: { readonly Size: number } | null }
  | {
      readonly Kind: "LPArray";
      readonly Child: TypeReference;
      /** Each is -1 where it does not apply. */
      readonly CountConst: number;
      readonly CountParamIndex: number;
    }
  | { readonly Kind: "MissingClrType"; readonly Name: string };

export type Attribute = string | { readonly Kind: string; readonly BytesParamIndex?: number; readonly Func?: string };

/** A parameter or a member. */
export interface Field {
  readonly Name: string;
  readonly Type: TypeReference;
  readonly Attrs: readonly Attribute[];
}

interface Declared {
  readonly Name: string;
  /** Empty if it is the same on all. */
  readonly Architectures?: readonly Architecture[];
}

export interface Prototype extends Declared {
  readonly Params: readonly Field[];
  readonly ReturnType: TypeReference;
}

export interface Export extends Prototype {
  readonly DllImport: string;
  readonly SetLastError: boolean;
  /** The least Windows, such as `windows6.1`. */
  readonly Platform: string | null;
}

export interface Aggregate extends Declared {
  readonly Kind: "Struct" | "Union";
  readonly PackingSize: number;
  readonly Fields: readonly Field[];
  readonly NestedTypes: readonly Aggregate[];
}

export interface Enumeration extends Declared {
  readonly Kind: "Enum";
  readonly IntegerBase: string | null;
  readonly Values: readonly { readonly Name: string; readonly Value: number | string }[];
}

export interface Alias extends Declared {
  readonly Kind: "NativeTypedef";
  readonly Def: TypeReference;
  readonly AlsoUsableFor: string | null;
}

export interface Interface extends Declared {
  readonly Kind: "Com";
  readonly Guid: string | null;
  readonly Interface: TypeReference | null;
  readonly Methods: readonly Prototype[];
}

export type TypeDeclaration =
  | Aggregate
  | Enumeration
  | Alias
  | Interface
  | (Prototype & { readonly Kind: "FunctionPointer" })
  | (Declared & { readonly Kind: "ComClassID"; readonly Guid: string });

export interface Literal {
  readonly Name: string;
  readonly Type: TypeReference;
  /** An integer that a double would round is text, and empty text is null. */
  readonly Value: number | string | null | { readonly Fmtid: string; readonly Pid: number };
}

/** One file. */
export interface Api {
  readonly Constants: readonly Literal[];
  readonly Types: readonly TypeDeclaration[];
  readonly Functions: readonly Export[];
}

export const nameOf = (type: TypeReference): string => ("Name" in type ? type.Name : "");

export const has = ({ Attrs }: Field, attribute: string): boolean => Attrs.includes(attribute);

export const detailOf = ({ Attrs }: Field, kind: string): Exclude<Attribute, string> | undefined =>
  Attrs.find((it): it is Exclude<Attribute, string> => typeof it === "object" && it.Kind === kind);
