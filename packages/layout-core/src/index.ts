export { alignOf, type Layout, layoutOf, type MemberLayout, offsetOf, sizeOf } from "./layout/queries.ts";
export { limits } from "./limits.ts";
export { type Target, type TargetLike, type TargetName, targetOf, targets } from "./targets.ts";
export * as c from "./types/c.ts";
export type { Box, Handle } from "./types/infer.ts";
export type { Allocator, Encoding, Prototype, Type } from "./types/model.ts";
