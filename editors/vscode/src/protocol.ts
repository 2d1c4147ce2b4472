// The results of the server's commands, and the messages between the panel and the extension.

import type { Location, Range } from "vscode-languageclient";

export interface Tree {
  label: string;
  location?: Location;
  word?: boolean;
  children: Tree[];
}

export interface Generated {
  form: string;
  sentences: string[];
  trees: Tree[];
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

export interface Examples {
  examples: { label: string; range: Range; passed: boolean; message: string }[];
}

export interface Shown {
  uri: string;
  text: string;
}

export interface Query {
  kind: "form" | "sentence";
  text: string;
}

export interface Answer {
  grammar: string;
  query: Query;
  /** Whether the query came from the editor, so that the panel has to show it. */
  isNewQuery: boolean;
  problems: string[];
  forms: Generated[];
}

export type PanelMessage = { ready: true } | { query: Query } | { reveal: Location };
