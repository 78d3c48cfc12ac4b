// The built package, for programs inside a workspace, where the name "offsetof" does not resolve.
export * from "offsetof";
