// All that the package offers.

import { compiler } from "./host.js";

export type * from "./answers.js";
export { DcgenError } from "./compiler.js";
export { Form, type Kind, type Value } from "./form.js";
export { Grammar } from "./grammar.js";
export type * from "./options.js";

/** Lays out the text of a grammar, as `dcgen fmt` does. */
export function formatSource(source: string): string {
  return compiler().send({ formatSource: source }) as string;
}

/** The DCG for the text of an NLTK grammar. */
export function importNltk(source: string): string {
  return compiler().send({ importNltk: source }) as string;
}

/** What a diagnostic's code means, as `dcgen explain` prints it. */
export function explain(code: string): string {
  return compiler().send({ explain: code }) as string;
}
