// What a grammar answers with. Each answer is the JSON that the command prints, with its caveats.

export interface Answer {
  /** Why results may be missing. If it is empty, there are no others. */
  caveats: string[];
  /** What the search has left out, other layouts of the same text included. */
  notes: string[];
}

/** Both count from 1, and the column counts characters. */
export interface Point {
  line: number;
  column: number;
}

export interface Place {
  file: string;
  start: Point;
  end: Point;
}

export interface Remark {
  message: string;
  location: Place;
}

/** A derivation. A rule has its head as label, and its place. A word has no place. */
export interface Tree {
  label: string;
  /** The head with the values that it has in this derivation. */
  values?: string;
  features?: string[];
  location?: Place;
  word?: true;
  children: Tree[];
}

export interface WhyNot {
  message: string;
  /** The part of the form that fails. */
  part: string;
  help: string | null;
  related: Remark[];
}

export interface Generated extends Answer {
  form: string;
  /** In the same order on every run. With trees, a sentence comes once for each of its trees. */
  sentences: string[];
  /** If the best were asked for. Each is a logarithm, and higher is better. */
  scores?: number[];
  trees?: Tree[];
  words?: string[][];
  why_not?: WhyNot;
}

export interface Parsed extends Answer {
  sentence: string;
  /** In Prolog's syntax. `Grammar.form` reads one, so that it can be taken apart. */
  forms: string[];
  scores?: number[];
  trees?: Tree[];
  /** Why there is no form. */
  error?: string;
}

export interface Paraphrases extends Answer {
  sentences: string[];
  scores?: number[];
  /** The answer for each form on its own. */
  generated: Omit<Generated, "caveats">[];
  /** Why the sentence has no form. */
  error?: string;
}

export interface Completion extends Answer {
  words: string;
  /** Each leads to some whole sentence. */
  next: string[];
  /** Why there is no next word, if that is certain. */
  reason?: string;
  may_end: boolean;
}

export interface Pair {
  form: string;
  sentence: string;
}

export interface Samples extends Answer {
  pairs: Pair[];
}

export interface Counted extends Answer {
  count: bigint;
}

export interface Batch {
  /** A list for each input. */
  results: string[][];
  /** Each has the index of its input. Those of the grammar itself come with the first. */
  caveats: { index: number; message: string }[];
}

/** A stage of the compilation. Each has further fields of its own. */
export interface Shown extends Record<string, unknown> {
  text: string;
  /** For Graphviz. Only the two automata have it. */
  dot: string | null;
  is_partial: boolean;
  caveats: string[];
}

export interface Diagnostic extends Remark {
  code: string;
  severity: "error" | "warning" | "info" | "hint";
  label: string;
  related: Remark[];
  notes: string[];
  help: string | null;
  fixes: { title: string; location: Place; replacement: string }[];
}

export interface Tested {
  passed: number;
  failures: Diagnostic[];
  /** Those that no example reaches. */
  unused_rules: Place[];
  caveats: string[];
}
