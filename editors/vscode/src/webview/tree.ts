// Draws a derivation so that it fits the panel: from the top down, or else from left to right.

import type { Tree } from "../protocol";
import { element, link } from "./dom";

/** Below this scale the text could not be read, and the tree scrolls. */
const MIN_ZOOM = 0.6;

/** A node shows its category and its features, and its whole head on hover. */
function drawNode({ label, values, features, location, children }: Tree): HTMLElement {
  const name = location
    ? link(label.split("(")[0] ?? label, location)
    : element("span", "word", label);
  if (location) name.title = `${values ?? label} — ${name.title}`;
  if (features) name.append(element("span", "features", features.join(", ")));
  const below = children.length > 0 ? [element("div", "children", ...children.map(drawNode))] : [];
  return element("div", "node", name, ...below);
}

function fit(frame: Element): void {
  const root = frame.firstElementChild as HTMLElement;
  root.style.zoom = "";
  frame.classList.remove("sideways");
  frame.classList.toggle("sideways", frame.scrollWidth > frame.clientWidth);
  if (frame.scrollWidth > frame.clientWidth)
    root.style.zoom = String(Math.max(MIN_ZOOM, frame.clientWidth / (frame.scrollWidth + 1)));
}

/** It hears when a tree is first shown, and when the panel changes its width. */
const observer = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (!target.isConnected) observer.unobserve(target);
    else if (target.nextElementSibling) fit(target.nextElementSibling);
  }
});

export function drawTree(tree: Tree): HTMLElement[] {
  // Fitting changes the height of the frame, so an empty line above it is observed in its place.
  const ruler = element("div", "");
  observer.observe(ruler);
  return [ruler, element("div", "tree", drawNode(tree))];
}
