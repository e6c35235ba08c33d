"""The share of the allowed outcomes that a short run reaches, on seeded random two-thread x86 tests."""
import json
import random
from collections.abc import Iterator
from pathlib import Path

from measure import FENCELINE, at_least, runs, timed

TESTS = 48


def random_threads(dice: random.Random) -> tuple[str, list[str]]:
    """The rows of a test, and the registers and locations that tell its outcomes apart."""
    stores = dict.fromkeys("xyz"[:dice.choice((2, 2, 3))], 0)
    columns: list[list[str]] = [[], []]
    observed = []
    for thread, column in enumerate(columns):
        registers = list("abcd")
        for _ in range(dice.randint(3, 5)):
            place = dice.choice(list(stores))
            kind = dice.choices(("store", "load", "fence"), (9, 9 if registers else 0, 2))[0]
            if kind == "store":
                stores[place] += 1
                column.append(f"movl ${stores[place]},({place})")
            elif kind == "load":
                observed.append(f"{thread}:r{registers[0]}x")
                column.append(f"movl ({place}),%e{registers.pop(0)}x")
            else:
                column.append("mfence")
    length = max(map(len, columns))
    rows = zip(*(column + [""] * (length - len(column)) for column in columns))
    observed += [place for place, count in stores.items() if count > 0]
    return "".join(f" {left} | {right} ;\n" for left, right in rows), observed


def states(file: Path, model: str) -> set[str]:
    check = json.loads(timed(FENCELINE, "check", file, "--model", model, "--format", "json")[0])["checks"][0]
    return set(check["states"])


def write_test(file: Path, seed: int) -> bool:
    """Its condition is an allowed outcome, and one that needs a reordering if there is any. False if it is too dull."""
    dice = random.Random(seed)
    rows, observed = random_threads(dice)
    head = f"X86_64 {file.stem}\n{{}}\n P0 | P1 ;\n{rows}"
    file.write_text(head + f"locations [{'; '.join(observed)};]\nexists (true)\n")
    allowed = states(file, "tso")
    wanted = dice.choice(sorted(allowed - states(file, "sc") or allowed))
    file.write_text(head + "exists (" + " /\\ ".join(wanted.replace(";", "").split()) + ")\n")
    return len(allowed) >= 5


def reached(first_seed: int, scratch: Path) -> Iterator[bool]:
    files: list[Path] = []
    seed = first_seed
    while len(files) < TESTS:
        file = scratch / f"random{seed}.litmus"
        if write_test(file, seed):
            files.append(file)
        seed += 1
    results = runs(*files, "-t", "300ms")
    for run in results:
        if run.get("missing_outcomes"):
            print(f"  {run['test']} missed {run['missing_outcomes']}")
    seen, allowed = (sum(run[field] for run in results) for field in ("reached_outcomes", "allowed_outcomes"))
    yield at_least(f"Outcomes seen of the {allowed} that {TESTS} random tests allow, %", 100 * seen / allowed, 99)
    yield at_least("Random tests whose own condition was met", sum(run["forbidden"] > 0 for run in results), TESTS)
