"""Simulation: its speed, and its agreement with the models on C tests turned into programs."""
import json
import os
import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any

from corpus import required_rows
from measure import BINARIES, FENCELINE, at_least, timed, under

# In a test, the access decides whether it is atomic, and not the type.
PRELUDE = """#include <pthread.h>
#include <stdio.h>
enum { memory_order_relaxed, memory_order_consume, memory_order_acquire, memory_order_release, memory_order_acq_rel,
       memory_order_seq_cst };
typedef int atomic_int;
#define atomic_load_explicit __atomic_load_n
#define atomic_store_explicit __atomic_store_n
#define atomic_exchange_explicit __atomic_exchange_n
#define atomic_fetch_add_explicit __atomic_fetch_add
#define atomic_thread_fence __atomic_thread_fence
#define atomic_compare_exchange_strong_explicit(o, e, d, s, f) __atomic_compare_exchange_n(o, e, d, 0, s, f)
"""


def checks(*arguments: str | Path) -> list[dict[str, Any]]:
    return list(json.loads(timed(FENCELINE, "check", *arguments, "--format", "json", allow=(0, 1))[0])["checks"])


def as_program(test: str, state: str) -> str:
    """A C program that runs the test once, and prints its final state in the form of the one given."""
    text, cells = PRELUDE, {}
    test = re.sub(r"\(\*\s.*?\*\)", "", test, flags=re.S)
    threads = re.findall(r"^P(\d+) \((.*?)\) \{\n(.*?)^\}", test, re.M | re.S)
    for number, parameters, body in threads:
        # A compiler drops a read whose value is not used.
        body = re.sub(r"^\s*\*(\w+);", r"*(volatile int*)\1;", body, flags=re.M)
        names = re.findall(r"(\w+)(?:,|$)", parameters)
        cells.update(dict.fromkeys(names, "0"))
        text += "".join(f"int P{number}_{name};\n" for name in set(re.findall(r"\bint (\w+)", body)))
        for name in set(re.findall(r"\bint (\w+)", body)):
            body = re.sub(rf"\b(int )?{name}\b", f"P{number}_{name}", body)
        text += f"static void P{number}({parameters}) {{\n{body}}}\n"
        text += f"#define CALL{number} P{number}({', '.join('cell_' + name for name in names)})\n"
    initial_state = re.findall(r"^\{.*?\}$", test, re.M | re.S)[0]
    cells.update(re.findall(r"(\w+)(?:\]|\[\d+\])? = \{?([^;}]+)", initial_state))
    text += "".join(f"int cell_{name}[8] = {{{value}}};\n" for name, value in cells.items())
    text += "".join(f"void* thread{i}(void* none) {{ CALL{i}; return none; }}\n" for i, _, _ in threads)
    text += f"int main(void) {{\npthread_t threads[{len(threads)}];\n"
    text += "".join(f"pthread_create(&threads[{i}], 0, thread{i}, 0);\n" for i, _, _ in threads)
    text += "".join(f"pthread_join(threads[{i}], 0);\n" for i, _, _ in threads)
    values = ""
    for thread, name, index in re.findall(r"(?:(\d+):)?\[?(\w+)(?:\[(\d+)\])?\]?=", state):
        declared = f"int P{thread}_{name};" in text
        values += f", cell_{name}[{index or 0}]" if not thread else f", P{thread}_{name}" if declared else ", 0"
    form = re.sub(r"=-?\d+", "=%d", state)
    return text + f'printf("{form}\\n"{values});\n}}\n'


def differs_from_rc11(file: Path, scratch: Path) -> tuple[bool, int]:
    """Whether the program's proof and the model disagree, and how many states were compared."""
    rc11 = checks(file, "--model", "rc11")[0]
    program = scratch / (re.sub(r"\W", "_", str(file))[-200:] + ".c")
    program.write_text(as_program(timed(FENCELINE, "show", file)[0], (rc11["states"] or [""])[0]))
    found = checks(program, "--model", "rc11", "-t", "60s")[0]
    reached = {output["text"].strip() for output in found["outputs"]}
    if rc11["undefined"]:
        # The search ends at a race.
        agrees = found["failure"] == "data_race"
    else:
        # Otherwise some rows have come from the sample.
        is_whole = sum(output["count"] for output in found["outputs"]) == found["executions"]
        agrees = found["exhaustive"] and is_whole and reached == set(rc11["states"])
    if not agrees:
        print(f"{file.name}: {found['meaning']} These states differ: {reached ^ set(rc11['states'])}")
    return not agrees, 0 if rc11["undefined"] else len(reached)


def agreement(corpus: Path, scratch: Path, every: int) -> Iterator[bool]:
    files = [corpus / row["file"] for row in required_rows(corpus, "C")][::every]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        rows = list(pool.map(lambda file: differs_from_rc11(file, scratch), files))
    differences, states = map(sum, zip(*rows))
    yield under(f"Proofs of {len(files)} C tests with {states} states: tests that differ from rc11", differences, 1)


def proofs(pairs: int) -> Iterator[bool]:
    for file in sorted((Path(__file__).parent / "algorithms").glob("*.cpp")):
        runs = [checks(file, "-t", "20s")[0] for _ in range(pairs)]
        seconds = [run["seconds"] if run["exhaustive"] else float("inf") for run in runs]
        yield under(f"{file.stem}: seconds to prove {runs[0]['executions']} executions (worst {max(seconds):.2f})",
                    median(seconds), 2)


def rate_of(program: Path, file: Path) -> float:
    check = json.loads(timed(program, "check", file, "-n", "20000", "--format", "json")[0])["checks"][0]
    return float(check["executions"] / check["seconds"])


def speed(programs: Path, earlier: Path | None, pairs: int) -> Iterator[bool]:
    found = [check for file in sorted(programs.glob("*.cpp")) for check in checks(file)]
    slowest = max(check["seconds"] for check in found if check["failure"])
    yield under("Simulation: milliseconds to the slowest failure", 1000 * slowest, 100)
    passing = [Path(check["test"]) for check in found if not check["failure"]]
    fewest = min(rate_of(FENCELINE, file) for file in passing)
    yield at_least("Simulation: fewest executions a second of a whole program", fewest, 5000)
    for file in passing:
        if earlier:
            ratios = [rate_of(FENCELINE, file) / rate_of(earlier, file) for _ in range(pairs)]
            yield at_least(f"{file.stem}: times the earlier build (worst {min(ratios):.1f})", median(ratios), 4)
    yield at_least("Simulation: executions a second through the library", float(timed(BINARIES / "simulated_rate")[0]),
                   50_000)
