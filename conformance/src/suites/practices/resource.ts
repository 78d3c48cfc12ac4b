import { c, type Handle } from "@offsetof/layout-core";
import type { CaseContext } from "../../case.ts";
import { bind } from "../binding.ts";

type Resource = Handle<"Resource"> | null;

export interface Resources {
  readonly Resource: c.Type<Resource>;
  open(id: number): Resource;
  idOf(resource: Resource): number;
}

/** The handles of native/src/handles.c. */
export function resources(context: CaseContext): Resources {
  const { res_close } = bind(context, { res_close: { args: [c.address] } });
  const Resource = c.handle("Resource", { close: res_close, invalid: -1n });
  const { res_open, res_id } = bind(context, {
    res_open: { args: [c.int], returns: c.owned(Resource) },
    res_id: { args: [Resource], returns: c.int },
  });
  return { Resource, open: res_open, idOf: res_id };
}
