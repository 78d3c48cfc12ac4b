// The old name, until its last users have moved.
export { callStubs as gateway } from "../machine/call-stubs.ts";
