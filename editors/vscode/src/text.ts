// Tells a grammar by its text. The Neovim plugin does the same, and both pass the same cases.

/** Lines that Perl has and Prolog has not. */
const PERL =
  /^(#!.*perl|[ \t]*(use\s+[\w:.]+.*;|package\s+[\w:]+\s*;|my\s+[$@%(]|sub\s+\w+\s*\{))/m;
const COMMENT = /^#!.*|%.*|\/\*[^]*?\*\//g;
/** All of a clause before its arrow: a name, and perhaps arguments and words to push back. */
const HEAD = /^\s*([\p{Ll}\p{Lo}][\p{L}\p{N}_:]*|'[^'\n]*')(\([^]*\))?(\s*,\s*\[[^]*\])?$/u;

export function isPerl(text: string): boolean {
  return PERL.test(text);
}

/** Whether some clause starts with a head and `-->`, or a line names a start goal. */
export function hasGrammar(text: string): boolean {
  if (/^[ \t]*%@start\s/m.test(text)) return true;
  if (!text.includes("-->")) return false;
  const clauses = text.replace(COMMENT, "").split(/\.\s/);
  return clauses.some((clause) => {
    const arrow = clause.indexOf("-->");
    return arrow >= 0 && HEAD.test(clause.slice(0, arrow).trimEnd());
  });
}
