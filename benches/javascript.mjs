// The CPU time of the npm package against the command's, on a grammar and its `FORM <tab> SENTENCE`
// lines: node benches/javascript.mjs DCGEN GRAMMAR PAIRS
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Grammar } from "../javascript/dist/node.js";

const RUNS = 7;
const [program, path, pairs] = process.argv.slice(2);
const lines = readFileSync(pairs, "utf8").trim().split("\n");
const folder = mkdtempSync(join(tmpdir(), "dcgen-"));

/** @param {number[]} times */
const median = (times) => times.toSorted((a, b) => a - b)[times.length >> 1];

/** @returns {number} Milliseconds of user and system time. */
function native(command, file) {
  const script = 'TIMEFORMAT="%3U %3S"; { time "$@" >/dev/null; } 2>&1';
  const words = ["-c", script, "bash", program, command, path, "--batch", file];
  const [user, system] = execFileSync("bash", words, { encoding: "utf8" }).split(" ").map(Number);
  return 1000 * (user + system);
}

/** @returns {number} The same over all threads, and so with the engine's compilers. */
function inNode(command, inputs) {
  const before = process.cpuUsage();
  const grammar = Grammar.fromFile(path);
  grammar[`${command}Many`](inputs);
  grammar.free();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

for (const [column, command] of ["generate", "parse"].entries()) {
  const inputs = lines.map((line) => line.split("\t")[column]);
  const file = join(folder, command);
  writeFileSync(file, inputs.join("\n"));
  const own = Array.from({ length: RUNS }, () => inNode(command, inputs));
  const base = median(Array.from({ length: RUNS }, () => native(command, file)));
  const shown = (time) => `${time.toFixed(0)} ms (${(time / base).toFixed(1)} times)`;
  console.log(
    `${command}: native ${base.toFixed(0)} ms, first run ${shown(own[0])}, median ${shown(median(own))}`,
  );
}
rmSync(folder, { recursive: true });
