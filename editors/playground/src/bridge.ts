// Stands in for VS Code towards the panel's script, which the build takes as it is.

import type { Answer, PanelMessage } from "../../vscode/src/protocol";

let listener: ((message: PanelMessage) => void) | undefined;

export function acquireVsCodeApi(): { postMessage(message: PanelMessage): void } {
  return { postMessage: (message) => listener?.(message) };
}

export function listenToPanel(own: (message: PanelMessage) => void): void {
  listener = own;
}

export function showInPanel(answer: Answer): void {
  window.dispatchEvent(new MessageEvent("message", { data: answer }));
}

// The panel shows any message that the window gets, and another page could send one.
window.addEventListener(
  "message",
  (event) => {
    if (event.isTrusted) event.stopImmediatePropagation();
  },
  { capture: true },
);
