// Steps through a generation: each descend, goto and reduce with its piece of form, state and rules.

import type { Step, Stepped } from "../protocol";
import { button, editor, element, link, place, prose } from "./dom";
import { drawStates } from "./states";

const MAX_SENTENCES = 8;

export class Stepper {
  private stepped: Stepped | undefined;
  private index = 0;
  private readonly slider = document.createElement("input");
  private readonly counter = element("span", "counter");
  private readonly stage = element("div", "");
  private readonly controls: HTMLElement;

  constructor() {
    const move = (name: string, label: string, by: number): HTMLElement => {
      const made = button(`chip ${name}`, label, () => {
        this.goTo(this.index + by);
      });
      made.title = `${label} (${by < 0 ? "←" : "→"})`;
      return made;
    };
    this.slider.type = "range";
    this.slider.ariaLabel = "Step";
    this.slider.oninput = () => {
      this.goTo(Number(this.slider.value));
    };
    const moves = [move("back", "Back", -1), move("forward", "Next", 1)];
    this.controls = element("div", "controls", ...moves, this.slider, this.counter);
    window.onkeydown = ({ key, target }: KeyboardEvent) => {
      if (target instanceof HTMLInputElement || target instanceof HTMLSelectElement) return;
      if (key === "ArrowLeft" || key === "ArrowRight")
        this.goTo(this.index + (key === "ArrowLeft" ? -1 : 1));
    };
  }

  /** It stays at its step while the grammar changes. */
  show(stepped: Stepped | undefined): HTMLElement[] {
    const index = stepped?.form === this.stepped?.form ? this.index : 0;
    this.stepped = stepped;
    this.slider.max = String((stepped?.steps.length ?? 1) - 1);
    this.goTo(index);
    if (!stepped) return [];
    const { steps, error, found_by, why_not, notes } = stepped;
    const problems = [error, why_not && `No sentence: ${why_not.message}`];
    const remarks = [found_by && `The sentences are found by ${found_by}.`, ...notes];
    const paragraphs = (kind: string, texts: (string | undefined)[]): HTMLElement[] =>
      texts.flatMap((text) => (text ? [element("p", kind, ...prose(text))] : []));
    return [
      ...paragraphs("problem", problems),
      ...(steps.length > 0 ? [this.controls, this.stage] : []),
      ...paragraphs("note", remarks),
    ];
  }

  private goTo(wanted: number): void {
    const steps = this.stepped?.steps ?? [];
    this.index = Math.max(0, Math.min(wanted, steps.length - 1));
    const step = steps[this.index];
    editor.postMessage({ light: step?.rules ?? [] });
    if (!this.stepped || !step) return;
    const { form, states, sentences } = this.stepped;
    this.slider.value = String(this.index);
    this.counter.textContent = `${String(this.index + 1)} of ${String(steps.length)}`;
    const ends = this.index === steps.length - 1 ? sentences.slice(0, MAX_SENTENCES) : [];
    this.stage.replaceChildren(
      drawForm(form, step),
      element("p", "step", element("strong", "", step.kind), " ", ...describe(step)),
      ...ends.map((sentence) => element("p", "filled", sentence)),
      drawStates(step, steps.slice(0, this.index), states),
      drawItems(step, states.find((it) => it.number === (step.to ?? step.state))?.items.length),
      drawRules(step),
    );
  }
}

function drawForm(form: string, { part }: Step): HTMLElement {
  const characters = Array.from(form);
  const slice = (start?: number, end?: number): string => characters.slice(start, end).join("");
  if (!part) return element("p", "form", form);
  const piece = element("mark", "", slice(part.start, part.end));
  return element("p", "form", slice(0, part.start), piece, slice(part.end));
}

function describe({ kind, state, to, label, outcome, items }: Step): (Node | string)[] {
  const rule = items.find((item) => item.reduces)?.rule;
  const [code, own] = [element("code", "", rule ? rule : label), `state ${String(state)}`];
  const end = to === null ? ": the table has no entry." : `, to state ${String(to)}.`;
  if (kind === "descend") return [`from ${own} into `, code, end];
  if (kind === "goto") return [`from ${own}, with `, label ? code : "nothing", ` found${end}`];
  if (outcome === "fails") return [`in ${own} by `, code, " fails on its features or goals."];
  return [`in ${own} by `, code, outcome ? ", which no sentence uses." : "."];
}

/** The step has only the first items of its state, which has `count`. */
function drawItems({ state, to, items }: Step, count = 0): HTMLElement {
  const lines = items.map(({ text, members, reduces }) => {
    const others = members ? [element("span", "note", `   for ${members}`)] : [];
    return element("div", reduces ? "lit" : "", text, ...others);
  });
  const more = count > items.length ? [`and ${String(count - items.length)} more`] : [];
  const title = element("strong", "", `State ${String(to ?? state)}`);
  return element("div", "items", title, ...lines, ...more);
}

function drawRules({ rules }: Step): HTMLElement {
  const links = rules.map((it) => link(place(it), it));
  return element("p", "note", ...(links.length > 0 ? ["Rules:", ...links] : []));
}
