// node wasm.mjs MODULE PATH runs a program. Without a path, it checks that `rnd` takes entropy.

import assert from "node:assert";
import { readFileSync } from "node:fs";

const [file, wanted] = process.argv.slice(2);
const module = new WebAssembly.Module(readFileSync(file));

function start() {
  const bytes = (at, length) => Buffer.from(exports.memory.buffer, at, length);
  const host = {
    is_wanted: (at, length) => bytes(at, length).toString() === wanted,
    write: (at, length) => process.stdout.write(bytes(at, length)),
  };
  const { exports } = new WebAssembly.Instance(module, { host });
  return exports;
}

if (wanted) {
  start().run();
} else {
  assert.notEqual(start().draw(1n), start().draw(2n));
}
