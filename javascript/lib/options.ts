// What a question can say beside its input. The names are those of the commands' flags.

import type { Value } from "./form.js";

export interface GrammarOptions {
  /** This and the next three each take the place of the pragma of their name. */
  start?: string;
  direction?: "parse" | "generate";
  terminals?: string;
  unordered?: string;
  /** Keep only the derivations whose form is the input itself, and not a more general one. */
  exact?: boolean;
  /** Put a space at each gap that may have one, in a text of characters. */
  spaced?: boolean;
  /** The most results of one question. The default is 1000. */
  limit?: number;
  maxSteps?: number;
  /** In bytes. */
  maxMemory?: number;
  /** Texts with sentences to imitate, each like a file for `--like`. */
  like?: string[];
  /** Folders in which `library(NAME)` is looked for. */
  library?: string[];
}

export interface SourceOptions extends GrammarOptions {
  /** The texts of the files that the grammar loads, by their paths. */
  files?: Record<string, string>;
}

export interface Writing {
  /** Write ordinary text: a capital at the start, and no space before punctuation. */
  text?: boolean;
}

export interface Reading {
  /** Split the sentence at white space, and do nothing else to it. */
  tokens?: boolean;
}

export interface GenerateOptions extends Writing {
  trees?: boolean;
  /** Give each sentence as a list of words too. */
  wordLists?: boolean;
  /** If there is no sentence, find out why. It is on unless it is `false`. */
  whyNot?: boolean;
}

export interface ParseOptions extends Reading {
  trees?: boolean;
  /** Give only so many forms, the likeliest first. */
  best?: number;
}

export interface Pattern extends Reading {
  /** Each variable in it is a hole. */
  form?: Value;
  /** In it, `_` is any word and `...` any words. */
  sentence?: string;
  minLength?: number;
  maxLength?: number;
}

export interface DrawOptions extends Pattern, Writing {
  seed?: number;
  /** Give each derivation the same chance. It needs `maxLength`. */
  uniform?: boolean;
}

export interface SampleOptions extends DrawOptions {
  /** The line of a rule that each pair must use, or `FILE:LINE`. */
  rule?: number | string;
  random?: boolean;
  /** Draw each pair independently, so that it may come again. */
  repeats?: boolean;
  /** A small set of pairs that uses every rule. */
  cover?: boolean;
  /** Without it, there are 20 pairs at random or for a rule, and else as many as the limit allows. */
  limit?: number;
}

export type Stage = "normal" | "inverted" | "states" | "tables" | "parser";
