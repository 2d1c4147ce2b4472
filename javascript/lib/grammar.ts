// A compiled grammar, and its questions.

import type * as answers from "./answers.js";
import { type Compiler, DcgenError } from "./compiler.js";
import { Form, type Value } from "./form.js";
import { compiler, type File, host } from "./host.js";
import type * as options from "./options.js";

/** Each batch of draws prepares the grammar anew, so batches double up to this size. */
const LARGEST_BATCH = 1024;

/** All that a grammar is made from. It is kept, to load the grammar again after a trap. */
interface Recipe {
  path: string;
  files: [path: string, file: File][];
  libraries: string[];
  options: object;
}

/** A grammar's place in the memory of a compiler. */
interface Slot {
  id: number;
  holder?: Compiler;
}

let lastId = 0;
const collected = new FinalizationRegistry(release);

function release(slot: Slot): void {
  if (slot.holder && !slot.holder.isBroken) slot.holder.send({ free: slot.id });
  slot.holder = undefined;
}

/** Wherever a form is asked for, a string is Prolog text, and any other value is given to `Form`. */
export class Grammar {
  readonly #slot: Slot = { id: ++lastId };
  readonly #recipe: Recipe;

  /** `read` is asked for each file that the grammar loads and the recipe lacks. */
  private constructor(recipe: Recipe, read: (path: string) => File) {
    this.#recipe = recipe;
    for (let wanted = this.#load(); wanted.length > 0; wanted = this.#load())
      recipe.files.push(...wanted.map((path): [string, File] => [path, read(path)]));
    collected.register(this, this.#slot);
  }

  /** Reads a grammar from its text. It can load only `files` and the built-in libraries. */
  static fromSource(source: string, given: options.SourceOptions = {}): Grammar {
    const { files, ...rest } = given;
    const recipe = recipeFor("grammar", rest);
    for (const [path, text] of Object.entries({ ...files, [recipe.path]: source }))
      recipe.files.push([path, { text }]);
    return new Grammar(recipe, () => "missing");
  }

  /** Reads a file and those that it loads. A browser cannot. */
  static fromFile(path: string | URL, given: options.GrammarOptions = {}): Grammar {
    return new Grammar(recipeFor(host.pathOf(path), given), (name) => host.readFile(name));
  }

  /** Reads a form, with the grammar's operators. */
  form(text: string): Form {
    return Form.written(this.#ask({ form: text }) as string);
  }

  /** The distinct sentences of a form. */
  generate(form: Value, given: options.GenerateOptions = {}): answers.Generated {
    return this.#ask({ generate: [input(form), { whyNot: true, ...given }] }) as answers.Generated;
  }

  /** So many of the best sentences of a form, in order, with their scores. */
  best(form: Value, given: options.GenerateOptions & { limit?: number } = {}): answers.Generated {
    const { limit = 1, ...rest } = given;
    if (limit < 1) throw new DcgenError(`limit must be at least 1, not ${String(limit)}`);
    const request = { ...rest, best: limit };
    return this.generate(form, request);
  }

  /** The sentences of each form. It is far quicker than a call for each. */
  generateMany(forms: Iterable<Value>, given: options.Writing = {}): answers.Batch {
    return this.#batch({ generateMany: [Array.from(forms, input), given] });
  }

  /** The number of derivations of a form. It throws if a limit stops the count. */
  count(form: Value): answers.Counted {
    return counted(this.#ask({ generate: [input(form), { count: true }] }));
  }

  /** The distinct forms of a sentence, which may be ordinary text. */
  parse(sentence: string | Uint8Array, given: options.ParseOptions = {}): answers.Parsed {
    return this.#ask({ parse: [characters(sentence), given] }) as answers.Parsed;
  }

  /** The forms of each sentence. */
  parseMany(sentences: Iterable<string | Uint8Array>, given: options.Reading = {}): answers.Batch {
    return this.#batch({ parseMany: [Array.from(sentences, characters), given] });
  }

  /** The number of parses of a sentence. It throws if a limit stops the count. */
  countParses(sentence: string | Uint8Array, given: options.Reading = {}): answers.Counted {
    return counted(this.#ask({ parse: [characters(sentence), { ...given, count: true }] }));
  }

  /** The distinct sentences of all forms of a sentence. With `to`, they are that grammar's. */
  paraphrase(
    sentence: string | Uint8Array,
    given: options.Reading & options.Writing & { to?: Grammar; best?: number } = {},
  ): answers.Paraphrases {
    const { to = this, ...rest } = given;
    const paraphrase = [characters(sentence), to.#loadedId(), { whyNot: true, ...rest }];
    return this.#ask({ paraphrase }) as answers.Paraphrases;
  }

  /** The words that can follow the start of a sentence. */
  complete(words: string | Uint8Array, given: options.Reading = {}): answers.Completion {
    return this.#ask({ complete: [characters(words), given] }) as answers.Completion;
  }

  /** Pairs of a form and a sentence that fit, shortest first or at random. */
  sample(given: options.SampleOptions = {}): answers.Samples {
    const { rule, random, seed, repeats, uniform, cover } = given;
    const hasOrder = rule !== undefined || seed !== undefined || random || repeats || uniform;
    const minLength = given.minLength ?? (hasOrder || cover ? undefined : 0);
    return this.#sample({ ...given, minLength, rule: rule?.toString() }) as answers.Samples;
  }

  /**
   * Independent random pairs, made as they are asked for. They may repeat. It ends only if no pair
   * is found, and then returns the caveats.
   */
  *draws(given: options.DrawOptions = {}): Generator<answers.Pair, string[]> {
    let seed = given.seed ?? 0;
    for (let limit = 1; ; limit = Math.min(2 * limit, LARGEST_BATCH)) {
      const { pairs, caveats } = this.sample({ ...given, repeats: true, seed, limit });
      if (pairs.length === 0) return caveats;
      yield* pairs;
      // A linear congruential step, so that the draws of near seeds do not overlap.
      seed = (Math.imul(seed, 1_664_525) + 1_013_904_223) >>> 0;
    }
  }

  /** The number of pairs that fit. It throws if a limit stops the count. */
  countSamples(given: options.Pattern): answers.Counted {
    return counted(this.#sample({ ...given, count: true }));
  }

  /** A stage of the compilation, as `dcgen show` prints it. */
  show(stage: options.Stage): answers.Shown {
    return this.#ask({ show: stage }) as answers.Shown;
  }

  /** The diagnostics of `dcgen check --all`. */
  check(): answers.Diagnostic[] {
    return this.#ask("check") as answers.Diagnostic[];
  }

  /** Runs the `%@example` and `%@reject` lines. */
  test(): answers.Tested {
    return this.#ask("test") as answers.Tested;
  }

  /** Learns from the samples now, and not when first needed. It tells of the lines that it skips. */
  learn(): string[] {
    return this.#ask("learn") as string[];
  }

  /** Gives the grammar's memory back now, and not when it is collected. It can still be used. */
  free(): void {
    release(this.#slot);
  }

  #sample({ form, ...rest }: { form?: Value } & Record<string, unknown>): unknown {
    return this.#ask({ sample: [form === undefined ? null : input(form), rest] });
  }

  #ask(question: object | string): unknown {
    return compiler().send({ ask: { id: this.#loadedId(), question } });
  }

  #batch(question: object): answers.Batch {
    const { answer, text } = compiler().sendForText({ ask: { id: this.#loadedId(), question } });
    const { lengths, caveats } = answer as Pick<answers.Batch, "caveats"> & { lengths: number[] };
    const results: string[][] = [];
    let own: string[] = [];
    let start = 0;
    for (const length of lengths) {
      if (length < 0) {
        results.push(own);
        own = [];
      } else {
        own.push(text.slice(start, start + length));
        start += length;
      }
    }
    return { results, caveats };
  }

  #loadedId(): number {
    if (this.#slot.holder !== compiler()) this.#load();
    return this.#slot.id;
  }

  /** Gives the paths of the files that the recipe still lacks. */
  #load(): string[] {
    const holder = compiler();
    const wanted = holder.send({ load: { id: this.#slot.id, recipe: this.#recipe } }) as string[];
    if (wanted.length === 0) this.#slot.holder = holder;
    return wanted;
  }
}

function recipeFor(path: string, { library = [], ...rest }: options.GrammarOptions): Recipe {
  const folders = library.map((it) => host.pathOf(it));
  return { path, files: [], libraries: folders, options: structuredClone(rest) };
}

function input(form: Value): string | Form {
  return typeof form === "string" || form instanceof Form ? form : new Form(form);
}

/** In a grammar of bytes, each is the character with its code. */
function characters(sentence: string | Uint8Array): string {
  if (!(sentence instanceof Uint8Array)) return sentence;
  return Array.from(sentence, (byte) => String.fromCharCode(byte)).join("");
}

function counted(reply: unknown): answers.Counted {
  const { count, notes, caveats } = reply as answers.Answer & { count: number | string | null };
  if (count === null) throw new DcgenError(`the count is not known: ${notes.join("; ")}`);
  return { count: BigInt(count), notes, caveats };
}
