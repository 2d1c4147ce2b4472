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

test("the packaged server checks a .pl file, which keeps its language", async () => {
  await page.locator(".squiggly-error").first().waitFor({ state: "attached" });
  await page.locator(".statusbar", { hasText: "Restricted Mode" }).waitFor();
  assert.match(await page.locator(".statusbar").innerText(), /Perl/);
});
