// The type of the file that `offsetof import` reads. It is here so that the file can name it with no other import.

type List = string | readonly string[];

/** One value, or one for each platform: `linux`, `darwin`, `win32`, `"darwin-arm64"`, a target, or `default`. The closest key holds. */
type ByTarget<Value> = Value | { readonly [platform: string]: Value };

type LibraryName = string | { readonly name: string; readonly version?: number | string };

/** How a function's status, usually its result, tells of failure. A call that fails throws an `Error` with that `code`. */
interface ErrorRule {
  /** With `"nonnull"` the status points to an error, such as a `GError`. The `code` is then its member `code`, if any. */
  readonly when: "negative" | "positive" | "nonzero" | "zero" | "null" | "nonnull";
  /** The parameter that brings the status, such as `"UErrorCode *"`. It starts as zero, and you no longer pass it. */
  readonly from?: string;
  /**
   * The function that frees the error of `"nonnull"`. `true` is the C runtime's `free`, and `false` leaves it. The
   * default is its rule in `handles` or `owned`, or else the library's only function for releasing that type.
   */
  readonly free?: string | boolean;
  /** Statuses that are returned and not thrown: numbers, or expressions of C such as `"AVERROR(EAGAIN)"`. */
  readonly allow?: readonly (number | string)[];
  /**
   * Where the error's text comes from:
   * - A function of the status, with or without a buffer and its size: `"sqlite3_errstr"`, `"av_strerror"`.
   * - A function of a handle, such as `"sqlite3_errmsg"`. It gets the failed call's first argument of that type. There
   *   is no text if the call has no such argument, passes `null`, releases the handle, or is async.
   * - A function that takes nothing, such as `"SDL_GetError"`. There is no text after an async call, whose message
   *   belongs to another thread.
   * - A member of what such a function returns, as in `"git_error_last->message"`.
   * - For `"nonnull"`: a function of the error, or its member, as in `"GError.message"`. The default is a member
   *   `message` or `msg`, or the error itself if that is text.
   * - `"errno"`, which then is the `code`.
   */
  readonly message?: string;
}

interface HandleRule {
  readonly close: string;
  /** The values besides NULL that read as `null`: numbers, or expressions of C such as `"INVALID_HANDLE_VALUE"`. */
  readonly invalid?: readonly (number | string)[];
}

/**
 * The default export of `offsetof.config.ts`: what to import, and what the header cannot say. Paths start at the file.
 *
 * A place is `function(parameter)`, `function(return)`, `callback_type(parameter)` or `record.member`. A parameter is
 * a name, an index from 0, or a pointer type such as `git_commit **`. Names may have `*`, `?` and `{a,b}`.
 * A function pointer in a record goes by `record.member`, wherever a function's name may stand. One that a parameter
 * declares goes by `function.parameter`.
 *
 * A pattern with a wildcard skips the places that it cannot apply to. A macro that calls functions follows their rules,
 * and has none of its own.
 */
export interface ImportConfig {
  /** The headers to import: files, or names on the include path. */
  readonly header?: List;
  /** In place of `header`: names from Win32's metadata, which may have `*`. */
  readonly win32?: List;
  /** The folder with a checkout of win32json. Without it, git fetches one into the user's cache. */
  readonly metadata?: string;
  /** The module to write. Without it, the module is printed. */
  readonly output?: string;
  /**
   * The library, as for `dlopen`. With it, each function is an export. A path with `./` or `../` is found from the
   * module. Of a list, each library that loads is searched in order, except another version of one that has loaded.
   */
  readonly library?: ByTarget<LibraryName | readonly LibraryName[]>;
  /** As for `--include`. */
  readonly include?: List;
  /** As for `-I`. */
  readonly includeDirs?: ByTarget<List>;
  /** As for `-D`. */
  readonly defines?: ByTarget<List>;
  readonly pkgConfig?: List;
  /** Other flags of the library's build, such as `-funsigned-char`. A string is split as a shell would. */
  readonly cflags?: List;
  /** The one target that the module is for. The default is this machine. */
  readonly target?: string;
  /** Makes one module for all of these. */
  readonly targets?: List;
  /** The folder with another target's system headers. Without it, those of a cross compiler or of Zig are used. */
  readonly sysroot?: ByTarget<string>;
  /** Takes these names, and not the library's own declarations. */
  readonly only?: List;
  /** Takes what these files declare, and not the library's own declarations. */
  readonly from?: List;
  /** Leaves out these names. */
  readonly exclude?: List;
  /** The C file to write, with wrappers for inline functions. */
  readonly shim?: string;

  /** `false` leaves unused the counts, directions and owners that the header's attributes and SAL annotations give. */
  readonly annotations?: boolean;
  /** The function that closes each type. A `*` in it stands for the type's name: `{ "git_*": "*_free" }`. */
  readonly handles?: Readonly<Record<string, string | HandleRule>>;
  /** Parameters that C fills, which the call returns. A `T **` to a handle gives one that is yours to close. */
  readonly results?: List;
  /** Pointers that C only reads, though they are not `const`. They take what a `const` one does. */
  readonly in?: List;
  /** Parameters that C fills, and that you pass a box or an object for. */
  readonly out?: List;
  /** Parameters that C reads and changes. */
  readonly inout?: List;
  /** What changes hands, and the function that frees it. `true` is a handle's own, or else the C runtime's `free`. */
  readonly owned?: Readonly<Record<string, string | true>>;
  /** Results and out parameters whose handle stays the library's. */
  readonly borrowed?: List;
  /** Arguments that C keeps, and what they last as long as: another parameter, `"return"`, or with `true` the library. */
  readonly kept?: Readonly<Record<string, string | true>>;
  /** For each type of handle, the type of the parent whose end closes it first. */
  readonly within?: Readonly<Record<string, string>>;
  /** For each buffer or array, the parameter or member that counts its elements, or a fixed length such as `"[16]"`. `false` undoes the header's own. */
  readonly counts?: Readonly<Record<string, string | number | false>>;
  /** Counted places whose elements are a typed array over C's memory, and not a copy. */
  readonly views?: List;
  /** How functions fail. Of several patterns that match, the last holds, and `false` exempts. */
  readonly errors?: Readonly<Record<string, ErrorRule | false>>;
  /** Character types such as `xmlChar`, and places, that hold text: UTF-8, UTF-16 or UTF-32, by their size. */
  readonly text?: List;
  /** Places where `char` is no text. */
  readonly notText?: List;
  /** Functions that run on another thread and return a promise. */
  readonly async?: List;
}
