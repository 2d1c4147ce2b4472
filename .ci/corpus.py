"""Checks both directions and `--like` on the corpus's training split: corpus.py DCGEN CORPUS_FOLDER."""

import pathlib
import subprocess
import sys
import tempfile

SENTENCES = 99_335
LEAST_SHARE_CHOSEN = 0.7


def batch(command: str, inputs: list[str], *flags: str) -> list[list[str]]:
    grammar = pathlib.Path(sys.argv[2], "english.dcg")
    arguments = [sys.argv[1], command, str(grammar), "--batch", "-", *flags]
    done = subprocess.run(arguments, input="\n".join(inputs), capture_output=True, text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


def share_chosen(pairs: list[list[str]]) -> float:
    """How often the best sentence is the corpus's, in every tenth pair. The others' sentences teach."""
    left_out = pairs[9::10]
    with tempfile.NamedTemporaryFile("w", encoding="utf-8") as samples:
        samples.writelines(f"{pair[1]}\n" for index, pair in enumerate(pairs) if index % 10 != 9)
        samples.flush()
        best = batch("generate", [form for form, _ in left_out], "--like", samples.name)
    return sum([pair[1]] == chosen for pair, chosen in zip(left_out, best, strict=True)) / len(best)


def main() -> None:
    lines = pathlib.Path(sys.argv[2], "train.tsv").read_text(encoding="utf-8").splitlines()
    pairs = [line.split("\t") for line in lines]
    generated = batch("generate", [form for form, _ in pairs])
    parsed = batch("parse", [sentence for _, sentence in pairs])
    failed = [
        form
        for (form, sentence), sentences, forms in zip(pairs, generated, parsed, strict=True)
        if sentence not in sentences or form not in [found.replace(" ", "") for found in forms]
    ]
    print(f"corpus: {len(pairs) - len(failed)} passed, {len(failed)} failed", *failed[:3], sep="\n")
    share = share_chosen(pairs)
    print(f"corpus: the best sentence is its own for {share:.1%} of the pairs that were left out")
    sys.exit(bool(failed) or sum(map(len, generated)) != SENTENCES or share < LEAST_SHARE_CHOSEN)


main()
