// npx offsetof import sqlite3.h -o test/released/bindings/sqlite.ts
import { alloc, c, dlopen, read } from "offsetof";
import { functions, SQLITE_DONE, SQLITE_OK, SQLITE_TRANSIENT } from "./bindings/sqlite.ts";

const sqlite = dlopen(["libsqlite3.so.0", "libsqlite3.dylib"], functions).symbols;

// Where C wants a `sqlite3 **`, it gets a Block that holds one address.
const slot = alloc(c.address);
sqlite.sqlite3_open(":memory:", slot);
const db = slot.read();

function expect(status: number, wanted: number = SQLITE_OK): void {
  if (status !== wanted) throw new Error(`SQLite: ${sqlite.sqlite3_errmsg(db)}`);
}

expect(sqlite.sqlite3_exec(db, "create table planets (name text, moons integer)", null, null, null));
expect(sqlite.sqlite3_prepare_v2(db, "insert into planets values (?, ?)", -1, slot, null));
const insert = slot.read();
for (const [name, moons] of Object.entries({ Mars: 2, Vénus: 0, Earth: 1 })) {
  // A string lasts only for the call, so SQLite is told to copy it.
  expect(sqlite.sqlite3_bind_text(insert, 1, name, -1, SQLITE_TRANSIENT));
  expect(sqlite.sqlite3_bind_int(insert, 2, moons));
  expect(sqlite.sqlite3_step(insert), SQLITE_DONE);
  expect(sqlite.sqlite3_reset(insert));
}
expect(sqlite.sqlite3_finalize(insert));

function printRow(_data: unknown, count: number, values: bigint | null): number {
  console.log(read(c.array(c.string, count), values as bigint).join(": "));
  return SQLITE_OK;
}
expect(sqlite.sqlite3_exec(db, "select * from planets order by moons", printRow, null, null));
expect(sqlite.sqlite3_close(db));
slot.free();
