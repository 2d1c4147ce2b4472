// Drives the packaged extension in the real workbench, on a buffer that is never saved.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { command, pick, startWorkbench, until } from "./workbench.mjs";

let page, stop;
const panel = () => page.frameLocator("iframe.webview").frameLocator("#active-frame");
const line = (text) => page.locator(".view-line", { hasText: text }).first();
const lens = (text) => page.locator(".codelens-decoration a", { hasText: text }).first();

const TRIP = `%@start trip(LF)
%@example trip(bgo, bgo)
%@example "via Bergen" trip(muc, bgo)
:- use_module(library(dcg/basics)).

trip(trip(A, B)) --> "from ", city(A), " to ", city(B).
trip(trip(A, B)) --> "to ", city(B), " from ", city(A).
trip(bus(Line)) --> "by bus ", integer(Line).

city(muc) --> "München".
%@weight 3
city(muc) --> "Munich".
city(bgo) --> "Bergen".
city(lis) --> "Lisbon".
city(rom) --> "Rome".
`;

async function screenshot(name) {
  for (const [theme, style] of Object.entries({ light: "vs", dark: "vs-dark" })) {
    await page.emulateMedia({ colorScheme: theme });
    await page.locator(`.monaco-workbench.${style}`).waitFor();
    if (await page.locator("iframe.webview").isVisible())
      await panel().locator(`body.vscode-${theme}`).waitFor();
    await page.screenshot({ path: `screenshots/${name}-${theme}.png`, animations: "disabled" });
  }
}

async function pointAt(target) {
  const box = await target.boundingBox();
  await page.mouse.move(box.x + 200, box.y - 40);
  await page.mouse.move(box.x + 4, box.y + box.height / 2, { steps: 4 });
}

async function hover(target, text) {
  const shown = page.locator(".monaco-hover:visible", { hasText: text });
  await until(shown, () => pointAt(target));
  return shown.first().innerText();
}

async function codeAction(title) {
  const action = page.locator(".action-widget .monaco-list-row", { hasText: title });
  await until(action, () => page.keyboard.press("Control+Period"));
  const box = await action.first().boundingBox();
  await page.mouse.move(box.x + 40, box.y + 8, { steps: 4 });
  await page.mouse.click(box.x + 44, box.y + 10);
}

before(async () => {
  ({ page, stop } = await startWorkbench("paper.dcg", { files: { "trip.dcg": TRIP } }));
  await page.locator(".codelens-decoration", { hasText: "holds" }).first().waitFor();
  await command(page, "View: Toggle Primary Side Bar Visibility");
});

after(() => stop());

test("an error shows as it is typed, and its quick fix mends it", async () => {
  await line("%@start").click();
  await page.keyboard.press("End");
  await page.keyboard.type("\nvp(X^run(X)) --> [runs], advq(today).");
  const squiggle = page.locator(".squiggly-error").first();
  await squiggle.waitFor({ state: "attached" });
  assert.match(await hover(squiggle, "no rule"), /there is no rule for `advq\/\/1`/);
  await screenshot("error");
  await page.keyboard.press("Escape");
  for (let step = 0; step < 10; step++) await page.keyboard.press("ArrowLeft");
  await codeAction("Change to");
  await line(/runs.*advp/).waitFor();
  await squiggle.waitFor({ state: "detached" });
});

test("a rule explains itself on hover", async () => {
  const text = await hover(line(/^s\(Y\)/), "inverted rules");
  assert.match(text, /^Sample: "John runs today" from run\(john\)/);
  assert.match(text, /%@flow.np.->.vp/);
  assert.match(text, /States:/);
  await screenshot("hover");
  await page.keyboard.press("Escape");
});

test("the code action generates into the panel", async () => {
  await line(/example."John.sees.Mary"/).click();
  await codeAction("Generate from logical form");
  await panel().locator(".sentence", { hasText: "John sees Mary" }).waitFor();
  await panel().locator("#text:focus").waitFor();
});

