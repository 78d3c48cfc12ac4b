export * from "@offsetof/layout-core";
