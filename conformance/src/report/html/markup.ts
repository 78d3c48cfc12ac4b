// HTML built so that text cannot become markup: a template escapes all but what another template made.
import { markup } from "../escape.ts";

export interface Html {
  readonly source: string;
}
export type Content = Html | string | number | false | undefined | readonly Content[];

function sourceOf(content: Content): string {
  if (content === false || content === undefined) return "";
  if (typeof content !== "object") return markup(String(content));
  return "source" in content ? content.source : content.map(sourceOf).join("");
}

/** A tagged template. Its own line breaks and the indents after them are dropped. */
export function html(literals: TemplateStringsArray, ...contents: readonly Content[]): Html {
  return { source: literals.map((literal, at) => literal.replace(/\n\s*/g, "") + sourceOf(contents[at])).join("") };
}
