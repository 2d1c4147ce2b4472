// Draws a step's state between those that have led to it and those that it leads to.

import type { State, Step } from "../protocol";

const MAX_BEFORE = 3;
const MAX_AFTER = 5;
const MAX_LABEL = 20;
const [WIDTH, ROW, RADIUS] = [440, 40, 15];
const [LEFT, MIDDLE, RIGHT] = [20, 190, WIDTH - 20];

interface Edge {
  kind: "descend" | "goto";
  label: string;
  /** The state at its other end. */
  state: number;
  isLit?: boolean;
}

type Attributes = Record<string, string | number>;

function shape(tag: string, attributes: Attributes, ...content: (Node | string)[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...content);
  return made;
}

/** The first edges to distinct states. */
function distinct(edges: Edge[], most: number): Edge[] {
  const isFirst = (edge: Edge, index: number): boolean =>
    edges.findIndex((it) => it.state === edge.state && it.kind === edge.kind) === index;
  return edges.filter(isFirst).slice(0, most);
}

function edgesAround(step: Step, earlier: Step[], state: State | undefined): [Edge[], Edge[]] {
  const before = earlier.flatMap(({ kind, label, state, to }) =>
    kind !== "reduce" && to === step.state ? [{ kind, label, state }] : [],
  );
  const taken: Edge[] =
    step.kind === "reduce" || step.to === null
      ? []
      : [{ kind: step.kind, label: step.label, state: step.to, isLit: true }];
  const others: Edge[] = [
    ...(state?.goto ?? []).map((it): Edge => ({ kind: "goto", label: it.found, state: it.to })),
    ...(state?.descend ?? [])
      .slice(0, 10 * MAX_AFTER)
      .map((it): Edge => ({ kind: "descend", label: it.form, state: it.to })),
  ];
  return [distinct(before.reverse(), MAX_BEFORE), distinct([...taken, ...others], MAX_AFTER)];
}

function drawNode(x: number, y: number, number: number, isLit: boolean, states: State[]): Node {
  const isReductive = states.some((it) => it.number === number && it.reductive);
  const ring = isReductive ? [shape("circle", { cx: x, cy: y, r: RADIUS - 3 })] : [];
  return shape(
    "g",
    { class: isLit ? "state lit" : "state" },
    shape("circle", { cx: x, cy: y, r: RADIUS }),
    ...ring,
    shape("text", { x, y }, String(number)),
  );
}

/** It runs level, with its label, on the side away from the middle. */
function drawEdge({ kind, label, isLit }: Edge, y: number, centre: number, isOut: boolean): Node {
  const [start, end] = isOut ? [MIDDLE + RADIUS, RIGHT - RADIUS] : [LEFT + RADIUS, MIDDLE - RADIUS];
  const [bend, from, to] = isOut ? [start + 40, centre, y] : [end - 30, y, centre];
  const points = isOut
    ? [start, from, bend, to, end, to]
    : [start, from, bend, from, end - 8, to, end, to];
  const short = label.length > MAX_LABEL ? `${label.slice(0, MAX_LABEL - 1)}…` : label;
  return shape(
    "g",
    { class: `edge ${kind}${isLit ? " lit" : ""}` },
    shape("title", {}, `${kind} ${label}`),
    shape("polyline", { points: points.join(" ") }),
    shape("polygon", { points: [end, to, end - 7, to - 4, end - 7, to + 4].join(" ") }),
    shape("text", { x: isOut ? bend + 4 : start + 4, y: y - 6 }, short),
  );
}

export function drawStates(step: Step, earlier: Step[], states: State[]): SVGElement {
  const own = states.find((it) => it.number === step.state);
  const [before, after] = edgesAround(step, earlier, own);
  const height = Math.max(before.length, after.length, 2) * ROW;
  const side = (edges: Edge[], isOut: boolean): Node[] =>
    edges.flatMap((edge, row) => {
      const y = height / 2 + (row - (edges.length - 1) / 2) * ROW;
      const node = drawNode(isOut ? RIGHT : LEFT, y, edge.state, edge.isLit === true, states);
      return [drawEdge(edge, y, height / 2, isOut), node];
    });
  return shape(
    "svg",
    { class: "states", viewBox: `0 0 ${String(WIDTH)} ${String(height)}`, role: "img" },
    shape(
      "title",
      {},
      "The states around this step. A goto is dashed, and a state that reduces has a ring.",
    ),
    ...side(before, false),
    ...side(after, true),
    drawNode(MIDDLE, height / 2, step.state, true, states),
  );
}
