// Real libraries whose objects need each other, bound by rules alone and run under forced collection.
import assert from "node:assert";
import { join } from "node:path";
import { loadClang } from "@offsetof/bindgen";
import { pkgConfigFlags } from "@offsetof/toolchain/headers/pkg-config";
import { describe, expect, test } from "vitest";
import { ifInstalled } from "../../../test/support/needs.ts";
import { root, run, runtimes } from "../../../test/support/processes.ts";
import { programFolder } from "../../../test/support/programs.ts";

const folder = programFolder();
const hasTools = await ifInstalled(() => {
  assert(process.platform === "linux", "the libraries are named as Linux has them");
  return loadClang();
});

const prelude = `import * as fs from "node:fs";
import * as zlib from "node:zlib";
import * as h from "./NAME.mjs";
async function collect() {
  for (let round = 0; round < 4; round++) {
    await new Promise((resolve) => setTimeout(resolve, 2));
    globalThis.Bun ? Bun.gc(true) : gc();
  }
  await new Promise((resolve) => setTimeout(resolve, 2));
  globalThis.churn = Array.from({ length: 8 }, () => new Uint8Array(2 ** 19).fill(0xdd));
}
const place = fs.mkdtempSync("./place-");
`;

const libraries = {
  libgit2: {
    config: {
      header: "git2.h",
      library: { name: "git2" },
      only: ["git_{libgit2_init,repository_*,index_*,tree_*,commit_*,revwalk_*}"],
      handles: { "git_{repository,index,tree,revwalk}": "*_free" },
      results: [
        "git_{repository_init,repository_open,repository_index,tree_lookup,revwalk_new}(0)",
        "git_{index_write_tree,commit_create,revwalk_next}(0)",
      ],
      text: "git_signature.{name,email}",
      errors: { "git_{repository,index,tree,commit,revwalk}_*": { when: "negative" } },
    },
    async main(h, { collect, place }) {
      h.git_libgit2_init();
      const repository = h.git_repository_init(place, 0);
      const tree = h.git_tree_lookup(repository, h.git_index_write_tree(h.git_repository_index(repository)));
      const author = { name: "A", email: "a@example.com" };
      const made = h.git_commit_create(repository, "HEAD", author, author, null, "First", tree, 0, null);
      const walkOf = (path) => h.git_revwalk_new(h.git_repository_open(path));
      const walk = walkOf(place);
      await collect();
      h.git_revwalk_push_head(walk);
      return `${h.git_revwalk_next(walk).id}` === `${made.id}`;
    },
    expected: true,
  },

  lmdb: {
    config: {
      header: "lmdb.h",
      library: { name: "lmdb" },
      handles: { MDB_env: "mdb_env_close", MDB_txn: "mdb_txn_abort", MDB_cursor: "mdb_cursor_close" },
      within: { MDB_cursor: "MDB_txn", MDB_txn: "MDB_env" },
      owned: { "mdb_txn_commit(txn)": true },
      results: ["mdb_env_create(env)", "mdb_txn_begin(txn)", "mdb_dbi_open(dbi)", "mdb_cursor_open(cursor)"],
      in: "mdb_cursor_put({key,data})",
      counts: { "MDB_val.mv_data": "mv_size" },
      out: "mdb_stat(stat)",
      errors: {
        "mdb_{env_create,env_open,txn_begin,txn_commit,dbi_open,cursor_open,cursor_put,stat}": { when: "nonzero" },
      },
    },
    async main(h, { collect, place }) {
      const begin = () => {
        const env = h.mdb_env_create();
        h.mdb_env_open(env, place, 0, 0o600);
        return [env, h.mdb_txn_begin(env, null, 0)];
      };
      const [env, txn] = begin();
      const dbi = h.mdb_dbi_open(txn, null, 0);
      const cursor = h.mdb_cursor_open(txn, dbi);
      h.mdb_cursor_open(txn, dbi);
      h.mdb_cursor_put(cursor, { mv_data: Uint8Array.of(1) }, { mv_data: Uint8Array.of(2) }, 0);
      // The commit frees both cursors in C, so neither may be closed afterwards, by the program or by the collector.
      h.mdb_txn_commit(txn);
      cursor.close();
      await collect();
      const [reading, stat] = [h.mdb_txn_begin(env, null, h.MDB_RDONLY), {}];
      h.mdb_stat(reading, dbi, stat);
      env.close();
      const orphan = begin()[1];
      await collect();
      h.mdb_txn_commit(orphan);
      return [cursor.closed, Number(stat.ms_entries), reading.closed];
    },
    expected: [true, 1, true],
  },

  freetype2: {
    config: {
      header: ["ft2build.h", "freetype/freetype.h"],
      library: { name: "freetype" },
      only: ["FT_{Init_FreeType,New_Memory_Face,Get_Char_Index,Get_Glyph_Name}"],
      handles: { FT_Library: "FT_Done_FreeType", FT_Face: "FT_Done_Face" },
      within: { FT_Face: "FT_Library" },
      results: ["FT_Init_FreeType(alibrary)", "FT_New_Memory_Face(aface)"],
      counts: { "FT_New_Memory_Face(file_base)": "file_size" },
      kept: { "FT_New_Memory_Face(file_base)": "return" },
      errors: { "FT_{Init_FreeType,New_Memory_Face}": { when: "nonzero" } },
    },
    async main(h, { collect, fs }) {
      const faceOf = (bytes) => h.FT_New_Memory_Face(h.FT_Init_FreeType(), bytes, bytes.length, 0);
      const face = faceOf(fs.readFileSync("/usr/share/fonts/truetype/dejavu/DejaVuSans.ttf"));
      await collect();
      const name = new Uint8Array(16);
      h.FT_Get_Glyph_Name(face, h.FT_Get_Char_Index(face, "é".codePointAt(0)), name, 16);
      return Buffer.from(name).toString("latin1", 0, name.indexOf(0));
    },
    expected: "eacute",
  },

  zlib: {
    config: {
      header: "zlib.h",
      library: { name: "z", version: 1 },
      inout: "deflate{Init_,,End}(strm)",
      kept: { "deflateInit_(strm)": true },
    },
    async main(h, { collect, zlib }) {
      const text = Array.from({ length: 40_000 }, (_, index) => `line ${index * index}`).join("\n");
      // The program keeps no other reference to the input, and zlib knows the stream by its address.
      const stream = { next_in: Buffer.from(text), avail_in: text.length };
      const [chunks, statuses] = [[], [h.deflateInit(stream, 6)]];
      for (let status = h.Z_OK; status === h.Z_OK; ) {
        const chunk = new Uint8Array(2 ** 15);
        Object.assign(stream, { next_out: chunk, avail_out: chunk.length });
        status = h.deflate(stream, h.Z_FINISH);
        chunks.push(chunk.subarray(0, chunk.length - stream.avail_out));
        await collect();
      }
      statuses.push(h.deflateEnd(stream));
      return [statuses, chunks.length > 3, zlib.inflateSync(Buffer.concat(chunks)).toString() === text];
    },
    expected: [[0, 0], true, true],
  },
};

for (const [name, { config, main, expected }] of Object.entries(libraries)) {
  describe.skipIf(!(hasTools && ifInstalled(() => pkgConfigFlags([name]))))(name, () => {
    const command = (verb) =>
      run(runtimes.node, [join(root, "dist/cli.mjs"), verb, "--config", `${name}.config.mjs`], { cwd: folder.path });

    test("has a module that the compiler confirms", () => {
      const whole = { ...config, pkgConfig: name, output: `${name}.mjs` };
      folder.write(`${name}.config.mjs`, `export default ${JSON.stringify(whole)};`);
      command("import");
      expect(command("verify")).toMatch(/\d+ passed$/);
    });

    test.for([
      ["node", ["--expose-gc"]],
      ["bun", []],
    ])("gives the right result on %s", ([runtime, flags]) => {
      const call = `console.log(JSON.stringify(await ({ ${main} }).main(h, { collect, place, fs, zlib })));`;
      folder.write(`${name}-main.mjs`, `${prelude.replace("NAME", name)}${call}`);
      expect(JSON.parse(run(runtimes[runtime], [...flags, `${name}-main.mjs`], { cwd: folder.path }))).toEqual(
        expected,
      );
    });
  });
}
