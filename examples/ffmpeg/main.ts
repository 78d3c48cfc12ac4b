// Decodes a video, and reads each frame where FFmpeg left it, with no copy.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { arrayAt, c, viewAt } from "offsetof";
import * as h from "./bindings.ts";

// Three grey frames of 64 by 48, each brighter than the last.
const folder = mkdtempSync(join(tmpdir(), "video-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
const file = join(folder, "fade.y4m");
const frames = [20, 60, 100].map((brightness) => `FRAME\n${String.fromCharCode(brightness).repeat(64 * 48)}`);
writeFileSync(file, `YUV4MPEG2 W64 H48 F25:1 Cmono\n${frames.join("")}`);

const av = h.open().symbols;

using input = av.avformat_open_input(file, null, null);
av.avformat_find_stream_info(input, null);
const index = av.av_find_best_stream(input, h.AVMEDIA_TYPE_VIDEO, -1, -1, null, 0);
const stream = viewAt(h.AVFormatContext, input).$streams(index);
const codec = av.avcodec_find_decoder(stream.$codecpar().codec_id);
console.log(`stream ${stream.index}: ${viewAt(h.AVCodec, codec).name} at ${stream.avg_frame_rate.num} frames a second`);

using decoder = av.avcodec_alloc_context3(codec);
av.avcodec_parameters_to_context(decoder, stream.codecpar);
av.avcodec_open2(decoder, codec, null);

using packet = av.av_packet_alloc();
using frame = av.av_frame_alloc();

function printFrames(): void {
  while (av.avcodec_receive_frame(decoder, frame) === 0) {
    const { width, height, data, linesize, pts } = viewAt(h.AVFrame, frame);
    const [stride = 0] = linesize;
    const pixels = arrayAt(c.u8, data[0] ?? null, stride * height);
    console.log(`frame ${pts}: ${width}x${height}, last pixel ${pixels[stride * (height - 1) + width - 1]}`);
  }
}

while (av.av_read_frame(input, packet) !== h.AVERROR_EOF) {
  av.avcodec_send_packet(decoder, packet);
  av.av_packet_unref(packet);
  printFrames();
}
av.avcodec_send_packet(decoder, null);
printFrames();

try {
  av.avformat_open_input("absent.y4m", null, null);
} catch (error) {
  console.log(`${error}`);
}
console.log("AVERROR(2) is", h.AVERROR(2));
