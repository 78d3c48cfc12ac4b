import type { ImportConfig } from "offsetof";

const failure = { when: "negative", message: "av_strerror" } as const;

export default {
  header: ["libavformat/avformat.h", "libavcodec/avcodec.h"],
  from: "libav{format,codec,util}/*",
  pkgConfig: ["libavformat", "libavcodec", "libavutil"],
  library: { name: "avformat" },
  output: "bindings.ts",
  handles: {
    AVFormatContext: "avformat_close_input",
    AVCodecContext: "avcodec_free_context",
    AVFrame: "av_frame_free",
    AVPacket: "av_packet_free",
  },
  results: "avformat_open_input(ps)",
  owned: { "{avcodec_alloc_context3,av_frame_alloc,av_packet_alloc}(return)": true },
  errors: {
    "avformat_{open_input,find_stream_info}": failure,
    "avcodec_{parameters_to_context,open2,send_packet}": failure,
    av_find_best_stream: failure,
    "{av_read_frame,avcodec_receive_frame}": { ...failure, allow: ["AVERROR_EOF", "AVERROR(EAGAIN)"] },
    "{avcodec_alloc_context3,av_frame_alloc,av_packet_alloc}": { when: "null" },
  },
} satisfies ImportConfig;
