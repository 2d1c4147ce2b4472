// The Generate panel's own script. Grammar text only ever goes into text nodes.

import type { Location } from "vscode-languageclient";
import type { Answer, Generated, PanelMessage, Query, Tree } from "../protocol";

declare function acquireVsCodeApi(): { postMessage(message: PanelMessage): void };

const editor = acquireVsCodeApi();
const kind = document.getElementById("kind") as HTMLSelectElement;
const text = document.getElementById("text") as HTMLInputElement;
const results = document.getElementById("results") as HTMLElement;

function element(tag: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

function link(label: string, location: Location): HTMLElement {
  const button = element("button", "rule", label);
  button.title = `Go to line ${String(location.range.start.line + 1)}`;
  button.onclick = () => {
    editor.postMessage({ reveal: location });
  };
  return button;
}

/** The server marks terms with back quotes. */
function prose(message: string): (Node | string)[] {
  return message
    .split("`")
    .map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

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
  return section;
}

function show({ grammar, query, isNewQuery, problems, forms }: Answer): void {
  if (isNewQuery) [kind.value, text.value] = [query.kind, query.text];
  text.placeholder = kind.value === "form" ? "sleep(john)" : "John sleeps";
  const hint = query.text.trim() === "" ? `Type a ${query.kind} for ${grammar}.` : grammar;
  results.replaceChildren(
    element("p", "note", hint),
    ...problems.map((problem) => element("p", "problem", ...prose(problem))),
    ...forms.map((form) => drawForm(form, query.kind === "sentence")),
  );
}

kind.onchange = text.oninput = () => {
  editor.postMessage({ query: { kind: kind.value as Query["kind"], text: text.value } });
};
window.onmessage = (event: MessageEvent<Answer>) => {
  show(event.data);
};
editor.postMessage({ ready: true });
