export * from "@offsetof/layout-core/win32";
