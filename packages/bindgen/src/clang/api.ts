// The part of libclang's C interface (clang-c/Index.h) that we call. Cursors, types and strings go by value.
import { c } from "@offsetof/layout-core";

const CXString = c.struct("CXString", { data: c.address, private_flags: c.uint });
const CXCursor = c.struct("CXCursor", { kind: c.int, xdata: c.int, data: c.array(c.address, 3) });
const CXType = c.struct("CXType", { kind: c.int, data: c.array(c.address, 2) });
const pointers = c.array(c.address, 2);
const CXSourceLocation = c.struct("CXSourceLocation", { ptr_data: pointers, int_data: c.uint });
const CXSourceRange = c.struct("CXSourceRange", { ptr_data: pointers, begin_int_data: c.uint, end_int_data: c.uint });
const CXUnsavedFile = c.struct("CXUnsavedFile", { Filename: c.string, Contents: c.address, Length: c.ulong });
export const CXToken = c.struct("CXToken", { int_data: c.array(c.uint, 4), ptr_data: c.address });
export const CXCursorVisitor = c.fn({ args: [CXCursor, CXCursor, c.address], returns: c.int });
export const CXFieldVisitor = c.fn({ args: [CXCursor, c.address], returns: c.int });

export type Cursor = c.Infer<typeof CXCursor>;
export type ClangType = c.Infer<typeof CXType>;
export type ClangString = c.Infer<typeof CXString>;
export type Location = c.Infer<typeof CXSourceLocation>;

const handle = c.address;
const count = c.asNumber(c.longlong);
const outNumber = c.out(c.uint);
const ofCursor = <R extends c.Type>(returns: R) => ({ args: [CXCursor], returns }) as const;
const ofType = <R extends c.Type>(returns: R) => ({ args: [CXType], returns }) as const;
const ofHandle = <R extends c.Type>(returns: R) => ({ args: [handle], returns }) as const;

export const functions = {
  clang_getCString: { args: [CXString], returns: c.string },
  clang_disposeString: { args: [CXString] },
  clang_getClangVersion: { returns: CXString },
  clang_toggleCrashRecovery: { args: [c.uint] },
  clang_createIndex: { args: [c.int, c.int], returns: handle },
  clang_disposeIndex: { args: [handle] },
  clang_parseTranslationUnit2: {
    args: [
      handle,
      c.string,
      c.ptr(c.array(c.string)),
      c.int,
      c.ptr(c.array(CXUnsavedFile)),
      c.uint,
      c.uint,
      c.out(handle),
    ],
    returns: c.int,
  },
  clang_disposeTranslationUnit: { args: [handle] },
  clang_getTranslationUnitCursor: ofHandle(CXCursor),

  clang_getNumDiagnostics: ofHandle(c.uint),
  clang_getDiagnostic: { args: [handle, c.uint], returns: handle },
  clang_getDiagnosticSeverity: ofHandle(c.int),
  clang_getDiagnosticSpelling: ofHandle(CXString),
  clang_getDiagnosticLocation: ofHandle(CXSourceLocation),
  clang_disposeDiagnostic: { args: [handle] },

  clang_getCursorLocation: ofCursor(CXSourceLocation),
  clang_getCursorExtent: ofCursor(CXSourceRange),
  clang_getRangeStart: { args: [CXSourceRange], returns: CXSourceLocation },
  clang_getRangeEnd: { args: [CXSourceRange], returns: CXSourceLocation },
  clang_getExpansionLocation: { args: [CXSourceLocation, c.out(handle), outNumber, outNumber, outNumber] },
  clang_getFileLocation: { args: [CXSourceLocation, c.out(handle), outNumber, outNumber, outNumber] },
  clang_getPresumedLocation: { args: [CXSourceLocation, c.out(CXString), outNumber, outNumber] },
  clang_getIncludedFile: ofCursor(handle),
  clang_getFileName: ofHandle(CXString),

  clang_visitChildren: { args: [CXCursor, CXCursorVisitor, c.address], returns: c.uint },
  clang_getCursorSpelling: ofCursor(CXString),
  clang_getCursorType: ofCursor(CXType),
  clang_getCanonicalCursor: ofCursor(CXCursor),
  clang_getCursorDefinition: ofCursor(CXCursor),
  clang_getCursorLinkage: ofCursor(c.int),
  clang_getCursorAvailability: ofCursor(c.int),
  clang_getCursorTLSKind: ofCursor(c.int),
  clang_Cursor_isFunctionInlined: ofCursor(c.uint),
  clang_getTypedefDeclUnderlyingType: ofCursor(CXType),
  clang_getEnumDeclIntegerType: ofCursor(CXType),
  clang_getEnumConstantDeclValue: ofCursor(c.longlong),
  clang_getEnumConstantDeclUnsignedValue: ofCursor(c.ulonglong),
  clang_getFieldDeclBitWidth: ofCursor(c.int),
  clang_Cursor_getOffsetOfField: ofCursor(count),
  clang_Cursor_getArgument: { args: [CXCursor, c.uint], returns: CXCursor },
  clang_Cursor_hasAttrs: ofCursor(c.uint),
  clang_Cursor_isMacroFunctionLike: ofCursor(c.uint),
  clang_Cursor_getRawCommentText: ofCursor(CXString),
  clang_Cursor_getCommentRange: ofCursor(CXSourceRange),
  clang_getCursorPrintingPolicy: ofCursor(handle),
  clang_PrintingPolicy_setProperty: { args: [handle, c.int, c.uint] },
  clang_PrintingPolicy_dispose: { args: [handle] },
  clang_getCursorPrettyPrinted: { args: [CXCursor, handle], returns: CXString },

  clang_getTypeSpelling: ofType(CXString),
  clang_getTypeDeclaration: ofType(CXCursor),
  clang_getCanonicalType: ofType(CXType),
  clang_Type_getNamedType: ofType(CXType),
  clang_Type_getValueType: ofType(CXType),
  clang_getPointeeType: ofType(CXType),
  clang_getArrayElementType: ofType(CXType),
  clang_getArraySize: ofType(c.longlong),
  clang_getElementType: ofType(CXType),
  clang_getNumElements: ofType(c.longlong),
  clang_getResultType: ofType(CXType),
  clang_getNumArgTypes: ofType(c.int),
  clang_getArgType: { args: [CXType, c.uint], returns: CXType },
  clang_isFunctionTypeVariadic: ofType(c.uint),
  clang_getFunctionTypeCallingConv: ofType(c.int),
  clang_isConstQualifiedType: ofType(c.uint),
  clang_Type_getSizeOf: ofType(count),
  clang_Type_getAlignOf: ofType(count),
  clang_Type_visitFields: { args: [CXType, CXFieldVisitor, c.address], returns: c.uint },

  clang_tokenize: { args: [handle, CXSourceRange, c.out(handle), outNumber] },
  clang_getTokenSpelling: { args: [handle, CXToken], returns: CXString },
  clang_disposeTokens: { args: [handle, handle, c.uint] },

  clang_Cursor_Evaluate: ofCursor(handle),
  clang_EvalResult_getKind: ofHandle(c.int),
  clang_EvalResult_isUnsignedInt: ofHandle(c.uint),
  clang_EvalResult_getAsLongLong: ofHandle(c.longlong),
  clang_EvalResult_getAsUnsigned: ofHandle(c.ulonglong),
  clang_EvalResult_getAsDouble: ofHandle(c.double),
  clang_EvalResult_dispose: { args: [handle] },
} as const;
