"""Checks both directions on the corpus's training split: corpus.py DCGEN CORPUS_FOLDER."""

import pathlib
import subprocess
import sys

SENTENCES = 99_335


def batch(command: str, inputs: list[str]) -> list[list[str]]:
    grammar = pathlib.Path(sys.argv[2], "english.dcg")
    arguments = [sys.argv[1], command, str(grammar), "--batch", "-"]
    done = subprocess.run(arguments, input="\n".join(inputs), capture_output=True, text=True, check=True)
    return [line.split("\t") for line in done.stdout.splitlines()]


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
    sys.exit(bool(failed) or sum(map(len, generated)) != SENTENCES)


main()
