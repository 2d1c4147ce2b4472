// The Generate panel's own script.

import type { Answer, Generated, Query, Sampled } from "../protocol";
import { button, editor, element, link, place, prose } from "./dom";
import { Stepper } from "./stepper";
import { drawTree, withTexts } from "./tree";

const MAX_WORDS = 40;
const stepper = new Stepper();
const kind = document.getElementById("kind") as HTMLSelectElement;
const text = document.getElementById("text") as HTMLInputElement;
const results = document.getElementById("results") as HTMLElement;
/** Whether the user has opened or closed a sentence. Each edit of the grammar draws them anew. */
const toggled = new Map<string, boolean>();

/** The best is open, and shows its tree. Each other one can be made the best. */
function drawSentence(result: Generated, sentence: string, rank: number): HTMLElement {
  const summary = element("summary", "sentence", sentence);
  const details = element("details", "", summary);
  const reason = result.reasons?.[rank];
  if (reason) summary.title = reason.replaceAll("`", "");
  if (reason && rank > 0) {
    const prefer = button("chip prefer", "Prefer this sentence", () => {
      editor.postMessage({ prefer: { form: result.form, sentence } });
    });
    prefer.title = "Write it into the grammar as an %@example";
    summary.append(prefer);
    // A tooltip is out of a keyboard's reach.
    details.append(element("p", "note reason", ...prose(reason)));
  }
  const tree = result.trees[rank];
  if (tree) details.append(...drawTree(result.characters ? withTexts(tree) : tree));
  const key = JSON.stringify([result.form, sentence]);
  details.toggleAttribute("open", toggled.get(key) ?? rank === 0);
  summary.onclick = ({ target }) => {
    if (target === summary) toggled.set(key, !details.hasAttribute("open"));
  };
  return details;
}

function drawForm(result: Generated, showsForm: boolean): HTMLElement {
  const section = element("section", "");
  if (showsForm) section.append(element("h2", "", element("code", "", result.form)));
  if (result.error) section.append(element("p", "problem", ...prose(result.error)));
  if (result.whyNot) {
    const { message, related } = result.whyNot;
    const places = related.map((it) =>
      element("li", "", link(place(it.location), it.location), " ", ...prose(it.message)),
    );
    section.append(
      element("p", "problem", element("strong", "", "No sentence: "), ...prose(message)),
      element("ul", "", ...places),
    );
  }
  section.append(...result.sentences.map((sentence, rank) => drawSentence(result, sentence, rank)));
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

/** Buttons after a title, each of which puts a query. */
function drawOffers(title: string, className: string, offers: [string, Query][]): HTMLElement[] {
  const chips = offers.slice(0, MAX_WORDS).map(([label, query]) =>
    button(`chip ${className}`, label, () => {
      ask(query);
      text.focus();
    }),
  );
  const more = offers.length > MAX_WORDS ? [`and ${String(offers.length - MAX_WORDS)} more`] : [];
  return offers.length > 0 ? [element("p", "note words", title, ...chips, ...more)] : [];
}

/** The words or the names that can come next. */
function nextOffers({ query, next, nextForms }: Answer): [string, Query][] {
  if (next) return next.words.map((word) => [word, { ...query, text: `${next.stem}${word} ` }]);
  const lastName = /('[^']*'|[^\s(,[|]+)\(?$/;
  return (nextForms ?? []).map((form) => [
    lastName.exec(form)?.[0] ?? form,
    { ...query, text: form },
  ]);
}

const HINTS = {
  form: "Type a form, in which _ is a hole",
  sentence: "Type a sentence, in which _ is any word and ... any words",
  steps: "Type a form to step through",
};

function show(answer: Answer): void {
  const { grammar, query, isNewQuery, problems, forms, filled, examples, stepped } = answer;
  if (isNewQuery) [kind.value, text.value] = [query.kind, query.text];
  if (answer.takesFocus) text.focus();
  const steps = (example: Query): Query =>
    query.kind === "steps" && example.kind === "form" ? { ...example, kind: "steps" } : example;
  const hint = query.text.trim() === "" ? `${HINTS[query.kind]}, for ${grammar}.` : grammar;
  results.replaceChildren(
    element("p", "note", hint),
    ...drawOffers(
      "Examples:",
      "example",
      examples.map((it) => [it.text, steps(it)]),
    ),
    ...drawOffers("Next:", "next", nextOffers(answer)),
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
