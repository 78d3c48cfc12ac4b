// Drives Scripting.FileSystemObject, which needs no names imported.
import assert from "node:assert/strict";
import { createObject } from "offsetof/win32";

using files = createObject("Scripting.FileSystemObject");
using temporary = files.GetSpecialFolder(2);
using folder = files.CreateFolder(files.BuildPath(temporary.Path, `offsetof ${process.pid}`));
for (const name of ["a.txt", "b.txt"]) {
  using stream = files.CreateTextFile(files.BuildPath(folder.Path, name));
  stream.Write(name);
  stream.Close();
}
const listed = [...folder.Files].map((file) => `${file.Name}: ${file.Size} bytes`).sort();
assert.deepEqual(listed, ["a.txt: 5 bytes", "b.txt: 5 bytes"]);
files.DeleteFolder(folder.Path);
console.log(listed.join(", "));
