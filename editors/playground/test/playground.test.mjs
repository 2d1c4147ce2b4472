// The built site in Chromium. It leaves pictures in `screenshots`.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { launch, serve } from "./browser.mjs";

/** Each of its steps is slow, so the limit on steps is hours away. */
const ENDLESS = `%@start s(LF)\ns(ok) --> [fine].\ns(spin) --> [w], { spin }, !.\nspin :- repeat, X is 7 ** 300000, X < 0.\n`;

let browser, address;

before(async () => {
  browser = await launch();
  address = await serve("site");
});

after(() => browser.close());

/** A test in a new profile. It fails on a script's error, and on a request to any other place. */
function visit(name, steps, { start = () => address, ...options } = {}) {
  test(name, async (context) => {
    const profile = await browser.newContext({
      viewport: { width: 1280, height: 720 },
      ...options,
    });
    context.after(() => profile.close());
    const page = await profile.newPage();
    const faults = [];
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    profile.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(address) && !/^(blob|file|data):/.test(url)) faults.push(url);
    });
    await page.goto(start());
    await steps(page);
    assert.deepEqual(faults, []);
  });
}

const sees = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const sentence = (page, text) => sees(page, ".sentence", text);
const idle = (page) => page.locator("#stop[aria-disabled=true]").waitFor();
const picture = (page, name) => page.screenshot({ path: `screenshots/${name}.png` });

function linkTo(text, form, name = "shared.dcg") {
  const work = { files: [{ name, text }], query: { kind: "form", text: form } };
  return `${address}#${gzipSync(JSON.stringify(work)).toString("base64url")}`;
}

async function typeAtEnd(page, text) {
  await sentence(page, "John sees Mary");
  await page.locator(".cm-content").focus();
  await page.keyboard.press("Control+End");
  await page.keyboard.type(text);
}

test("the download is at most 2 MB compressed", (context) => {
  const sizes = readdirSync("site").map((name) => gzipSync(readFileSync(`site/${name}`)).length);
  const total = sizes.reduce((sum, size) => sum + size);
  context.diagnostic(`${total} bytes`);
  assert.ok(total <= 2_000_000, `${total} bytes`);
});

visit(
  "it opens from a disk, on the paper's grammar with a sentence and its tree",
  async (page) => {
    await sentence(page, "John sees Mary");
    await page.locator(".tree .rule", { hasText: "vt" }).click();
    assert.match(await page.evaluate(() => getSelection().toString()), /^vt\(/);
    await picture(page, "start");
  },
  { start: () => pathToFileURL("site/index.html").href },
);

visit("a cycle gets its message as it is typed, and loses it when undone", async (page) => {
  await typeAtEnd(page, "vp(X) --> vp(X).");
  await sees(page, "#problems li", /paper.dcg:26error: vp can become vp again/);
  await idle(page);
  await page.keyboard.press("F8");
  await sees(page, ".cm-tooltip-lint", "can become");
  await picture(page, "cycle");
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Control+Slash");
  await page.locator("#problems li", { hasText: "can become" }).waitFor({ state: "detached" });
});

visit("completion and hover come from the server", async (page) => {
  await typeAtEnd(page, "s(X) --> adv");
  await sees(page, ".cm-tooltip-autocomplete li", "advp(");
  await page.locator(".cm-tooltip-autocomplete li", { hasText: "advp(" }).click();
  await page.keyboard.type("X");
  await sees(page, ".cm-line", "s(X) --> advp(X)");
  await page.keyboard.press("End");
  await page.keyboard.type(".");
  await idle(page);
  await page.locator(".cm-line", { hasText: "s(Y) --> np" }).getByText("vp").hover();
  await sees(page, ".description", "vp");
  await picture(page, "hover");
  await page.mouse.move(0, 0);
  await page.locator(".description").waitFor({ state: "detached" });
  await page.keyboard.press("Home");
  await page.keyboard.press("F1");
  await sees(page, ".description", "s//1");
});

visit(
  "the keyboard alone generates, parses and steps",
  async (page) => {
    await typeAtEnd(page, "np(oslo) --> ['Oslo'].");
    await page.keyboard.press("Tab");
    await page.keyboard.press("Tab");
    await page.keyboard.type("sleep(oslo)");
    await sentence(page, "Oslo sleeps");
    await idle(page);
    const step = page.locator(":focus", { hasText: /^Step through$/ });
    for (let presses = 0; presses < 20 && !(await step.count()); presses++)
      await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await sees(page, ".counter", /^1 of/);
    await page.keyboard.press("ArrowRight");
    await page.keyboard.press("ArrowRight");
    await sees(page, ".counter", /^3 of/);
    await sees(page, ".cm-content .lit", "np(oslo)");
    await picture(page, "steps-dark");
    await page.locator(".cm-content").press("ArrowLeft");
    assert.match(await page.locator(".counter").innerText(), /^3 of/);
    await page.locator("#kind").press("ArrowUp");
    await page.locator("#text").fill("Mary sees Oslo");
    await sees(page, "h2", "see(oslo, mary)");
  },
  { colorScheme: "dark" },
);

visit(
  "each shipped grammar opens without an error, at a tablet's width",
  async (page) => {
    await sentence(page, "John sees Mary");
    const titles = await page.locator("#grammar option").allInnerTexts();
    assert.ok(titles.includes("restaurants.dcg") && !titles.includes("weather_en_words.dcg"));
    for (const title of titles) {
      await page.locator("#grammar").selectOption(title);
      await sees(page, "#results .note", title);
      await idle(page);
      assert.equal(await page.locator("#problems .error, .problem").count(), 0, title);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 768, title);
    }
    await page.locator("#grammar").selectOption("weather_en.dcg");
    await sentence(page, "rain in Oslo tomorrow");
    await page.locator(".tree .rule", { hasText: "place" }).first().click();
    await sees(page, "#files [aria-pressed=true]", "weather_en_words.dcg");
    await picture(page, "tablet");
  },
  { viewport: { width: 768, height: 1024 } },
);