test("the panel offers the examples, and completes a form", async () => {
  await panel().locator("#text").fill("");
  await panel().locator(".example", { hasText: "mod(sleep(mary), today)" }).waitFor();
  await screenshot("examples");
  await panel().locator(".example", { hasText: "mod(sleep(mary), today)" }).click();
  await panel().locator(".sentence", { hasText: "Mary sleeps today" }).waitFor();
  await panel().locator("#text").fill("mod(sl");
  await panel().locator(".next", { hasText: "sleep(" }).click();
  await panel().locator(".next", { hasText: "paris" }).waitFor();
  assert.equal(await panel().locator("#text").inputValue(), "mod(sleep(");
  assert.equal(await panel().locator(".problem").count(), 0);
});

test("the panel generates with the unsaved rule, parses, and says why not", async () => {
  await panel().locator("#text").fill("run(mary)");
  await panel().locator(".sentence", { hasText: "Mary runs today" }).waitFor();
  await panel().locator("#text").fill("sleep('<b>john</b>')");
  await panel().locator(".problem", { hasText: "no word means <b>john</b>" }).waitFor();
  await panel().locator("#text").fill("sleep(today)");
  await panel().locator(".problem", { hasText: "can be an advp" }).waitFor();
  await panel()
    .locator("li .rule", { hasText: /^paper\.dcg:\d+$/ })
    .first()
    .waitFor();
  await screenshot("why-not");
  await panel().locator("#kind").selectOption("sentence");
  await panel().locator("#text").fill("John sees Mary in Paris?");
  await panel().locator("h2", { hasText: "mod(mod(see(mary, john), in(paris)), ynq)" }).waitFor();
  await panel().locator(".rule", { hasText: "pp" }).click();
  await page.locator(".statusbar", { hasText: "(5 selected)" }).waitFor();
  await hover(line(/^pp\(Y\)/), "inverted rule");
  await screenshot("panel");
  await page.keyboard.press("Escape");
});

test("the panel offers next words, and fills holes", async () => {
  await panel().locator("#text").fill("John se");
  await panel().locator(".next", { hasText: "sees" }).click();
  await panel().locator(".next", { hasText: "Mary" }).click();
  await panel().locator("h2", { hasText: "see(mary, john)" }).waitFor();
  await screenshot("next-words");
  await panel().locator("#text").fill("_ sees John");
  await panel().locator(".filled", { hasText: "Paris sees John" }).waitFor();
  await panel().locator("#kind").selectOption("form");
  await panel().locator("#text").fill("mod(sleep(john), _)");
  await panel().locator(".filled", { hasText: "John sleeps today" }).waitFor();
  await screenshot("holes");
});

