import { testBackend } from "../../../test/support/backend.ts";

testBackend("bun", "bunBackend");
