import type { Prepared } from "../calls/prepared.ts";
import type { Responder } from "./responder.ts";

export function generateResponder(_signature: Prepared, _careful: Responder): Responder | undefined {
  return undefined;
}
