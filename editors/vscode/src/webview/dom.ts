// What the panel's parts share. Grammar text only ever goes into text nodes.

import type { Location } from "vscode-languageclient";
import type { PanelMessage } from "../protocol";

declare function acquireVsCodeApi(): { postMessage(message: PanelMessage): void };

export const editor = acquireVsCodeApi();

export function element(
  tag: string,
  className: string,
  ...content: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

/** As in `words.dcg:3`. */
export function place({ uri, range }: Location): string {
  const file = decodeURIComponent(uri.slice(uri.lastIndexOf("/") + 1));
  return `${file}:${String(range.start.line + 1)}`;
}

export function link(label: string, location: Location): HTMLElement {
  const made = button("rule", label, () => {
    editor.postMessage({ reveal: location });
  });
  made.title = `Go to ${place(location)}`;
  return made;
}

/** The server marks terms with back quotes. */
export function prose(message: string): (Node | string)[] {
  return message
    .split("`")
    .map((part, index) => (index % 2 === 1 ? element("code", "", part) : part));
}

export function button(className: string, label: string, onClick: () => void): HTMLElement {
  const made = element("button", className, label);
  made.onclick = onClick;
  return made;
}
