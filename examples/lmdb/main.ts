// Stores binary values, writes one straight into the database's page, and reads them back with no copy.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { c } from "offsetof";
import * as h from "./bindings.ts";

const folder = process.argv[2] ?? mkdtempSync(join(tmpdir(), "store-"));
if (!process.argv[2]) process.on("exit", () => rmSync(folder, { recursive: true }));

const lmdb = h.open().symbols;
const key = (name: string) => ({ mv_data: Buffer.from(name) });
const hex = (bytes: Uint8Array | null) => Buffer.from(bytes ?? []).toString("hex");
const unset = (size: bigint): c.Infer<typeof h.MDB_val> => ({ mv_size: size, mv_data: null });

using env = lmdb.mdb_env_create();
lmdb.mdb_env_open(env, folder, 0, 0o600);

// If a call throws before the commit, `using` aborts the transaction.
using writing = lmdb.mdb_txn_begin(env, null, 0);
const table = lmdb.mdb_dbi_open(writing, null, 0);
lmdb.mdb_put(writing, table, key("mac"), { mv_data: Uint8Array.of(0, 0x1b, 0, 0xff, 0, 7) }, 0);
const reserved = unset(8n);
lmdb.mdb_put(writing, table, key("squares"), reserved, h.MDB_RESERVE);
reserved.mv_data?.set(Array.from({ length: 8 }, (_, index) => index * index));
lmdb.mdb_txn_commit(writing);

// What is read lies in the database's file, and is valid until the transaction ends.
using reading = lmdb.mdb_txn_begin(env, null, h.MDB_RDONLY);
using cursor = lmdb.mdb_cursor_open(reading, table);
const [name, value] = [unset(0n), unset(0n)];
while (lmdb.mdb_cursor_get(cursor, name, value, h.MDB_NEXT) !== h.MDB_NOTFOUND) {
  console.log(`${hex(name.mv_data)} ${hex(value.mv_data)}`);
}
console.log("mac:", hex(lmdb.mdb_get(reading, table, key("mac")).mv_data));

try {
  lmdb.mdb_get(reading, table, key("absent"));
} catch (error) {
  console.log(`${error}`);
}
