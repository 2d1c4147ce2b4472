// The server's hover and completion in the editor. Grammar text only ever goes into text nodes.

import * as complete from "@codemirror/autocomplete";
import type { EditorState, Extension } from "@codemirror/state";
import { activateHover, type EditorView, hoverTooltip, keymap } from "@codemirror/view";
import type * as lsp from "vscode-languageserver-types";
import { element, prose } from "../../vscode/src/webview/dom";
import { positionOf, spanOf } from "./places";

/** There is no result if the request has failed, or the text has changed meanwhile. */
export type Ask = <Result>(request: object) => Promise<Result | null>;

/** The icons for the protocol's kinds of item. */
const ICONS: Record<number, string> = {
  1: "text",
  3: "function",
  6: "variable",
  7: "class",
  14: "keyword",
  20: "enum",
  21: "constant",
};

export function help(uri: string, ask: Ask): Extension {
  const place = (state: EditorState, offset: number): object => ({
    textDocument: { uri },
    position: positionOf(state.doc, offset),
  });

  const hover = hoverTooltip(
    async ({ state }, offset) => {
      const found = await ask<lsp.Hover>({ hover: place(state, offset) });
      if (!found) return null;
      const { from, to } = found.range
        ? spanOf(state.doc, found.range)
        : { from: offset, to: offset };
      const dom = draw((found.contents as lsp.MarkupContent).value);
      return { pos: from, end: to, create: () => ({ dom }) };
    },
    { hideOnChange: true },
  );
  const hoverAtCursor = (view: EditorView): boolean => {
    activateHover(view, view.state.selection.main.head, 1, { until: (it) => !!it.selection });
    return true;
  };

  const candidates: complete.CompletionSource = async (context) => {
    if (!context.explicit && !context.matchBefore(/[\p{L}\p{N}_@]/u)) return null;
    const found = await ask<lsp.CompletionList>({ completion: place(context.state, context.pos) });
    const first = found?.items[0]?.textEdit as lsp.TextEdit | undefined;
    if (!found || !first) return null;
    return { from: spanOf(context.state.doc, first.range).from, options: found.items.map(option) };
  };

  return [
    hover,
    keymap.of([{ key: "F1", run: hoverAtCursor }]),
    complete.autocompletion({ override: [candidates] }),
  ];
}

function option({
  label,
  filterText,
  detail,
  kind,
  textEdit,
}: lsp.CompletionItem): complete.Completion {
  // CodeMirror's snippets have the protocol's fields, but escape only braces.
  const template = (textEdit?.newText ?? label).replace(/\\([\\$])/g, "$1");
  const type = kind && ICONS[kind];
  return complete.snippetCompletion(template, {
    label: filterText ?? label,
    displayLabel: label,
    detail,
    type,
  });
}

/** The server's Markdown has only fenced code, and paragraphs in which every sign is escaped. */
function draw(markdown: string): HTMLElement {
  const blocks = markdown.matchAll(/^(`{3,})dcg\n([^]*?)\n\1$|^.+$/gm);
  const drawn = Array.from(blocks, ([line, , code]) =>
    code === undefined
      ? element("p", "", ...prose(line.replace(/\\(.)/g, "$1")))
      : element("pre", "", code),
  );
  return element("div", "description", ...drawn);
}
