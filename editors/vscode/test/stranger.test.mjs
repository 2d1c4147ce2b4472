// A folder from someone else: a plain Prolog file, and settings that name another server.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { startWorkbench } from "./workbench.mjs";

let page, stop;

before(async () => {
  const files = {
    "course.pl": "s(X) --> np(X), vq.\nnp(al) --> [al].\nvp --> [hums].\n",
    ".vscode/settings.json": JSON.stringify({ "dcgen.serverPath": "/bin/false" }),
  };
  ({ page, stop } = await startWorkbench("course.pl", { files, isTrusted: false }));
});

after(() => stop());

test("the packaged server checks a .pl file, which gets the comments of Prolog", async () => {
  await page.locator(".squiggly-error").first().waitFor({ state: "attached" });
  await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  await page.locator(".statusbar", { hasText: "DCG" }).waitFor();
  await page.locator(".view-line", { hasText: "hums" }).click();
  await page.keyboard.press("Control+Slash");
  await page.locator(".view-line", { hasText: /^%.vp/ }).waitFor();
});

test("a rule's body is indented, and the clause after it is not", async () => {
  await page.keyboard.press("Control+End");
  await page.keyboard.type("vq -->\nhum,\nloudly.\nhum.");
  await page.locator(".view-line", { hasText: /^hum\.$/ }).waitFor();
  const text = await page.locator(".view-line", { hasText: "loudly" }).innerText();
  assert.match(text, /^\s+loudly/);
});
