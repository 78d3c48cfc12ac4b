import { testBackend } from "../../../test/support/backend.ts";

testBackend("node", "koffiBackend");
