// Makes a repository, commits twice, and walks the log. Handles close by `using`, and a failure throws.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { alloc, viewAt } from "offsetof";
import * as h from "./bindings.ts";

const git = h.open().symbols;
git.git_libgit2_init();

const folder = mkdtempSync(join(tmpdir(), "repository-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
using options = alloc(h.git_repository_init_options, { ...h.GIT_REPOSITORY_INIT_OPTIONS_INIT, initial_head: "main" });
using repository = git.git_repository_init_ext(folder, options);

function commit(file: string, message: string, time: number): void {
  writeFileSync(join(folder, file), message);
  using index = git.git_repository_index(repository);
  git.git_index_add_bypath(index, file);
  using tree = git.git_tree_lookup(repository, git.git_index_write_tree(index));

  const isFirst = git.git_repository_head_unborn(repository);
  using parent = isFirst ? null : git.git_commit_lookup(repository, git.git_reference_name_to_id(repository, "HEAD"));
  const parents = parent ? [parent] : [];
  const author = { name: "Zoë", email: "zoe@example.com", when: { time } };
  git.git_commit_create(repository, "HEAD", author, author, null, message, tree, parents.length, parents);
}

commit("a.txt", "Add a", 1_700_000_000);
commit("b.txt", "Add b", 1_700_000_060);

using walk = git.git_revwalk_new(repository);
using id = alloc(h.git_oid);
git.git_revwalk_push_head(walk);
while (git.git_revwalk_next(id, walk) !== h.GIT_ITEROVER) {
  using entry = git.git_commit_lookup(repository, id);
  const { name } = viewAt(h.git_signature, git.git_commit_author(entry));
  console.log(git.git_oid_tostr_s(id)?.slice(0, 7), name, git.git_commit_summary(entry));
}

try {
  git.git_reference_lookup(repository, "refs/heads/absent");
} catch (error) {
  console.log(`${error}`);
}
