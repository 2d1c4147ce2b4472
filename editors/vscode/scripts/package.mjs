// Builds dcgen.vsix with the server inside. DCGEN names a server that is built already.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";

const program = process.platform === "win32" ? "dcgen.exe" : "dcgen";
if (!process.env.DCGEN) {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: "../..", stdio: "inherit" });
}
rmSync("server", { recursive: true, force: true });
cpSync(process.env.DCGEN ?? `../../target/release/${program}`, `server/${program}`);
cpSync("../../LICENSE", "LICENSE");
const flags = ["--no-dependencies", "--allow-missing-repository", "--out", "dcgen.vsix"];
execFileSync(process.execPath, ["node_modules/@vscode/vsce/vsce", "package", ...flags], {
  stdio: "inherit",
});
