// Puts the panel's query to the server.

import type { Answer, Completed, Generated, Parsed, Sampled, Stepped } from "./protocol";

/** A sentence with more forms than this shows the first ones. */
const MAX_FORMS = 10;
const HOLE_IN_FORM = /(?<![\p{L}\p{N}_])_(?![\p{L}\p{N}_])/u;
const HOLE_IN_SENTENCE = /(^|\s)(_|\.\.\.|…)(\s|$)/;

/** Runs one of the server's commands on the panel's grammar. */
export type Run = <Result>(command: string, argument: object) => Promise<Result>;

export async function fill(answer: Answer, run: Run): Promise<void> {
  const { kind, text } = answer.query;
  if (kind === "sentence") return fillForSentence(answer, run);
  answer.nextForms = await nextForms(text, run);
  if (text.trim() === "") return;
  if (kind === "steps") {
    answer.stepped = await run<Stepped>("dcgen.steps", { form: text });
    return;
  }
  const generated = await generate(text, run);
  if (generated.whyNot && HOLE_IN_FORM.test(text))
    answer.filled = await run<Sampled>("dcgen.sample", { form: text });
  // A form that can still go on is no mistake yet.
  else if (generated.sentences.length > 0 || answer.nextForms.length === 0)
    answer.forms = [generated];
}

function generate(form: string, run: Run): Promise<Generated> {
  return run<Generated>("dcgen.generate", { form, ranked: true });
}

/** The names that fit where the form so far ends, unless that is after a whole term. */
async function nextForms(form: string, run: Run): Promise<string[]> {
  if (/[)\]}]\s*$/.test(form)) return [];
  const { next } = await run<Completed>("dcgen.complete", { form });
  return next.filter((longer) => longer.length > form.length);
}

async function fillForSentence(answer: Answer, run: Run): Promise<void> {
  const sentence = answer.query.text;
  const parsed = await run<Parsed>("dcgen.parse", { sentence });
  if (parsed.error && HOLE_IN_SENTENCE.test(sentence)) {
    answer.filled = await run<Sampled>("dcgen.sample", { sentence });
    return;
  }
  answer.next = await nextWords(sentence, run);
  // A sentence that can still go on is no mistake yet.
  if (parsed.error && answer.next.words.length === 0 && sentence.trim() !== "")
    answer.problems.push(parsed.error);
  answer.problems.push(...parsed.notes);
  if (parsed.forms.length > MAX_FORMS)
    answer.problems.push(`These are the first of ${String(parsed.forms.length)} forms.`);
  const forms = parsed.forms.slice(0, MAX_FORMS);
  answer.forms = await Promise.all(forms.map((form) => generate(form, run)));
}

/** Those after the last word, or else those that it may be the start of. */
async function nextWords(text: string, run: Run): Promise<{ stem: string; words: string[] }> {
  const after = async (words: string): Promise<string[]> =>
    (await run<Completed>("dcgen.complete", { words })).next;
  const [words, last] = [await after(text), /\S*$/.exec(text)?.[0] ?? ""];
  if (last === "") return { stem: text, words };
  if (words.length > 0) return { stem: `${text} `, words };
  const stem = text.slice(0, -last.length);
  const longer = (word: string): boolean =>
    word.length > last.length && word.toLowerCase().startsWith(last.toLowerCase());
  return { stem, words: (await after(stem)).filter(longer) };
}
