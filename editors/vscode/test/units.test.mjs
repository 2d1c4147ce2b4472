// The parts of the extension that need no VS Code.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { transformSync } from "esbuild";

function load(name) {
  const { code } = transformSync(readFileSync(`src/${name}.ts`, "utf8"), { loader: "ts" });
  return import(`data:text/javascript,${encodeURIComponent(code)}`);
}

const { hasGrammar, isPerl } = await load("text");
const { candidates, findProgram } = await load("program");

test("grammars are told from Perl and from plain Prolog", () => {
  for (const { text, isGrammar } of JSON.parse(readFileSync("../test/texts.json", "utf8"))) {
    assert.equal(hasGrammar(text) && !isPerl(text), isGrammar, text);
  }
});

test("the server's path may be written in several ways", () => {
  const unix = {
    extension: "/e",
    workspace: "/w",
    home: "/h",
    searchPath: "/bin:.",
    isWindows: false,
  };
  const windows = {
    extension: "C:\\e",
    workspace: "C:\\w",
    home: "C:\\h",
    searchPath: "C:\\bin;.",
    isWindows: true,
  };
  for (const [places, chosen, files] of [
    [unix, "", ["/e/server/dcgen", "/bin/dcgen"]],
    [unix, "other", ["/bin/other"]],
    [unix, "~/dcgen", ["/h/dcgen"]],
    [unix, "${workspaceFolder}/target/dcgen", ["/w/target/dcgen"]],
    [unix, "target/dcgen", ["/w/target/dcgen"]],
    [{ ...unix, workspace: undefined }, "${workspaceFolder}/dcgen", []],
    [windows, "", ["C:\\e\\server\\dcgen.exe", "C:\\bin\\dcgen.exe"]],
    [windows, "~\\dcgen", ["C:\\h\\dcgen.exe"]],
    [windows, "${workspaceFolder}/target/dcgen.EXE", ["C:\\w\\target\\dcgen.EXE"]],
  ]) {
    assert.deepEqual(candidates({ ...places, chosen }), files);
  }
});

test("a packaged server that cannot start gives way to the one on PATH", async (context) => {
  const extension = mkdtempSync(join(tmpdir(), "dcgen-program-"));
  context.after(() => rmSync(extension, { recursive: true }));
  mkdirSync(join(extension, "server"));
  writeFileSync(join(extension, "server", "dcgen"), "#!/bin/sh\nexit 126\n");
  const searchPath = join(process.cwd(), "server");
  const places = { chosen: "", extension, home: "", searchPath, isWindows: false };
  assert.equal(await findProgram(places), join(searchPath, "dcgen"));
  await assert.rejects(findProgram({ ...places, searchPath: "" }), /dcgen does not run/);
});
