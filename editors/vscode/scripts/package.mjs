// Builds dcgen.vsix with the server inside. DCGEN names a server that is built already, and
// DCGEN_TARGET its platform, such as darwin-arm64, if that is not this one.
import { execFileSync } from "node:child_process";
import { cpSync, rmSync } from "node:fs";

const target = process.env.DCGEN && process.env.DCGEN_TARGET;
const program = (target || process.platform).startsWith("win32") ? "dcgen.exe" : "dcgen";
if (!process.env.DCGEN) {
  execFileSync("cargo", ["build", "--release", "--locked"], { cwd: "../..", stdio: "inherit" });
}
rmSync("server", { recursive: true, force: true });
cpSync(process.env.DCGEN ?? `../../target/release/${program}`, `server/${program}`);
cpSync("../../LICENSE", "LICENSE");
// The server runs on one platform, so VS Code must not install the package on another.
const isMusl =
  process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
const host = `${isMusl ? "alpine" : process.platform}-${process.arch === "arm" ? "armhf" : process.arch}`;
const flags = [
  "--no-dependencies",
  "--allow-missing-repository",
  "--target",
  target || host,
  "--out",
  "dcgen.vsix",
];
execFileSync(process.execPath, ["node_modules/@vscode/vsce/vsce", "package", ...flags], {
  stdio: "inherit",
});
