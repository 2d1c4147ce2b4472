// Builds the WebAssembly module, for the package and for the playground.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const TARGET = "wasm32-unknown-unknown";
const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Gives the module's path. DCGEN_WASM names one that is built already.
 * @returns {string}
 */
export function buildModule() {
  if (process.env.DCGEN_WASM) return process.env.DCGEN_WASM;
  const flags = ["--package=dcgen-javascript", "--profile=wasm", `--target=${TARGET}`, "--locked"];
  // Without it, the linker pads each index and address to five bytes.
  const linking = ["--", "-Clink-arg=--compress-relocations"];
  execFileSync("cargo", ["rustc", ...flags, ...linking], { cwd: ROOT, stdio: "inherit" });
  const folder = process.env.CARGO_TARGET_DIR ?? "target";
  return resolve(ROOT, folder, TARGET, "wasm/dcgen_javascript.wasm");
}
