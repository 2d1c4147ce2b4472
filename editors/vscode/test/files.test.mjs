// Which files are served, and that a rename spoils none of them.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { command, pick, startWorkbench, until } from "./workbench.mjs";

const GRAMMAR = "%@start s(LF)\n:- [nouns].\ns(X) --> [X], { noun(X) }.\n";
let page, stop, manifest;
const line = (text) => page.locator(".view-line", { hasText: text }).first();
const button = () => page.locator('.editor-actions [aria-label^="Open the Generate Panel"]');

const open = (name) =>
  until(page.locator(".tab.active", { hasText: name }), () => pick(page, "Control+p", name));

before(async () => {
  const files = {
    "own/g.dcg": GRAMMAR,
    "own/nouns.pl": "noun(cat).\n",
    "script.pl": "use strict;\nprint <<END;\nDone.\na --> b\nEND\n",
    "skipped.dcg": "s --> oops.\n",
    "wrapped.pl": "s(a)\n--> [a].\n",
    "chosen.txt": "s(b) --> [b].\n",
    ".vscode/settings.json": JSON.stringify({
      "dcgen.include": ["chosen.txt"],
      "dcgen.prologMode": false,
      "dcgen.exclude": ["skipped.*"],
      "diffEditor.useInlineViewWhenSpaceIsLimited": false,
      "editor.renderValidationDecorations": "on",
      "files.refactoring.autoSave": false,
    }),
  };
  const prepare = ({ folder, extensions }) => {
    const git = (...args) =>
      execFileSync("git", ["-c", "user.name=test", "-c", "user.email=test@example.org", ...args], {
        cwd: folder,
      });
    git("init", "-q");
    git("add", ".");
    git("commit", "-qm", "Start");
    writeFileSync(join(folder, "own/g.dcg"), `${GRAMMAR}% Changed\n`);
    const installed = readdirSync(extensions).find((name) => name.startsWith("dcgen"));
    manifest = readFileSync(join(extensions, installed, ".vsixmanifest"), "utf8");
  };
  ({ page, stop } = await startWorkbench("own/g.dcg", { files, prepare }));
  await button().waitFor();
});

after(() => stop());

test("the package names its platform", () => {
  assert.match(manifest, new RegExp(`TargetPlatform="\\w+-${process.arch}"`));
});

test("grammars have the Generate button, and other files have not", async () => {
  for (const [other, grammar] of [
    ["script.pl", "wrapped.pl"],
    ["skipped.dcg", "chosen.txt"],
  ]) {
    await open(other);
    await button().waitFor({ state: "detached" });
    await page.keyboard.type(" ");
    await open(grammar);
    await button().waitFor();
  }
});

test("a user who has opted out keeps Perl", async () => {
  await open("wrapped.pl");
  await page.locator(".statusbar", { hasText: "Perl" }).waitFor();
});

test("neither those nor the old side of a diff get errors", async () => {
  await open("g.dcg");
  await page.locator('.editor-actions [aria-label^="Open Changes"]').click();
  await page.locator(".monaco-diff-editor .line-insert").first().waitFor({ state: "attached" });
  // An error on the new side shows that the server has seen both.
  const side = (name) => page.locator(`.monaco-diff-editor .editor.${name}`);
  await side("modified").locator(".view-line", { hasText: "Changed" }).click();
  await page.keyboard.press("End");
  await page.keyboard.type("\ns(b) --> oops.");
  await side("modified").locator(".squiggly-error").first().waitFor({ state: "attached" });
  await page.locator('[id="status.problems"][aria-label^="Errors: 1"]').waitFor();
  assert.equal(await side("original").locator(".squiggly-error").count(), 0);
});

test("a rename fits an unsaved lexicon that has no rule", async () => {
  await open("nouns.pl");
  await button().waitFor();
  await page.keyboard.type("% Words\n");
  await open("g.dcg");
  await line("noun(X)").click();
  await page.keyboard.press("End");
  for (let step = 0; step < 8; step++) await page.keyboard.press("ArrowLeft");
  const input = page.locator("input.rename-input:focus");
  await until(input, () => page.keyboard.press("F2"));
  await input.fill("common_noun");
  await page.keyboard.press("Enter");
  await line("common_noun(X)").waitFor();
  await open("nouns.pl");
  await line(/^common_noun\(cat\)\.$/).waitFor();
  await line(/^%.Words$/).waitFor();
});

test("the panel still answers when its grammar's tab has closed", async () => {
  const panel = page.frameLocator("iframe.webview").frameLocator("#active-frame");
  await command(page, "File: Save All Files");
  await command(page, "View: Close All Editors");
  await open("paper.dcg");
  await page.locator(".codelens-decoration a", { hasText: "holds" }).first().click();
  await panel.locator(".sentence", { hasText: "John sees Mary" }).waitFor();
  const tab = page.locator(".tab", { hasText: "paper.dcg" });
  await tab.click({ button: "middle" });
  await tab.waitFor({ state: "detached" });
  await panel.locator("#text").fill("sleep(mary)");
  await panel.locator(".sentence", { hasText: "Mary sleeps" }).waitFor();
});
