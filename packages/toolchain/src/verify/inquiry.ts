// A compiler takes as long over one question as over thousands. So a comparison runs with the answers that there
// are, the questions that it raised are put together, and it runs again.

/** The questions of one kind, and the compiler's answers. */
export class Inquiry<Answer> {
  /** How often a question had no answer yet. A comparison during which this grew is not final. */
  misses = 0;
  readonly #answers = new Map<string, Answer | undefined>();
  readonly #open = new Set<string>();
  readonly #answerAll: (questions: readonly string[]) => ReadonlyMap<string, Answer>;

  constructor(answerAll: (questions: readonly string[]) => ReadonlyMap<string, Answer>) {
    this.#answerAll = answerAll;
  }

  /** Undefined until {@link settle} has run, and afterwards if the compiler refused the question. */
  ask(question: string): Answer | undefined {
    if (this.#answers.has(question)) return this.#answers.get(question);
    this.#open.add(question);
    this.misses++;
    return undefined;
  }

  /** Puts the open questions to the compiler. */
  settle(): void {
    if (this.#open.size === 0) return;
    const answers = this.#answerAll([...this.#open]);
    for (const question of this.#open) this.#answers.set(question, answers.get(question));
    this.#open.clear();
  }
}

/** Runs each piece of work again until it raises no new question, and gives the last results. */
export function untilAnswered<Result>(
  inquiries: readonly Inquiry<unknown>[],
  works: readonly (() => Result)[],
): Result[] {
  const misses = (): number => inquiries.reduce((sum, inquiry) => sum + inquiry.misses, 0);
  const results: Result[] = [];
  for (let open = [...works.entries()]; open.length > 0; ) {
    open = open.filter(([index, work]) => {
      const before = misses();
      results[index] = work();
      return misses() > before;
    });
    for (const inquiry of inquiries) inquiry.settle();
  }
  return results;
}
