// JavaScript that we write at run time. Nothing of a user's enters it but member names, quoted as JSON.

let generated = 0;
let listener: ((label: string, source: string) => void) | undefined;

/** Shows each piece of code as it is generated, for debugging. */
export function onGenerated(listen: ((label: string, source: string) => void) | undefined): void {
  listener = listen;
}

let allowed: boolean | undefined;

/** False under a Content Security Policy or `--disallow-code-generation-from-strings`. */
export function canGenerate(): boolean {
  try {
    allowed ??= new Function("return true")();
  } catch {
    allowed = false;
  }
  return allowed === true;
}

export class Source {
  readonly #constants = new Map<unknown, string>();
  #locals = 0;

  /** Makes a value available to the generated code, and returns its name there. The engine treats it as a constant. */
  constant(value: unknown, hint = "k"): string {
    let name = this.#constants.get(value);
    if (!name) {
      name = `${hint}$${this.#constants.size}`;
      this.#constants.set(value, name);
    }
    return name;
  }

  local(hint: string): string {
    return `${hint}${this.#locals++}`;
  }

  /** Compiles and runs `body`, and returns what it returns. */
  compile<Result>(label: string, body: string): Result {
    const names = [...this.#constants.values()];
    // The number keeps equal texts apart: engines share the code, and so the type feedback, of equal sources.
    const source = `"use strict"; // ${generated++}\nconst [${names.join(", ")}] = constants;\n${body}`;
    listener?.(label, source);
    return new Function("constants", source)([...this.#constants.keys()]);
  }
}

export const quote = (text: string): string => JSON.stringify(text);
export const lines = (parts: readonly (string | false | undefined)[]): string => parts.filter(Boolean).join("\n");
