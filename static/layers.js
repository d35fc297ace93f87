// Checks that the folders of src/ import in one direction, types in comments included.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";

/** A folder may import only those in lower rows. "." is the loose modules of src/. */
const LAYERS = [
  ["main.jsx"],
  ["chrome", "dialogs", "panels", "styles"],
  ["ui"],
  ["actions"],
  ["canvas"],
  ["results"],
  ["sync"],
  ["view"],
  ["document"],
  ["."],
];

/** @param {string} path Within src/. */
const layerOf = (path) => (path.includes("/") || path === "main.jsx" ? path.split("/")[0] : ".");
/** @param {string} layer */
const rowOf = (layer) => LAYERS.findIndex((row) => row.includes(layer));

/** @param {string} path */
function* faultsOf(path) {
  const from = layerOf(path);
  if (rowOf(from) < 0) return yield `${from} has no row in layers.js`;
  for (const [, imported] of readFileSync(`src/${path}`, "utf8").matchAll(/(?:from |import |import\()"(\.[^"]+)"/g)) {
    const to = layerOf(posix.join(posix.dirname(path), imported));
    if (to !== from && rowOf(to) <= rowOf(from)) yield `${from} may not import ${imported}`;
  }
}

for (const found of readdirSync("src", { recursive: true })) {
  const path = String(found).replaceAll("\\", "/");
  if (!/\.jsx?$/.test(path)) continue;
  for (const fault of faultsOf(path)) {
    console.error(`src/${path}: ${fault}`);
    process.exitCode = 1;
  }
}
