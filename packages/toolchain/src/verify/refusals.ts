import { CompileError } from "../compile.ts";

/**
 * Puts all questions to a compiler at once. `attempt` must place question `i` at line `i + 1` of the file named
 * `file`. Those that the compiler's errors point to are left out of the next attempt, so the number of runs does
 * not grow with the number of questions.
 */
export function withoutRefused<Question, Answer>(
  questions: readonly Question[],
  file: string,
  attempt: (questions: readonly Question[]) => Answer,
): Answer {
  for (let remaining = questions; ; ) {
    try {
      return attempt(remaining);
    } catch (error) {
      if (!(error instanceof CompileError)) throw error;
      const places = error.output.matchAll(new RegExp(`^${file}[:(](\\d+)`, "gm"));
      const refused = new Set(Array.from(places, ([, line]) => Number(line) - 1));
      const accepted = remaining.filter((_, index) => !refused.has(index));
      if (accepted.length === remaining.length) throw error;
      remaining = accepted;
    }
  }
}
