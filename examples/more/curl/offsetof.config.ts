import type { ImportConfig } from "offsetof";

export default {
  header: "curl/curl.h",
  pkgConfig: "libcurl",
  library: { name: "curl" },
  output: "bindings.ts",
  handles: { CURL: "curl_easy_cleanup" },
  owned: { "curl_easy_init(return)": true, "curl_easy_escape(return)": "curl_free" },
  errors: {
    "curl_easy_{setopt,getinfo,perform}": { when: "nonzero", message: "curl_easy_strerror" },
    curl_easy_init: { when: "null" },
  },
} satisfies ImportConfig;
