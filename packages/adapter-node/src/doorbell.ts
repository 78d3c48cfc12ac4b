// A pipe that the event loop watches. koffi's own way in from another thread blocks that thread inside koffi, where
// nothing can let it go when the process exits.
import type { Socket } from "node:net";
import { builtin, type Doorbell } from "@offsetof/ffi-core";
import { koffi } from "./koffi.ts";

interface Pipe {
  readonly reader: Socket;
  /** The C runtime's `write` and `close`, and the descriptor for them. */
  readonly write: unknown;
  readonly close: unknown;
  readonly descriptor: number;
}

/** koffi unloads a library when its object is collected. */
const loaded: unknown[] = [];

function keep(path: string | null): ReturnType<typeof koffi.load> {
  const library = koffi.load(path);
  loaded.push(library);
  return library;
}

function posixPipe(): Pipe {
  const libc = keep(null);
  const ends = new Int32Array(2);
  // libuv keeps descriptors from child processes by itself on macOS, which has no pipe2.
  const failed =
    process.platform === "linux"
      ? libc.func("int pipe2(void *, int)")(ends, /* O_CLOEXEC */ 0x80000)
      : libc.func("int pipe(void *)")(ends);
  if (failed) throw new Error(`a pipe for other threads could not be made (errno ${koffi.errno()})`);
  const [fd, descriptor] = ends as unknown as [number, number];
  return {
    reader: new (builtin("node:net").Socket)({ fd, readable: true, writable: false }),
    write: libc.symbol("write"),
    close: libc.symbol("close"),
    descriptor,
  };
}

function windowsPipe(): Pipe {
  const create = keep("kernel32.dll").func(
    "intptr_t CreateNamedPipeW(str16, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, uint32_t, void *)",
  );
  const name = `\\\\.\\pipe\\offsetof-${process.pid}-${crypto.randomUUID()}`;
  const [DUPLEX_AND_FIRST, REJECT_REMOTE_CLIENTS, BINARY] = [0x80003, 8, 0x8000];
  const handle = create(name, DUPLEX_AND_FIRST, REJECT_REMOTE_CLIENTS, 1, 4096, 4096, 0, null);
  if (Number(handle) === -1) throw new Error("a pipe for other threads could not be made");
  const runtime = keep("ucrtbase.dll");
  const descriptor = runtime.func("int _open_osfhandle(intptr_t, int)")(handle, BINARY);
  return {
    reader: builtin("node:net").connect(name),
    write: runtime.symbol("_write"),
    close: runtime.symbol("_close"),
    descriptor,
  };
}

export function pipeDoorbell(ring: () => void): Doorbell {
  const { reader, write, close, descriptor } = process.platform === "win32" ? windowsPipe() : posixPipe();
  reader.on("data", ring).unref();
  return {
    address: Number(koffi.address(write)),
    argument: descriptor,
    closer: Number(koffi.address(close)),
    keepAlive: (on) => void (on ? reader.ref() : reader.unref()),
  };
}
