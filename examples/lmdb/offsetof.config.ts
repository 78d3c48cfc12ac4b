import type { ImportConfig } from "offsetof";

export default {
  header: "lmdb.h",
  pkgConfig: "lmdb",
  library: { name: "lmdb" },
  output: "bindings.ts",
  handles: { MDB_env: "mdb_env_close", MDB_txn: "mdb_txn_abort", MDB_cursor: "mdb_cursor_close" },
  within: { MDB_cursor: "MDB_txn", MDB_txn: "MDB_env" },
  owned: { "mdb_txn_commit(txn)": true },
  counts: { "MDB_val.mv_data": "mv_size" },
  views: "MDB_val.mv_data",
  in: "mdb_{get,put,del}(key)",
  inout: ["mdb_put(data)", "mdb_cursor_get({key,data})"],
  results: [
    "mdb_env_create(env)",
    "mdb_txn_begin(txn)",
    "mdb_dbi_open(dbi)",
    "mdb_cursor_open(cursor)",
    "mdb_get(data)",
  ],
  errors: {
    "mdb_{env_create,env_open,txn_begin,txn_commit,dbi_open,cursor_open,get,put}": {
      when: "nonzero",
      message: "mdb_strerror",
    },
    mdb_cursor_get: { when: "nonzero", allow: ["MDB_NOTFOUND"], message: "mdb_strerror" },
  },
} satisfies ImportConfig;
