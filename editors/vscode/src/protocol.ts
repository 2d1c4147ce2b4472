// The results of the server's commands, and the messages between the panel and the extension.

import type { Location, Range } from "vscode-languageclient";

export interface Tree {
  label: string;
  /** The head with the values that it has in this derivation. */
  values?: string;
  features?: string[];
  location?: Location;
  word?: boolean;
  children: Tree[];
}

export interface Generated {
  form: string;
  sentences: string[];
  /** If they are ranked: why the best beats each other one. Its own is about the second. */
  reasons?: string[];
  trees: Tree[];
  /** Whether the leaves of a tree are parts of a text, and no words. */
  characters?: boolean;
  notes: string[];
  whyNot?: { message: string; part: string; related: { message: string; location: Location }[] };
  error?: string;
}

export interface Parsed {
  sentence: string;
  forms: string[];
  notes: string[];
  error?: string;
}

export interface Step {
  kind: "descend" | "goto" | "reduce";
  state: number;
  to: number | null;
  label: string;
  outcome: string | null;
  /** In characters of the form. */
  part: { start: number; end: number } | null;
  rules: Location[];
  items: { text: string; rule: string; members: string | null; reduces: boolean }[];
}

export interface State {
  number: number;
  reductive: boolean;
  items: string[];
  descend: { form: string; to: number }[];
  goto: { found: string; to: number }[];
}

export interface Stepped {
  form: string;
  sentences: string[];
  steps: Step[];
  states: State[];
  notes: string[];
  found_by?: string;
  why_not?: { message: string };
  error?: string;
}

export interface Sampled {
  pairs: { form: string; sentence: string }[];
  notes: string[];
}

export interface Completed {
  next: string[];
}

export interface Example {
  label: string;
  range: Range;
  passed: boolean;
  message: string;
  form?: string | null;
  sentence?: string | null;
}

export interface Examples {
  examples: Example[];
}

/** The examples of a file, as the last analysis has found them. */
export interface Tested extends Examples {
  uri: string;
}

export interface Shown {
  uri: string;
  text: string;
}

export interface Query {
  kind: "form" | "sentence" | "steps";
  text: string;
}

export interface Answer {
  grammar: string;
  query: Query;
  /** Whether the query came from the editor, so that the panel has to show it. */
  isNewQuery: boolean;
  /** Whether the user has just opened the panel, and so wants to type in it. */
  takesFocus: boolean;
  problems: string[];
  /** The grammar's examples as queries, while there is no other. */
  examples: Query[];
  forms: Generated[];
  /** The ways to fill the holes of the query. */
  filled?: Sampled;
  /** Each word may follow the stem. */
  next?: { stem: string; words: string[] };
  /** The form so far, each time with one more name. */
  nextForms?: string[];
  stepped?: Stepped;
}

/** The result of a command that writes examples. The server has applied its edit. */
export interface Written {
  notes: string[];
}

export type PanelMessage =
  | { ready: true }
  | { query: Query }
  | { reveal: Location }
  | { light: Location[] }
  | { prefer: { form: string; sentence: string } };
