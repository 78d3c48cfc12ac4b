// npx offsetof import test/released/glibc.h -o test/released/bindings/glibc.ts
import { alloc, c, decode, dlopen, read } from "offsetof";
import * as h from "./bindings/glibc.ts";

// The module guesses no directions, so a pointer takes a Block or a typed array. Say more where you know more:
const libc = dlopen("libc.so.6", {
  ...h.functions,
  stat: { args: [c.string, c.result(h.stat)], returns: c.int },
  localtime_r: { args: [c.ptr(h.time_t), c.result(h.tm)], returns: c.address },
}).symbols;

console.log("stat: / is a folder:", (libc.stat("/").st_mode & h.S_IFMT) === h.S_IFDIR);
console.log("localtime_r: the year", 1900 + libc.localtime_r(1_000_000_000).tm_year);

// The strings of a passwd lie in a buffer of ours.
const [user, text, found] = [alloc(h.passwd), alloc(c.bytes(4096)), alloc(c.address)];
libc.getpwnam_r("root", user, text, text.size, found);
console.log("getpwnam_r:", read(c.chars(), user.view.pw_name as bigint), "has uid", user.view.pw_uid);

// A list that C owns: follow it, and give it back.
const hints = alloc(h.addrinfo, { ai_family: h.AF_INET, ai_flags: h.AI_NUMERICHOST | h.AI_NUMERICSERV });
libc.getaddrinfo("127.0.0.1", "80", hints, found);
const socketTypes = [];
for (let next = found.read(); next !== null; next = read(h.addrinfo, next).ai_next) {
  socketTypes.push(read(h.addrinfo, next).ai_socktype);
}
libc.freeaddrinfo(found.read());
console.log("getaddrinfo: socket types", socketTypes.join(" "));

// On x86-64 an epoll_event is packed, with its 64-bit data at offset 4.
const pipe = new Int32Array(2);
libc.pipe(pipe);
const [reader = -1, writer = -1] = pipe;
const epoll = libc.epoll_create1(0);
const event = alloc(h.epoll_event, { events: h.EPOLLOUT, data: { u64: 0x1122334455667788n } });
libc.epoll_ctl(epoll, h.EPOLL_CTL_ADD, writer, event);
event.write({});
console.log("epoll_wait:", libc.epoll_wait(epoll, event, 1, 0), "ready, with", event.view.data.u64.toString(16));
for (const descriptor of [epoll, reader, writer]) libc.close(descriptor);

const packet = decode(h.iphdr, Buffer.from("450000541c4640004001b1e6c0a80001c0a800c7", "hex"));
console.log(`iphdr: version ${packet.version}, ${packet.ihl} words, ttl ${packet.ttl}`);

const numbers = Int32Array.of(5, -2, 9, 0);
libc.qsort(numbers, numbers.length, 4, (a, b) => read(c.int, a as bigint) - read(c.int, b as bigint));
console.log("qsort:", numbers.join(" "));

for (const block of [user, text, found, hints, event]) block.free();
