import { dependency } from "@offsetof/ffi-core";

/** koffi, found also from a bundled program. Import it from here, and not from its package. */
export const koffi: typeof import("koffi").default = dependency("koffi", () => require("koffi"));
