// Forms from JavaScript's values, and back.

import { DcgenError } from "./compiler.js";
import { compiler } from "./host.js";

/**
 * A part of a form. A string or a boolean is an atom, and an array is a list. A plain object is
 * JSON, and means what it does to `--input json`.
 */
export type Value = Form | string | number | bigint | boolean | readonly Value[] | object;

export type Kind = "atom" | "compound" | "integer" | "float" | "string" | "variable" | "list";

interface View {
  kind: Kind;
  value?: string;
  args?: string[];
}

/** As many as the compiler reads. It also stops an array that holds itself. */
const MAX_DEPTH = 1000;

/** A logical form. Two that are the same have the same `text`. */
export class Form {
  /** In Prolog's syntax, with the standard operators. */
  readonly text: string;

  /** With arguments, the first value is the functor's name: `new Form("sleep", "john")`. */
  constructor(value: Value, ...args: Value[]) {
    if (args.length > 0 && typeof value !== "string")
      throw new TypeError("the name of a functor is a string");
    const inner = args.map((it) => write(it, 1)).join(", ");
    this.text = ask({ fromText: write(value, 0) + (args.length > 0 ? `(${inner})` : "") });
  }

  /**
   * For a text that the compiler has written.
   * @internal
   */
  static written(text: string): Form {
    return Object.assign(Object.create(Form.prototype) as Form, { text });
  }

  /** What text in double quotes stands for. */
  static string(text: string): Form {
    return Form.written(ask({ fromText: quoted(text, '"') }));
  }

  /** A float even if the number is whole. */
  static float(number: number): Form {
    return Form.written(ask({ fromText: float(number) }));
  }

  static variable(name: string): Form {
    if (!/^[\p{Lu}_][\p{L}\p{N}_]*$/u.test(name))
      throw new DcgenError(
        `\`${name}\` is no variable: that is a word with a capital or \`_\` first`,
      );
    return Form.written(name);
  }

  static fromJson(text: string): Form {
    return Form.written(ask({ fromJson: text }));
  }

  /** Reads a formula in NLTK's notation, such as `all x.(dog(x) -> bark(x))`. */
  static fromNltk(text: string): Form {
    return Form.written(ask({ fromNltk: text }));
  }

  toNltk(): string {
    return ask({ toNltk: this.text });
  }

  get kind(): Kind {
    return view(this).kind;
  }

  /** The name, the text or the number. An integer is a `bigint` if a `number` would round it. */
  get value(): string | number | bigint | undefined {
    const { kind, value } = view(this);
    if (value === undefined || (kind !== "integer" && kind !== "float")) return value;
    const number = Number(value);
    return kind === "float" || Number.isSafeInteger(number) ? number : BigInt(value);
  }

  /** The arguments of a compound, or the items of a list. */
  get args(): Form[] {
    return view(this).args?.map((it) => Form.written(it)) ?? [];
  }

  toString(): string {
    return this.text;
  }
}

function ask(question: object): string {
  return compiler().send({ form: question }) as string;
}

function view({ text }: Form): View {
  return compiler().send({ form: { view: text } }) as View;
}

function write(value: unknown, depth: number): string {
  if (depth > MAX_DEPTH)
    throw new DcgenError(`the value is nested more than ${String(MAX_DEPTH)} deep`);
  if (value instanceof Form) return `(${value.text})`;
  if (Array.isArray(value))
    return `[${Array.from(value, (it) => write(it, depth + 1)).join(", ")}]`;
  if (typeof value === "string") return quoted(value, "'");
  if (typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (typeof value === "number")
    return Number.isInteger(value) ? String(BigInt(value)) : float(value);
  if (isPlainObject(value)) return Form.fromJson(json(value)).text;
  const name = Object.prototype.toString.call(value).slice("[object ".length, -1);
  const kinds = "a string, number, bigint, boolean, array, plain object or Form";
  throw new TypeError(`${name} cannot be part of a form; use ${kinds}`);
}

function isPlainObject(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** It refuses what `JSON.stringify` would change in silence, or overflow the stack on. */
function json(object: object): string {
  const depths = new WeakMap<object, number>();
  return JSON.stringify(object, function (this: object, key: string, value: unknown) {
    if (typeof value === "number") float(value);
    if (typeof value !== "object" || value === null) return value;
    if (!Array.isArray(value) && !isPlainObject(value))
      throw new TypeError(`the value of \`${key}\` is not JSON`);
    const depth = (depths.get(this) ?? 0) + 1;
    if (depth > MAX_DEPTH)
      throw new DcgenError(`the value is nested more than ${String(MAX_DEPTH)} deep`);
    depths.set(value, depth);
    return value;
  });
}

function float(number: number): string {
  if (!Number.isFinite(number)) throw new DcgenError(`${String(number)} cannot be part of a form`);
  // Prolog wants a fraction before the exponent.
  return number.toExponential().replace(/^(-?\d)e/, "$1.0e");
}

function quoted(text: string, quote: string): string {
  const escape = (character: string): string => `\\x${character.charCodeAt(0).toString(16)}\\`;
  return quote + text.replace(/[\\'"\p{Cc}]/gu, escape) + quote;
}