visit("a preferred sentence becomes an example", async (page) => {
  await page.goto(
    linkTo('%@start s(LF)\n%@example "a" f\ns(f) --> [a].\ns(g) --> [b] ; [c].\n', "g"),
  );
  await page.locator("details", { hasText: "Prefer" }).hover();
  await page.getByText("Prefer this sentence").click();
  await sees(page, ".cm-line", /^%@example "[bc]" g/);
});

visit("the text survives a reload, and a link does not take its place", async (page) => {
  await typeAtEnd(page, "np(åsa) --> ['Åsa'].");
  await page.locator("#text").fill("sleep(åsa)");
  await page.reload();
  await sentence(page, "Åsa sleeps");
  await page.getByText("Copy link").click();
  await sees(page, "#status", "The link is");
  const other = await browser.newPage();
  await other.goto(page.url());
  await sentence(other, "Åsa sleeps");
  await other.close();

  await page.goto(linkTo("s(a) --> [theirs].", "a", "paper.dcg"));
  await sentence(page, "theirs");
  await page.locator(".cm-content").press("Enter");
  await page.locator("#grammar").selectOption("paper.dcg");
  await sentence(page, "Åsa sleeps");
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByText("Reset").click();
  await sentence(page, "John sees Mary");
});

visit("a stranger's words stay text, and a broken link says so", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  const text = `%@start s(LF)\ns('${markup}') --> ['${markup}'].\ns(b) --> '${markup}'.\n:- shell(ls).\n`;
  await page.goto(linkTo(text, `'${markup}'`));
  await sentence(page, markup);
  await sees(page, "#problems li", markup);
  await idle(page);
  await page.locator(".cm-content .tok-string").first().hover();
  await sees(page, ".description", markup);
  assert.equal(await page.locator("img[onerror]").count(), 0);

  for (const link of [linkTo(text, "b").slice(0, -20), linkTo(text, "b", markup)]) {
    await page.goto("about:blank");
    await page.goto(link);
    await sees(page, "#status", "The link holds no grammar");
    await sentence(page, "John sees Mary");
  }
});

visit("an endless goal leaves the page working, and can be stopped", async (page) => {
  await page.goto(linkTo(ENDLESS, "spin"));
  await sees(page, "#status", "Working");
  await page.getByText("Stop", { exact: true }).click();
  await sees(page, ".problem", "Stopped");
  await picture(page, "stopped");
  await page.locator("#text").fill("spin ");
  await sees(page, "#status", "Working");
  await page.locator("#text").fill("ok");
  await sentence(page, "fine");
});

visit("deep input is refused, and the next is answered", async (page) => {
  const nested = (depth) => `${"g(".repeat(depth)}z${")".repeat(depth)}`;
  await page.goto(linkTo("s(g(X)) --> s(X), [c].\ns(z) --> [z].\n", nested(5000)));
  await sees(page, ".problem", "deeper than the limit");
  await page.locator("#text").fill(`z${"+z".repeat(100_000)}`);
  await sees(page, ".problem", "too deep");
  await page.locator("#text").fill(nested(2));
  await sentence(page, "z c c");
});

test("the npm package works in a page as it is", async (context) => {
  const page = await browser.newPage();
  context.after(() => page.close());
  await page.route("**/page", (route) => route.fulfill({ contentType: "text/html", body: "" }));
  await page.goto(`${await serve("../../javascript/dist")}page`);
  const answers = await page.evaluate(async () => {
    const { Grammar } = await import("/browser.js");
    const grammar = Grammar.fromSource("s(nap(X)) --> [X, naps], { member(X, [al]) }.");
    return [grammar.generate("nap(al)").sentences, grammar.parse("al naps").forms];
  });
  assert.deepEqual(answers, [["al naps"], ["nap(al)"]]);
});
