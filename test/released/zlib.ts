// npx offsetof import zlib.h -o test/released/bindings/zlib.ts
import { alloc, c, dlopen } from "offsetof";
import { functions, Z_FINISH, Z_NO_FLUSH, Z_OK, Z_STREAM_END, ZLIB_VERSION, z_stream } from "./bindings/zlib.ts";

const z = dlopen(["libz.so.1", "libz.dylib"], functions).symbols;

// zlib keeps the stream's address between calls, and the stream those of the buffers. Blocks never move.
const stream = alloc(z_stream);
const output = alloc(c.bytes(256));

function pump(step: typeof z.deflate, flush: number, data: Uint8Array): Buffer {
  const input = alloc(c.bytes(data.length), data);
  Object.assign(stream.view, { next_in: input.address, avail_in: input.size });
  const pieces = [];
  for (let status: number = Z_OK; status !== Z_STREAM_END; ) {
    Object.assign(stream.view, { next_out: output.address, avail_out: output.size });
    status = step(stream, flush);
    if (status < Z_OK) throw new Error(`zlib: ${z.zError(status)}`);
    pieces.push(output.read().subarray(0, output.size - stream.view.avail_out));
  }
  input.free();
  return Buffer.concat(pieces);
}

const text = Array.from({ length: 2000 }, (_, line) => `line ${line}\n`).join("");

// deflateInit is a macro around this.
z.deflateInit_(stream, 6, ZLIB_VERSION, stream.size);
const packed = pump(z.deflate, Z_FINISH, Buffer.from(text));
z.deflateEnd(stream);

z.inflateInit_(stream, ZLIB_VERSION, stream.size);
const unpacked = pump(z.inflate, Z_NO_FLUSH, packed);
z.inflateEnd(stream);

console.log(`${text.length} bytes came back the same: ${unpacked.toString() === text}`);
console.log(`in between they were smaller: ${packed.length < text.length / 2}`);
stream.free();
output.free();
