// Apart from the other scalars, since `implement` needs it in programs that never load those.
import * as c from "../types/c.ts";

/** 32 bits, signed. */
export const HRESULT: c.Type<number> = c.typedef("HRESULT", c.i32);
