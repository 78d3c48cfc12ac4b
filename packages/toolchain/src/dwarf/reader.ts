/** Reads integers and strings from bytes, moving on as it goes. Past the end it throws. */
export class Reader {
  at: number;
  readonly bytes: Buffer;
  readonly littleEndian: boolean;

  constructor(bytes: Buffer, littleEndian: boolean, at = 0) {
    this.bytes = bytes;
    this.littleEndian = littleEndian;
    this.at = at;
  }

  /** Another reader of the same bytes. */
  from(at: number): Reader {
    return new Reader(this.bytes, this.littleEndian, at);
  }

  take(size: number): Buffer {
    if (this.at + size > this.bytes.length) throw new RangeError("the data ends too soon");
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }

  /** An unsigned integer of up to eight bytes that is small enough for a number. */
  uint(size: number): number {
    if (size > 6) return Number(this.big(size));
    this.at += size;
    return this.littleEndian
      ? this.bytes.readUIntLE(this.at - size, size)
      : this.bytes.readUIntBE(this.at - size, size);
  }

  big(size: number): bigint {
    const bytes = Buffer.from(this.take(size));
    return BigInt(`0x${(this.littleEndian ? bytes.reverse() : bytes).toString("hex")}`);
  }

  /** A LEB128 integer of any size. */
  leb(signed: boolean): bigint {
    let [value, bits, byte] = [0n, 0, 0x80];
    for (; byte & 0x80; bits += 7) {
      byte = this.uint(1);
      value |= BigInt(byte & 0x7f) << BigInt(bits);
    }
    return signed ? BigInt.asIntN(bits, value) : value;
  }

  uleb(): number {
    return (this.bytes[this.at] ?? 0x80) < 0x80 ? this.uint(1) : Number(this.leb(false));
  }

  /** Text that ends in a NUL, or fills `size` bytes. */
  text(size?: number): string {
    const field = this.take(size ?? this.bytes.indexOf(0, this.at) + 1 - this.at);
    const end = field.indexOf(0);
    return field.toString("utf8", 0, end < 0 ? field.length : end);
  }
}
