"""Holds `generate --like` to Python's `json.dumps(indent=2)`: json_layout.py DCGEN GRAMMAR.

The grammar reads JSON into strings, lists and obj([Key-Value, ...]).
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random

SAMPLE = {"name": "probe", "ok": True, "readings": [{"t": -4.5, "n": None}, 2], "tags": []}
VALUES = 200
DEEPEST = 5


def value(random: Random, depth: int) -> object:
    kind = random.randrange(4) if depth < DEEPEST else 0
    size = random.randrange(4)
    if kind == 0:
        return random.choice([None, True, False, 0, -12, 3.25, "", "a, b: [c]", 'd  "e"\n'])
    if kind == 1:
        return {f"key {index}": value(random, depth + 1) for index in range(size)}
    return [value(random, depth + 1) for _ in range(size)]


def term(data: object) -> str:
    if isinstance(data, dict):
        return "obj([" + ", ".join(f"'{key}' - {term(it)}" for key, it in data.items()) + "])"
    if isinstance(data, list):
        return "[" + ", ".join(map(term, data)) + "]"
    return json.dumps(data)


def main() -> None:
    random = Random(1)
    values = [value(random, 0) for _ in range(VALUES)]
    forms = "".join(f"{term(it)}\n" for it in values)
    with tempfile.TemporaryDirectory() as folder:
        sample = Path(folder, "sample.json")
        sample.write_text(json.dumps(SAMPLE, indent=2), encoding="utf-8")
        flags = ["--batch", "-", "--like", str(sample), "--format", "json"]
        command = [sys.argv[1], "generate", sys.argv[2], *flags]
        done = subprocess.run(command, input=forms, capture_output=True, text=True, check=True)
    printed = [json.loads(line)["sentences"][0] for line in done.stdout.splitlines()]
    wrong = [text for it, text in zip(values, printed, strict=True) if text != json.dumps(it, indent=2)]
    print(f"json: {len(wrong)} of {VALUES} texts differ", *sorted(wrong, key=len)[:3], sep="\n")
    sys.exit(bool(wrong))


main()
