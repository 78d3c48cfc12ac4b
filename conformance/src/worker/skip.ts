/** Thrown to end a case without a verdict. */
export class Skip extends Error {
  readonly status: "not-run" | "unsupported";

  constructor(status: Skip["status"], reason: string) {
    super(reason);
    this.status = status;
  }
}
