// What stands around a generated call: taking its memory and its leases, and giving them back whatever happens.
import { lines, quote } from "@offsetof/layout-core/codec/generate/source";
import { nowhere } from "@offsetof/layout-core/codec/siblings";
import { located } from "@offsetof/layout-core/fault";
import { Lease } from "../../memory/lease.ts";
import { Scope } from "../../memory/scope.ts";
import { scratch } from "../../memory/scratch.ts";
import { type Callee, endCall } from "../careful.ts";
import type { CallContext } from "./context.ts";

/** `held` has the lenders too. That the code may still need them here keeps them from the collector while C runs. */
function settleIn(scope: Scope, held: readonly unknown[]): void {
  for (const each of held) scope.atEnd(() => each instanceof Lease && each.settle());
}

/** The end of a call with no scope, where something is left to do. */
function endUnusually(top: number, name: string, held: readonly unknown[], ...failure: [unknown?]): void {
  const scope = new Scope("call");
  if (failure.length > 0) scope.fail(failure[0]);
  settleIn(scope, held);
  endCall(scope, top, name);
}

export interface Work {
  readonly code: string;
  readonly releases: readonly string[];
  readonly usesScratch: boolean;
  readonly needsScope: boolean;
}

export function guarded(context: CallContext, callee: Callee, work: Work): string {
  const { source, leases } = context;
  const { code, releases, usesScratch, needsScope } = work;
  if (!usesScratch && leases.length === 0) return code;
  const top = `${source.constant(scratch, "scratch")}.top`;
  const name = quote(callee.name);
  const enter = lines([
    usesScratch && `${top} = at + ${context.size};`,
    ...leases.map(({ held }) => `if (${held} !== undefined) ${held}.enter();`),
  ]);
  const giveBack = leases.map(({ held }) => `(${held} !== undefined && ${held}.giveBack())`).join(" | ");
  const held = `[${leases.flatMap(({ held, lender }) => [held, lender]).join(", ")}]`;
  if (needsScope) {
    const attempt = (statements: string): string => `try {\n${statements}\n} catch (error) { scope.fail(error); }`;
    return lines([
      `const scope = new ${source.constant(Scope, "Scope")}("call", ${source.constant(callee.library, "library")});`,
      enter,
      attempt(code),
      ...releases.map((release) => `if (scope.isDelivered) ${attempt(release)}`),
      giveBack && `if (${giveBack}) ${source.constant(settleIn, "settleIn")}(scope, ${held});`,
      `${source.constant(endCall, "endCall")}(scope, at, ${name});`,
    ]);
  }
  const end = (failure: string): string =>
    `${source.constant(endUnusually, "endUnusually")}(${usesScratch ? "at" : top}, ${name}, ${held}${failure});`;
  const failed = giveBack
    ? `${giveBack}; ${end(", error")}`
    : `${top} = at; throw ${source.constant(located, "located")}(error, ${name});`;
  return lines([
    `const scope = ${source.constant(nowhere, "nowhere")};`,
    enter,
    `try {\n${code}\n} catch (error) { ${failed} }`,
    giveBack && `if (${giveBack}) ${end("")}`,
    usesScratch && `${top} = at;`,
  ]);
}
