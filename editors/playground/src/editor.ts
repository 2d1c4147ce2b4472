// The code editor, with a button for each file and the list of diagnostics below it.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic as Mark, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import type { Diagnostic, Location, WorkspaceEdit } from "vscode-languageserver-types";
import { button, element, link, place, prose } from "../../vscode/src/webview/dom";
import { type Ask, help } from "./help";
import { language } from "./language";
import { byId } from "./page";
import { spanOf, uriOf } from "./places";
import type { File } from "./work";

/** By the URI of their file. */
export type Diagnostics = Record<string, Diagnostic[] | undefined>;

const SEVERITIES = ["error", "warning", "info", "hint"] as const;

const setLit = StateEffect.define<DecorationSet>();
/** The rules of the stepper's step. */
const lit = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, { effects, changes }) =>
    effects.find((it) => it.is(setLit))?.value ?? marks.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view = new EditorView({ parent: byId("editor") });
  /** By the name of their file. */
  private states = new Map<string, EditorState>();
  private shown = "";
  private diagnostics: Diagnostics = {};

  constructor(
    private readonly ask: Ask,
    private readonly onEdit: () => void,
  ) {
    // The stepper takes the arrow keys that reach the window.
    this.view.dom.addEventListener("keydown", (event) => {
      event.stopPropagation();
    });
  }

  files(): File[] {
    return Array.from(this.states, ([name, state]) => ({ name, text: state.doc.toString() }));
  }

  open(files: File[]): void {
    this.states = new Map(files.map((file) => [file.name, this.createState(file)]));
    const tabs = Array.from(this.states.keys(), (name) =>
      button("chip", name, () => {
        this.show(name);
      }),
    );
    byId("files").replaceChildren(...(tabs.length > 1 ? tabs : []));
    this.show(files[0]?.name ?? "");
    this.report({});
  }

  report(diagnostics: Diagnostics): void {
    this.diagnostics = diagnostics;
    this.mark();
    const rows = Object.entries(diagnostics).flatMap(([uri, found = []]) =>
      found.filter((it) => severityOf(it) !== "hint").map((it) => drawDiagnostic(uri, it)),
    );
    byId("problems").replaceChildren(...rows);
  }

  /** Tells whether the place is in one of the files. */
  reveal({ uri, range }: Location): boolean {
    if (!this.showUri(uri)) return false;
    const { from, to } = spanOf(this.view.state.doc, range);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
    return true;
  }

  light(rules: Location[]): void {
    const own = rules.filter(({ uri }) => uri === uriOf(this.shown));
    const spans = own.map(({ range }) => spanOf(this.view.state.doc, range));
    const marks = spans
      .filter(({ from, to }) => from < to)
      .map(({ from, to }) => Decoration.mark({ class: "lit" }).range(from, to));
    // While the user types, the text must stay where it is.
    const last = this.view.hasFocus ? [] : spans.slice(-1);
    const scrolls = last.map(({ from }) => EditorView.scrollIntoView(from));
    this.view.dispatch({ effects: [setLit.of(Decoration.set(marks, true)), ...scrolls] });
  }

  apply({ changes = {} }: WorkspaceEdit): void {
    for (const [uri, edits] of Object.entries(changes)) {
      if (!this.showUri(uri)) continue;
      const { doc } = this.view.state;
      this.view.dispatch({
        changes: edits.map(({ range, newText }) => ({ ...spanOf(doc, range), insert: newText })),
      });
    }
  }

  private createState({ name, text }: File): EditorState {
    const follow = EditorView.updateListener.of(({ state, docChanged }) => {
      if (!docChanged) return;
      this.states.set(name, state);
      this.onEdit();
    });
    const extensions = [
      lineNumbers(),
      history(),
      bracketMatching(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": name }),
      help(uriOf(name), this.ask),
      // Tab is left out, so that it leads on to the panel.
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      language,
      lit,
      follow,
    ];
    return EditorState.create({ doc: text, extensions });
  }

  private showUri(uri: string): boolean {
    const name = Array.from(this.states.keys()).find((it) => uriOf(it) === uri);
    if (name !== undefined && name !== this.shown) this.show(name);
    return name !== undefined;
  }

  private show(name: string): void {
    const state = this.states.get(name);
    if (!state) return;
    this.shown = name;
    this.view.setState(state);
    for (const tab of Array.from(byId("files").children))
      tab.ariaPressed = String(tab.textContent === name);
    this.mark();
  }

  private mark(): void {
    const { state } = this.view;
    const marks = (this.diagnostics[uriOf(this.shown)] ?? []).map((it): Mark => ({
      ...spanOf(state.doc, it.range),
      severity: severityOf(it),
      message: it.message,
      renderMessage: () => element("span", "", ...prose(it.message)),
    }));
    this.view.dispatch(setDiagnostics(state, marks));
  }
}

function severityOf({ severity = 1 }: Diagnostic): Mark["severity"] {
  return SEVERITIES[severity - 1] ?? "error";
}

function drawDiagnostic(uri: string, diagnostic: Diagnostic): HTMLElement {
  const location = { uri, range: diagnostic.range };
  const severity = severityOf(diagnostic);
  const label = element("strong", severity, `${severity}: `);
  return element("li", "", link(place(location), location), label, ...prose(diagnostic.message));
}
