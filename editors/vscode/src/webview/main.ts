// The Generate panel's own script.

import type { Answer, Generated, Query, Sampled, Tree } from "../protocol";
import { button, editor, element, link, prose } from "./dom";
import { Stepper } from "./stepper";

const MAX_WORDS = 40;
const stepper = new Stepper();
const kind = document.getElementById("kind") as HTMLSelectElement;
const text = document.getElementById("text") as HTMLInputElement;
const results = document.getElementById("results") as HTMLElement;

/** A node shows its category, and its whole head on hover. */
function drawTree({ label, location, children }: Tree): HTMLElement {
  const node = location
    ? link(label.split("(")[0] ?? label, location)
    : element("span", "word", label);
  if (location) node.title = `${label} — ${node.title}`;
  const below = children.length > 0 ? [element("div", "children", ...children.map(drawTree))] : [];
  return element("div", "node", node, ...below);
}

function drawForm(result: Generated, showsForm: boolean): HTMLElement {
  const section = element("section", "");
  if (showsForm) section.append(element("h2", "", element("code", "", result.form)));
  if (result.error) section.append(element("p", "problem", ...prose(result.error)));
  if (result.whyNot) {
    const { message, related } = result.whyNot;
    const places = related.map((it) =>
      element(
        "li",
        "",
        link(`line ${String(it.location.range.start.line + 1)}`, it.location),
        " ",
        ...prose(it.message),
      ),
    );
    section.append(
      element("p", "problem", element("strong", "", "No sentence: "), ...prose(message)),
      element("ul", "", ...places),
    );
  }
  result.sentences.forEach((sentence, index) => {
    const tree = result.trees[index];
    const details = element("details", "", element("summary", "sentence", sentence));
    if (tree) details.append(element("div", "tree", drawTree(tree)));
    details.toggleAttribute("open", index === 0);
    section.append(details);
  });
  section.append(...result.notes.map((note) => element("p", "note", ...prose(note))));
  const step = (): void => {
    ask({ kind: "steps", text: result.form });
  };
  if (!result.error) section.append(element("p", "", button("chip", "Step through", step)));
  return section;
}

function drawFilled({ pairs, notes }: Sampled): HTMLElement {
  const rows = pairs.map(({ form, sentence }) => {
    const open = button("rule", form, () => {
      ask({ kind: "form", text: form });
    });
    return element("li", "", element("span", "filled", sentence), open);
  });
  const none = pairs.length === 0 ? [element("p", "problem", "No sentence fits.")] : [];
  const remarks = notes.map((note) => element("p", "note", ...prose(note)));
  return element("section", "", ...none, element("ul", "pairs", ...rows), ...remarks);
}

function drawNext(stem: string, words: string[]): HTMLElement {
  const chips = words.slice(0, MAX_WORDS).map((word) =>
    button("chip next", word, () => {
      ask({ kind: "sentence", text: `${stem}${word} ` });
      text.focus();
    }),
  );
  const more = words.length > MAX_WORDS ? [`and ${String(words.length - MAX_WORDS)} more`] : [];
  return element("p", "note words", "Next:", ...chips, ...more);
}

const HINTS = {
  form: "Type a form, in which _ is a hole",
  sentence: "Type a sentence, in which _ is any word and ... any words",
  steps: "Type a form to step through",
};

function show(answer: Answer): void {
  const { grammar, query, isNewQuery, problems, forms, filled, next, stepped } = answer;
  if (isNewQuery) [kind.value, text.value] = [query.kind, query.text];
  text.placeholder = kind.value === "sentence" ? "John sleeps" : "sleep(john)";
  const hint = query.text.trim() === "" ? `${HINTS[query.kind]}, for ${grammar}.` : grammar;
  results.replaceChildren(
    element("p", "note", hint),
    ...(next && next.words.length > 0 ? [drawNext(next.stem, next.words)] : []),
    ...problems.map((problem) => element("p", "problem", ...prose(problem))),
    ...forms.map((form) => drawForm(form, query.kind === "sentence")),
    ...(filled ? [drawFilled(filled)] : []),
    ...stepper.show(stepped),
  );
}

function ask(query: Query): void {
  [kind.value, text.value] = [query.kind, query.text];
  editor.postMessage({ query });
}

kind.onchange = text.oninput = () => {
  editor.postMessage({ query: { kind: kind.value as Query["kind"], text: text.value } });
};
window.onmessage = (event: MessageEvent<Answer>) => {
  show(event.data);
};
editor.postMessage({ ready: true });
