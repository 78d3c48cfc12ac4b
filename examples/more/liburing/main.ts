// Reads a file through io_uring. Two thirds of liburing's functions are inline, and come from the shim.
import { openSync } from "node:fs";
import { alloc, c, viewAt } from "offsetof";
import * as h from "./bindings.ts";

const [library, shim] = [h.open(), h.openInlines(new URL("libshim.so", import.meta.url))];
const uring = { ...library.symbols, ...shim.symbols };

const exported = Object.keys(h.functions).filter((name) => library.addressOf(name));
const wrapped = Object.values(h.inlines).filter((entry) => "symbol" in entry && shim.addressOf(entry.symbol));
console.log(`${exported.length} exported and ${wrapped.length} inline functions can be called`);

using buffer = alloc(c.bytes(8));
using request = alloc(h.io_uring_sqe);
uring.io_uring_prep_read(request, 5, buffer, buffer.size, 3);
uring.io_uring_sqe_set_data64(request, 42);
const { opcode, fd, len, user_data } = request.view;
console.log(`prepared a read: ${opcode === h.IORING_OP_READ}, of ${len} bytes from ${fd}, marked ${user_data}`);

using ring = alloc(h.io_uring);
try {
  uring.io_uring_queue_init(4, ring, 0);
} catch (error) {
  // Containers often forbid io_uring.
  console.log(`not run, since the kernel gives no ring: ${error}`);
  process.exit();
}
uring.io_uring_prep_read(uring.io_uring_get_sqe(ring), openSync(new URL(import.meta.url), "r"), buffer, buffer.size, 3);
uring.io_uring_submit(ring);
const completion = uring.io_uring_wait_cqe(ring);
console.log(`read ${viewAt(h.io_uring_cqe, completion).res} bytes: ${Buffer.from(buffer.read())}`);
uring.io_uring_cqe_seen(ring, completion);
uring.io_uring_queue_exit(ring);
