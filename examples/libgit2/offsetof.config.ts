import type { ImportConfig } from "offsetof";

export default {
  header: "git2.h",
  pkgConfig: "libgit2",
  library: { name: "git2" },
  output: "bindings.ts",
  handles: { "git_{repository,index,tree,commit,revwalk,reference,object,blob,diff}": "*_free" },
  results: [
    "git_*(git_{repository,index,tree,commit,revwalk,reference,object,blob,diff} **)",
    "git_{index_write_tree,commit_create,reference_name_to_id}(0)",
  ],
  out: "git_revwalk_next(out)",
  counts: { "git_commit_create(parents)": "parent_count", "git_index_add_from_buffer(buffer)": "len" },
  text: ["git_oid_tostr_s(return)", "git_signature.{name,email}"],
  errors: {
    "git_*": { when: "negative", message: "git_error_last->message" },
    "git_*_next": { when: "negative", allow: ["GIT_ITEROVER"], message: "git_error_last->message" },
    "git_*{cmp,_time,_time_offset,_type}": false,
  },
} satisfies ImportConfig;
