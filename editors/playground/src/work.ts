// What the user works on, and how it is kept: in the browser's storage, and in a link.

import type { Query } from "../../vscode/src/protocol";

export interface File {
  name: string;
  text: string;
}

export interface Work {
  /** The grammar's own file is the first. */
  files: File[];
  /** Without one, the panel opens on an example. */
  query?: Query;
}

/** The build puts them in. */
declare const SHIPPED: File[][];

const BLANK =
  "%@start s(LF)\n\ns(greet(Name)) --> [hello], name(Name).\n\nname(ada) --> ['Ada'].\n";
const FIRST = "paper.dcg";
const DRAFT = "dcgen/draft/";
const CURRENT = "dcgen/current";
/** A short link can unpack to far more than any grammar has. */
const MAX_LINK_BYTES = 4 << 20;

const originals = new Map(
  [...SHIPPED, [{ name: "new.dcg", text: BLANK }]].map((files) => [files[0]?.name ?? "", files]),
);

/** A browser may refuse storage, and the page then works without it. */
function stored(): Record<string, string | undefined> {
  try {
    return Object.fromEntries(Object.entries<string>(localStorage));
  } catch {
    return {};
  }
}

/** Those of the shipped grammars, and of the grammars from links that the user has changed. */
export function titles(): string[] {
  const drafts = Object.keys(stored()).filter((key) => key.startsWith(DRAFT));
  return [
    ...new Set([...originals.keys(), ...drafts.sort().map((key) => key.slice(DRAFT.length))]),
  ];
}

export function lastTitle(): string {
  const title = stored()[CURRENT];
  return title !== undefined && titles().includes(title) ? title : FIRST;
}

/** One that no draft has, so that a link never takes the place of the user's own text. */
export function titleForLink({ files }: Work): string {
  for (let number = 1; ; number++) {
    const title = `${files[0]?.name ?? ""} (link ${String(number)})`;
    if (!titles().includes(title)) return title;
  }
}

export function load(title: string): Work {
  try {
    return checked(JSON.parse(stored()[DRAFT + title] ?? ""));
  } catch {
    return { files: originals.get(title) ?? originals.get(FIRST) ?? [] };
  }
}

/** Tells whether the browser has taken it. With no work, it only notes the title as the last. */
export function save(title: string, work?: Work): boolean {
  try {
    if (work) localStorage.setItem(DRAFT + title, JSON.stringify(work));
    localStorage.setItem(CURRENT, title);
    return true;
  } catch {
    return false;
  }
}

export function forget(title: string): void {
  if (DRAFT + title in stored()) localStorage.removeItem(DRAFT + title);
}

export async function toFragment(work: Work): Promise<string> {
  const packed = new Blob([JSON.stringify(work)])
    .stream()
    .pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Work> {
  const base64 = fragment.replaceAll("-", "+").replaceAll("_", "/");
  return checked(await unpack(base64, MAX_LINK_BYTES).json());
}

/** The bytes of a text that is gzip in base 64. */
export function unpack(base64: string, maxBytes = Infinity): Response {
  const codes = atob(base64);
  const packed = new Uint8Array(codes.length).map((_, index) => codes.charCodeAt(index));
  let bytes = 0;
  const limit = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, output) {
      bytes += chunk.length;
      if (bytes > maxBytes) throw new RangeError("it is too large");
      output.enqueue(chunk);
    },
  });
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(unpacked.pipeThrough(limit));
}

/** A copy with only what a work has. It throws on anything else, which may come from a stranger. */
function checked(value: unknown): Work {
  const { files, query } = value as { files: Record<string, unknown>[]; query?: Partial<Query> };
  const own = files.map(({ name, text }) => {
    if (typeof name !== "string" || !/^\w[\w.-]{0,60}$/.test(name) || typeof text !== "string")
      throw new TypeError("a file has a plain name and a text");
    return { name, text };
  });
  if (own.length === 0) throw new TypeError("there is no file");
  const kind = (["form", "sentence", "steps"] as const).find((it) => it === query?.kind);
  const text = query?.text;
  return { files: own, query: kind && typeof text === "string" ? { kind, text } : undefined };
}
