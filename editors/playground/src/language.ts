// Colours for a grammar's tokens.

import { StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import { classHighlighter } from "@lezer/highlight";

const TOKENS: [RegExp, string | null][] = [
  [/^%@[a-z-]+/, "keyword"],
  [/^%.*/, "comment"],
  [/^0'(\\.|''|.)|^\d[\w.]*\w|^\d/, "number"],
  [/^(['"`])(\\.|(?!\1).)*\1?/, "string"],
  [/^[\p{Lu}_][\p{L}\p{N}_]*/u, "variableName"],
  [/^\p{L}[\p{L}\p{N}_]*(?=\()/u, "typeName"],
  [/^\p{L}[\p{L}\p{N}_]*/u, null],
  [/^(-->|:-|->|\\\+|[;!])/, "keyword"],
];

function token(stream: StringStream, state: { isInComment: boolean }): string | null {
  if (state.isInComment || stream.match("/*")) {
    state.isInComment = !stream.match(/^.*?\*\//);
    if (state.isInComment) stream.skipToEnd();
    return "comment";
  }
  for (const [pattern, name] of TOKENS) if (stream.match(pattern)) return name;
  stream.next();
  return null;
}

export const language = [
  StreamLanguage.define({
    startState: () => ({ isInComment: false }),
    token,
    languageData: { commentTokens: { line: "%" } },
  }),
  syntaxHighlighting(classHighlighter),
];
