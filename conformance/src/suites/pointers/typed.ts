// `c.pointer`: following it, and what it takes.
import assert from "node:assert/strict";
import { c } from "@offsetof/layout-core";
import type { Case } from "../../case.ts";
import { bind, named } from "../binding.ts";
import { Container, functions, Request, Size, Track } from "./container.ts";

export const typedPointerCases: Case[] = named({
  "a view follows and indexes typed pointers"(context) {
    const { viewAt, addressOf } = context.api;
    const { container_open, container_close, size_area } = bind(context, functions);
    const pointer = container_open();
    const container = viewAt(Container, pointer);
    assert.equal(container.$tracks(2).index, 2);
    assert.equal(container.$tracks(1).$samples(3), 1.75);
    assert.equal(container.$tracks(2).$owner().count, 3);
    assert.equal(viewAt(Track, addressOf(container.$tracks(0)), 2).size.width, 32);
    container.$tracks(1).size.height = 10;
    assert.equal(size_area(addressOf(container.$tracks(1).size)), 160);
    assert.throws(() => container.$tracks(0).$samples(), /Track\.samples\[0\]: the address is NULL/);
    assert.throws(() => container.$tracks(0.5), /Container\.tracks\[0\.5\]: expected an index that is a whole number/);
    assert.throws(() => viewAt(Container, null), /Container: the address is NULL/);
    assert.throws(() => addressOf({}), /addressOf: expected the view of a record or an array/);
    container_close(pointer);
  },

  "views that were reached through a handle or a Block end with it"(context) {
    const { viewAt, alloc } = context.api;
    const Opened = c.handle("Container", { close: bind(context, functions).container_close });
    const handle = bind(context, { container_open: { returns: c.owned(Opened) } }).container_open();
    const track = viewAt(Container, handle).$tracks(1).$owner().$tracks(2);
    assert.equal(track.index, 2);
    const { size_area } = bind(context, functions);
    assert.throws(() => size_area(handle as never), /args\[0\]: expected a pointer to Size, got a Container handle/);
    handle?.close();
    assert.throws(() => track.index, /Track\.index: the memory of this view has been freed/);
    assert.throws(() => viewAt(Container, handle), /this handle is closed/);

    const sizes = alloc(c.array(Size, 2), [{ width: 1 }, { width: 2 }]);
    using request = alloc(Request, { size: sizes });
    const second = viewAt(Size, sizes, 1);
    assert.deepEqual([second.width, request.view.$size(1).width], [2, 2]);
    assert.throws(() => viewAt(Size, sizes, 2), /the memory has 16 bytes, so there is no Size at index 2/);
    assert.throws(() => request.view.$size(2), /the memory has 16 bytes/);
    sizes.free();
    assert.throws(() => second.width, /has been freed/);
    assert.throws(() => request.view.$size(), /it points to a Block that has been freed/);
  },

  "a cast keeps the address"(context) {
    const { alloc, cast, viewAt } = context.api;
    using size = alloc(Size, { width: 3, height: 4 });
    assert.equal(viewAt(c.int, cast(c.int, size), 1).value, 4);
    assert.equal(cast(Size, null), null);
    assert.throws(() => cast(Size, 4096 as never), /cast: expected an address as a bigint/);
  },

  "a const pointer copies plain values, nested ones included"(context) {
    const { request_weigh, samples_sum, size_area } = bind(context, functions);
    assert.equal(size_area({ width: 3, height: 4 }), 12);
    assert.equal(samples_sum([0.5, 2], 2), 2.5);
    const request = { size: { width: 2, height: 5 }, next: { names: ["ab", Buffer.from("cde")], count: 2 } };
    assert.equal(request_weigh(request), 15);
    using kept = context.api.alloc(Request, request);
    assert.equal(request_weigh(kept), 15);
    assert.equal(request_weigh(kept.read()), 15);
    assert.equal(kept.view.$next().$names(1), "cde");
    const updating = bind(context, { request_weigh: { args: [c.inout(Request)], returns: c.int } });
    const { size } = request;
    assert.deepEqual([updating.request_weigh(request), updating.request_weigh(request), request.size], [15, 15, size]);
    assert.throws(() => request_weigh({ next: { size: { width: 0.5 } } }), /args\[0\].*\.next\.size\.width: expected/);
    const { container_close } = bind(context, functions);
    assert.throws(() => container_close({} as never), /make a Block of it/);
  },

  "a const pointer takes a long list, and refuses a ring"(context) {
    const { request_weigh } = bind(context, functions);
    const last: c.Input<typeof Request> = { size: { width: 1, height: 1 } };
    let list = last;
    for (let count = 1; count < 20_000; count++) list = { next: list, size: { width: 1, height: 1 } };
    assert.equal(request_weigh(list), 20_000);
    last.next = { next: last };
    assert.throws(() => request_weigh(last), /the pointers run in a cycle/);
  },

  "a view passes for a const pointer in place"(context) {
    using track = context.api.alloc(Track);
    assert.equal(bind(context, functions).addressOfSize(track.view.size), track.address + 4n);
  },

  "text that may be bytes is always terminated"(context) {
    const { text_length, addressOfText } = bind(context, functions);
    const bytes = Buffer.from("one two\0");
    assert.deepEqual([text_length("héllo"), text_length(bytes), text_length(bytes.subarray(0, 3))], [6, 7, 3]);
    assert.equal(text_length(new Uint8Array(0)), 0);
    using block = context.api.alloc(c.chars(8), "abcd");
    assert.deepEqual([text_length(block), text_length(block.address + 1n)], [4, 3]);
    assert.equal(addressOfText(block), block.address);
    assert.throws(() => text_length(Float32Array.of(1) as never), /expected a string, its bytes/);
    const plain = bind(context, { text_length: { args: [c.string], returns: c.int } });
    assert.throws(() => plain.text_length(bytes as never), /expected string or null/);
  },
});
