// The types and functions of native/src/typed.c.
import { c } from "@offsetof/layout-core";

export const Size = c.struct("Size", { width: c.int, height: c.int });
export const Container = c.struct("Container", {
  count: c.uint,
  tracks: c.pointer(c.pointer(() => Track)),
  title: c.pointer(c.char, { const: true }),
});
export const Track = c.struct("Track", {
  index: c.int,
  size: Size,
  samples: c.pointer(c.float),
  owner: c.pointer(Container),
});

const Text = c.text("utf8", { bytes: true });
export const Request = c.struct("Request", {
  next: c.pointer(() => Request, { const: true }),
  size: c.pointer(Size, { const: true }),
  names: c.pointer(Text, { const: true }),
  count: c.int,
});

export const functions = {
  container_open: { returns: c.pointer(Container) },
  container_close: { args: [c.pointer(Container)] },
  size_area: { args: [c.pointer(Size, { const: true })], returns: c.int },
  samples_sum: { args: [c.pointer(c.float, { const: true }), c.int], returns: c.double },
  request_weigh: { args: [c.pointer(Request, { const: true })], returns: c.int },
  text_length: { args: [Text], returns: c.int },
  addressOfText: { symbol: "same_pointer", args: [Text], returns: c.address },
  addressOfSize: { symbol: "same_pointer", args: [c.pointer(Size, { const: true })], returns: c.address },
} as const;
