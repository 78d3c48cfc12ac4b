// Cuts an adapter's bundle into parts, so that importing it and binding functions parse a quarter of its code. The source
// knows nothing of this: a module in the wrong part makes start-up slower, and changes nothing else.

/** Types, layouts, `dlopen`, and the modules of the other public functions. None may use the rest as it loads. */
const early = [
  /layout-core\/src\/(\w+|(types|layout)\/.*|view\/view|codec\/(plain|generate\/source|text\/code-pages))\.ts$/,
  /ffi-core\/src\/([\w-]+|libraries\/(?!windows-loader|architecture).*|system\/(symbols|heap|com-heap))\.ts$/,
  /ffi-core\/src\/(memory\/(access|lending|windows)|calls\/(library|thread)-state|callbacks\/callback|pointers\/objects)\.ts$/,
];

function partOf(id) {
  const path = id.replaceAll("\\", "/");
  if (/\/adapter-\w+\/src\//.test(path)) return null;
  if (/src\/(win32(\.ts|\/)|libraries\/checks)/.test(path)) return "win32";
  return early.some((pattern) => pattern.test(path)) ? "early" : "late";
}

/**
 * The other parts are functions of the early one, which remembers their exports. So they belong together even if the
 * module cache is cleared between their loads. It stays a plain `require`, for bundlers to follow.
 */
const loading = (path, name, early) => `(${early}.${name}Part ??= require("${path}${name}.cjs")(${early}))`;

/** Node scans a CommonJS file that an ES module imports, which takes longer than running it. So they import this one. */
const door = `"use strict";
const early = require("./early.cjs");
exports.early = () => early;
exports.win32 = () => ${loading("./", "win32", "early")};
`;

/** The parentheses have engines parse it once, not twice. */
const asFunctionOfEarly = (code) =>
  `"use strict";\nmodule.exports = (function (earlyPart) {\nconst exports = {};\n${code.replace(/^const earlyPart = .*$/m, "")}\nreturn exports;\n});\n`;

/** The late part is loaded when one of its names is first read. */
function withPartsLinked(code, file) {
  const early = file === "parts/early.cjs" ? "exports" : "earlyPart";
  const linked = code
    // A user's bundler may give these names to the files themselves.
    .replace(/\brequire_(early|late|win32)\b/g, "$1Part")
    .replace(
      /^const latePart = require\("([./\w]*)late\.cjs"\);$/m,
      (_, path) =>
        `let latePart = new Proxy({}, { get: (_, name) => (latePart = ${loading(path, "late", early)})[name] });`,
    )
    .replace(
      /^const win32Part = require\("([./\w]*)win32\.cjs"\);$/m,
      (_, path) => `const win32Part = ${loading(path, "win32", early)};`,
    );
  return /^parts\/(late|win32)/.test(file) ? asFunctionOfEarly(linked) : linked;
}

/** Getters are slow to define and to read, and only a variable that is assigned later needs one. */
const withPlainExports = (code) =>
  code.replace(
    /^Object\.defineProperty\(exports, "([\w$]+)", \{\s+enumerable: true,\s+get: function\(\) \{\s+return ([\w$]+);\s+\}\s+\}\);$/gm,
    (getter, key, local) => (new RegExp(`^let ${local}\\b`, "m").test(code) ? getter : `exports.${key} = ${local};`),
  );

/** The bundler's few helpers are not worth a file. */
const withHelpers = (code, helpers) =>
  code
    .replace(/^require\("[./\w]+\/rolldown-runtime\.cjs"\);\n/m, "")
    .replace(
      /require\("[./\w]+\/rolldown-runtime\.cjs"\)/,
      () => `((exports) => {\n${helpers}\nreturn exports;\n})({})`,
    );

function finishCommonJs(bundle) {
  const helpers = withPlainExports(bundle["parts/rolldown-runtime.cjs"].code);
  delete bundle["parts/rolldown-runtime.cjs"];
  for (const [file, chunk] of Object.entries(bundle))
    chunk.code = withPartsLinked(withHelpers(withPlainExports(chunk.code), helpers), file);
}

/** Only the entries are ES modules. They take their names from the CommonJS parts. */
function finishModules(bundle) {
  for (const [file, chunk] of Object.entries(bundle)) {
    const code = chunk.code.replace(
      /^import \{(.*)\} from "\.\/parts\/(\w+)\.cjs";$/gm,
      (_, names, part) => `const {${names.replaceAll(" as ", ": ")}} = parts.${part}();`,
    );
    if (chunk.isEntry) chunk.code = `import parts from "./parts/index.cjs";\n${code}`;
    else delete bundle[file];
  }
}

/** Parts are CommonJS, which alone can be loaded in the middle of a call, and which both kinds of entry then share. */
export const inParts = {
  inputOptions: { preserveEntrySignatures: "allow-extension" },
  outputOptions: {
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: partOf }] },
    minifyInternalExports: false,
    chunkFileNames: "parts/[name].cjs",
  },
  plugins: {
    name: "parts",
    generateBundle({ format }, bundle) {
      if (format !== "cjs") return finishModules(bundle);
      finishCommonJs(bundle);
      this.emitFile({ type: "asset", fileName: "parts/index.cjs", source: door });
    },
  },
};
