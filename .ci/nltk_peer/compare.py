"""Holds `dcgen import` to the real NLTK, on the grammars in tests/nltk and on random ones."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import random_grammars
from oracle import Case, Oracle, atom, items

HERE = Path(__file__).parent
STEPS = 5_000_000


def run(*command: str | Path, lines: list[str] | None = None) -> subprocess.CompletedProcess[str]:
    text = "".join(f"{line}\n" for line in lines or [])
    return subprocess.run(command, input=text, capture_output=True, encoding="utf-8", check=False)


def differences(dcgen: str, dcg: Path, cases: list[Case]) -> Iterator[str]:
    def batch(command: str, lines: list[str], *flags: str) -> list[list[str]]:
        done = run(dcgen, command, dcg, "--batch", "-", "--limit", "100000", *flags, lines=lines)
        return [line.split("\t") if line else [] for line in done.stdout.splitlines()]

    for command in (["check", "--deny-warnings", "--format", "short"], ["fmt", "--check"]):
        done = run(dcgen, *command, dcg)
        if done.returncode:
            yield f"{command[0]}: {done.stdout}{done.stderr}"
    sentences = [case.sentence for case in cases]
    for case, count in zip(cases, batch("parse", sentences, "--count"), strict=True):
        if count != [str(case.count)]:
            yield f"{case.sentence}: {count} parses, and NLTK has {case.count}"
    terms = [
        f"case({atom(case.sentence)}, {case.count}, {items(case.forms)}, {items(forms)})."
        for case, forms in zip(cases, batch("parse", sentences), strict=True)
    ]
    start = re.findall(r"^%@start (.*)", dcg.read_text(encoding="utf-8"), re.MULTILINE)[0]
    done = run("swipl", HERE / "judge.pl", "--", dcg, start, lines=terms)
    yield from (done.stdout + done.stderr).splitlines()
    pairs = [(form, case.sentence) for case in cases for form in case.forms[:5]]
    flags = ["--batch", "-", "--limit", "100000", "--format", "json", "--max-steps", str(STEPS)]
    done = run(dcgen, "generate", dcg, *flags, lines=[form for form, _ in pairs])
    for (form, sentence), line in zip(pairs, done.stdout.splitlines(), strict=True):
        answer = json.loads(line)
        if sentence in answer["sentences"]:
            continue
        # Functions that copy or drop their arguments leave the chart little to prune.
        is_told = any("--max-steps" in it or "drops a part" in it for it in answer["notes"])
        if dcg.name.startswith("copying") and is_told:
            print(f"{dcg.name}: missing, with a warning: {sentence}")
        else:
            yield f"{form} does not generate: {sentence}"


def compare(
    dcgen: str, source: Path, sentences: list[str], folder: Path
) -> tuple[list[Case], list[str]]:
    imported, dcg = run(dcgen, "import", source), folder / f"{source.stem}.dcg"
    if imported.returncode:
        return [], [imported.stderr]
    dcg.write_text(imported.stdout, encoding="utf-8")
    oracle = Oracle(source.read_text(encoding="utf-8"), has_features=source.suffix == ".fcfg")
    cases = [oracle.case(sentence, imported.stdout) for sentence in sentences]
    return cases, list(differences(dcgen, dcg, cases))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("dcgen")
    parser.add_argument(
        "grammars", type=Path, nargs="*", help="each with its sentences in NAME.cases"
    )
    parser.add_argument("--record", action="store_true", help="write NLTK's results to NAME.cases")
    parser.add_argument("--seeds", type=int, default=0, help="random grammars of each style")
    parser.add_argument("--styles", nargs="+", default=random_grammars.STYLES)
    parser.add_argument("--keep", type=Path, help="a folder for the random grammars and the DCGs")
    arguments = parser.parse_args()
    results: dict[str, tuple[list[Case], list[str]]] = {}
    with tempfile.TemporaryDirectory() as temporary:
        folder = arguments.keep or Path(temporary)
        for source in arguments.grammars:
            recorded = source.with_suffix(".cases")
            lines = recorded.read_text(encoding="utf-8").splitlines()
            sentences = [line.split("\t")[0] for line in lines]
            cases, faults = results[source.name] = compare(
                arguments.dcgen, source, sentences, folder
            )
            if arguments.record and cases:
                recorded.write_text("".join(f"{it.line()}\n" for it in cases), encoding="utf-8")
            elif lines != [case.line() for case in cases]:
                faults.append(f"{recorded} is not what NLTK finds; run with --record")
        for style in arguments.styles:
            for seed in range(arguments.seeds):
                text, sentences = random_grammars.grammar(style, seed)
                source = folder / f"{style}-{seed}.{'cfg' if style == 'plain' else 'fcfg'}"
                source.write_text(text, encoding="utf-8")
                results[source.name] = compare(arguments.dcgen, source, sentences, folder)
    failed = {name: faults for name, (_, faults) in results.items() if faults}
    for name, faults in failed.items():
        print(f"{name}: {len(faults)} differences", *faults[:3], sep="\n  ")
    counts = [case.count for cases, _ in results.values() for case in cases]
    print(f"nltk: {len(results)} grammars, {len(counts)} sentences, {sum(counts)} parses")
    print(f"nltk: {len(failed)} grammars differ")
    sys.exit(bool(failed) or not sum(counts))


if __name__ == "__main__":
    main()
