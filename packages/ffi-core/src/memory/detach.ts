/** Empties a buffer and all its views, so that none can reach memory which is about to be freed. */
export function detach(buffer: ArrayBuffer): void {
  // The program may have transferred it already.
  if (buffer.byteLength === 0) return;
  const { transfer } = buffer as { transfer?: (size: number) => ArrayBuffer };
  if (transfer) transfer.call(buffer, 0);
  // Node 20 has no `transfer`, and its `structuredClone` copies an external buffer. A byte stream takes any buffer.
  else new ReadableStream({ type: "bytes", start: (stream) => stream.enqueue(new Uint8Array(buffer)) });
}