test("each step lights up its piece of the form, its state and its rule", async () => {
  await panel().locator("#text").fill("mod(see(mary, john), ynq)");
  await panel().locator(".sentence", { hasText: "John sees Mary ?" }).waitFor();
  await panel().getByText("Step through").click();
  await panel()
    .locator("mark", { hasText: /^mod\(see/ })
    .waitFor();
  for (const piece of [/^see\(mary, john\)$/, /^mary$/]) {
    await panel().locator(".forward").click();
    await panel().locator("mark", { hasText: piece }).waitFor();
  }
  await panel().locator(".states .edge.descend.lit", { hasText: "mary" }).waitFor();
  await panel()
    .locator(".items", { hasText: /<np\(mary\)>.*for john, mary, paris/ })
    .waitFor();
  const lit = page.locator('.view-overlays [class*="TextEditorDecorationType"]').first();
  await lit.waitFor({ state: "attached" });
  const [mark, rule] = [await lit.boundingBox(), await line(/^np\(mary\)/).boundingBox()];
  assert.ok(Math.abs(mark.y - rule.y) < 5);
  await screenshot("steps");
  await panel().locator(".forward").click();
  await panel()
    .locator(".step", { hasText: /^reduce .*Mary/ })
    .waitFor();
  await screenshot("reduce");
  await panel().locator("#kind").selectOption("form");
  await lit.waitFor({ state: "detached" });
});

test("a dead rule is marked and mended, and the file is formatted", async () => {
  await line(/^np\(john\)/).click();
  await page.keyboard.press("End");
  await page.keyboard.type(
    "\nvi(X^nap(X))-->[naps],mood(calm).\nmood(calm)-->[].\nmood(clam)-->[now].",
  );
  const squiggle = page.locator(".squiggly-warning").first();
  await squiggle.waitFor({ state: "attached" });
  assert.match(await hover(squiggle, "no sentence can use"), /did you mean `calm`/);
  await screenshot("dead-rule");
  await page.keyboard.press("Escape");
  await codeAction("Change to `calm`");
  await line(/^mood\(calm\)-->\[now\]/).waitFor();
  await command(page, "Format Document");
  await line(/^mood\(calm\).-->.\[now\]/).waitFor();
});

test("lenses and ticks follow the analysis, and the Test Explorer agrees", async () => {
  await page.keyboard.press("Control+Home");
  const failed = page
    .locator(".margin-view-overlays, .glyph-margin-widgets")
    .locator(".codicon-testing-failed-icon");
  await page.locator(".codicon-testing-passed-icon").first().waitFor();
  await line(/example."Mary.sleeps/).click();
  await page.keyboard.press("End");
  await page.keyboard.type('\n%@example "Mary sees John" see(mary, john)');
  await page.locator(".codelens-decoration", { hasText: 'generates "John sees Mary"' }).waitFor();
  await failed.waitFor();
  assert.equal(await page.locator(".zone-widget").count(), 0);
  await screenshot("lenses");
  await page.keyboard.press("Control+Shift+K");
  await failed.waitFor({ state: "detached" });
  await command(page, "Test: Run All Tests");
  await page.locator(".part.panel .codicon-testing-passed-icon").first().waitFor();
  await command(page, "View: Toggle Panel Visibility");
});

test("the panel follows the active grammar, and fits a long tree", async () => {
  await line("%@start").click();
  await pick(page, "Control+p", "tutorial.dcg");
  await panel().locator(".note", { hasText: "tutorial.dcg" }).waitFor();
  await panel().locator("#text").fill("chase(many(cat), one(dog))");
  await panel().locator(".features", { hasText: "transitive, pl" }).waitFor();
  await screenshot("features");
  await page.locator(".tab", { hasText: "tutorial.dcg" }).click({ button: "middle" });
  await line("%@start").click();
  await panel().locator(".note", { hasText: "paper.dcg" }).waitFor();
  await panel().locator("#kind").selectOption("sentence");
  await panel()
    .locator("#text")
    .fill(`John sees Mary${" in Paris today".repeat(6)} ?`);
  const tree = panel().locator(".tree.sideways").first();
  await tree.waitFor();
  assert.ok(await tree.evaluate((it) => it.scrollWidth <= it.clientWidth));
  await screenshot("long-tree");
});

test("the best sentence comes first and says why, and another can be preferred", async () => {
  await line("%@start").click();
  await pick(page, "Control+p", "trip.dcg");
  await lens('generates "from Munich to Bergen"').click();
  const sentences = panel().locator(".sentence");
  await sentences.first().filter({ hasText: "from Munich to Bergen" }).waitFor();
  const last = sentences.filter({ hasText: "to Bergen from München" });
  assert.match(await last.getAttribute("title"), /"Munich" has the weight 3/);
  await last.click({ position: { x: 20, y: 10 } });
  await panel().locator("[open] .reason").waitFor();
  await panel()
    .locator("[open] .word", { hasText: /^München$/ })
    .waitFor();
  await screenshot("ranked");
  await hover(line(/via.Bergen/).getByText("via"), "beats");
  await screenshot("ranked-hover");
  await page.keyboard.press("Escape");
  await last.getByText("Prefer this sentence").click();
  await line(/example."to.Bergen.from.München".trip\(muc,.bgo\)/).waitFor();
  await sentences.first().filter({ hasText: "to Bergen from München" }).waitFor();
});

test("unused rules are marked, and a lens adds examples for them", async () => {
  await panel().locator("#text").fill("bus(12)");
  await panel().locator(".call", { hasText: "integer(12)" }).waitFor();
  const mark = line(/Lisbon"\..*no.example.for.these.2/);
  await mark.waitFor();
  await screenshot("unused");
  await lens("unused rules").click();
  await line(/example.*Rome/).waitFor();
  await mark.waitFor({ state: "detached" });
  await page.locator(".tab", { hasText: "paper.dcg" }).click();
});

test("a state is linked from its rule, and explains itself on hover", async () => {
  await hover(line(/^s\(Y\)/), "States:");
  await page.locator(".monaco-hover:visible a", { hasText: /^4$/ }).click();
  assert.match(await hover(line(/^State.4/), "No conflict"), /is reached by .*, which gives/);
  await screenshot("state");
});
