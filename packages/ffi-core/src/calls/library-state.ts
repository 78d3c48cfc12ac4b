import { Fault } from "@offsetof/layout-core/fault";
import { Uses } from "../memory/lending.ts";

/** What a library's functions share, so that they work detached from it. */
export class LibraryState {
  readonly path: string;
  /** The loader's handle. */
  readonly handle: number;
  isOpen = true;
  /** It was given a callback for threads of its own, which may be running its code at any time. */
  hasThreads = false;
  readonly asyncCalls = new Uses();

  constructor(path: string, handle: number) {
    this.path = path;
    this.handle = handle;
  }

  expectOpen(): void {
    if (!this.isOpen) throw new Fault(`call after close(): the library ${this.path} is closed`, Error);
  }
}
