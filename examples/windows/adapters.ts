// Lists the network adapters, which Windows gives as a linked list in our buffer.
import assert from "node:assert/strict";
import { alloc, c, read } from "offsetof";
import { AF_UNSPEC, ERROR_BUFFER_OVERFLOW, GetAdaptersAddresses, IP_ADAPTER_ADDRESSES_LH } from "./bindings.ts";

const size = { value: 0 };
assert.equal(GetAdaptersAddresses(AF_UNSPEC, 0, null, null, size), ERROR_BUFFER_OVERFLOW);
using buffer = alloc(c.bytes(size.value));
assert.equal(GetAdaptersAddresses(AF_UNSPEC, 0, null, buffer, size), 0);

const adapters = [];
let next: bigint | null = buffer.address;
while (next) {
  const adapter: IP_ADAPTER_ADDRESSES_LH = read(IP_ADAPTER_ADDRESSES_LH, next);
  adapters.push(adapter);
  next = adapter.Next;
}
const loopback = adapters.find(({ IfType }) => IfType === 24);
assert.match(loopback?.AdapterName ?? "", /^\{[\dA-F-]{36}\}$/i);
console.log(`the loopback adapter is ${loopback?.FriendlyName}`);
