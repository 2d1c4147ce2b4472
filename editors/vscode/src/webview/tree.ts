// Draws a derivation so that it fits the panel: from the top down, or else from left to right.

import type { Tree } from "../protocol";
import { element, link } from "./dom";

/** Below this scale the text could not be read, and the tree scrolls. */
const MIN_ZOOM = 0.6;

function textOf({ label, children }: Tree): string {
  return children.length === 0 ? label : children.map(textOf).join("");
}

/** The same tree with one leaf for each stretch of characters. */
export function withTexts(tree: Tree): Tree {
  const isLeaf = (it: Tree): boolean => !it.location && !it.values && it.children.length === 0;
  const children: Tree[] = [];
  for (const child of tree.children.map(withTexts)) {
    const last = children.at(-1);
    if (last && isLeaf(last) && isLeaf(child)) last.label += child.label;
    else children.push(child);
  }
  return { ...tree, children };
}

/** A library's category has no place, and how it reads its text is of no interest here. */
function drawLibraryCall(tree: Tree, call: string): HTMLElement {
  const text = textOf(tree);
  const word = element("div", "node", element("span", "word", text));
  const below = text === "" ? [] : [element("div", "children", word)];
  return element("div", "node", element("span", "call", call), ...below);
}

/** A node shows its category and its features, and its whole head on hover. */
function drawNode(tree: Tree): HTMLElement {
  const { label, values, features, location, children } = tree;
  if (!location && values) return drawLibraryCall(tree, values);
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
