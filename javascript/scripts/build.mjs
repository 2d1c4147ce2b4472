// Puts in place all of the package that TypeScript does not write.
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { buildModule } from "./wasm.mjs";

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync(buildModule(), "dist/dcgen.wasm");
copyFileSync("../LICENSE", "LICENSE");
