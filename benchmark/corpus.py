"""The targets that need a folder of the field's own files, with an expected.jsonl of herd7's answers."""
import json
import os
import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import litmus7
import reordering
from measure import FENCELINE, at_least, runs, timed, under

SAMPLE_SIZE = 26


def required_rows(corpus: Path, *dialects: str) -> list[dict[str, Any]]:
    rows = map(json.loads, (corpus / "expected.jsonl").read_text().splitlines())
    return [row for row in rows if row["tier"] == "required" and row["dialect"] in dialects]


def shows_reordering(file: Path) -> bool:
    """Two threads, and a condition that tso allows and sc does not."""
    if re.search(r"\|\s*P2\b", file.read_text(errors="replace")):
        return False
    checks = json.loads(timed(FENCELINE, "check", file, "--model", "sc,tso", "--format", "json")[0])["checks"]
    return [check["allowed"] for check in checks] == [False, True]


def x86_files(corpus: Path, scratch: Path) -> Iterator[bool]:
    files = [corpus / row["file"] for row in required_rows(corpus, "X86", "X86_64")]
    files = list(filter(shows_reordering, files))
    sample = [files[i * len(files) // SAMPLE_SIZE] for i in range(SAMPLE_SIZE)] if len(files) > SAMPLE_SIZE else files
    os.environ["XDG_CACHE_HOME"] = str(scratch / "cold")
    seconds = timed(FENCELINE, "run", *sample, "-n", "1M")[1]
    yield under(f"{len(sample)} x86 files, a million each, cold cache: seconds", seconds, 4)
    caught = sum(run["forbidden"] > 0 for run in runs(*files, "-t", "100ms"))
    yield at_least("x86 files caught within 100 ms", caught, len(files))
    if not reordering.has_peer():
        return
    races = [reordering.race([file], [], programs, reordering.Rivals(None, None), 1)
             for file, programs in zip(files, litmus7.build_at_best(files, scratch))]
    ratios = [race.ratios(race.litmus7)[0] for race in races]
    yield at_least(f"{len(files)} x86 files: times litmus7's best, geometric mean", geometric_mean(ratios), 20)
    yield at_least(f"{len(files)} x86 files: times litmus7's best, worst", min(ratios), 1)


def against_herd7(corpus: Path, pairs: int) -> Iterator[bool]:
    if not shutil.which("herd7"):
        print("There is no herd7 on PATH to compare check with.")
        return
    for dialect, model, options, rounds, target in (("C", "rc11", "-model rc11.cat", pairs, 30),
                                                    ("AArch64", "armv8", "", 1, 100)):
        files = [corpus / row["file"] for row in required_rows(corpus, dialect)]
        ours: list[str | Path] = [FENCELINE, "check", "--model", model, "--format", "herd7", *files]
        ratios = [timed("herd7", *options.split(), *files)[1] / timed(*ours)[1] for _ in range(rounds)]
        yield at_least(f"check of {len(files)} {dialect} files: times herd7's speed", median(ratios), target)


def other_corpus(corpus: Path, kernel_model: Path | None) -> Iterator[bool]:
    """The kernel's tests, if `kernel_model` names its tools/memory-model folder; else RISC-V's."""
    if not shutil.which("herd7"):
        print("There is no herd7 on PATH to compare check with.")
        return
    dialect, model, target = ("C", "lkmm", 30) if kernel_model else ("RISCV", "rvwmo", 100)
    files = [corpus / row["file"] for row in required_rows(corpus, dialect)]
    options = ["-I", str(kernel_model), "-conf", "linux-kernel.cfg"] if kernel_model else []
    ours = median(timed(FENCELINE, "check", "--model", model, "--format", "herd7", *files)[1] for _ in range(5))
    # herd7 gives up at once on the files that have a second block for litmus7, which only flatters it.
    theirs = timed("herd7", *options, *files)[1]
    print(f"{model}: {ours:.3f} s; herd7 {theirs:.1f} s")
    yield at_least(f"check of {len(files)} files under {model}: times herd7's speed", theirs / ours, target)


def large_log(log: Path, scratch: Path) -> Iterator[bool]:
    text = log.read_text(errors="replace")
    tenfold = scratch / "tenfold.log"
    tenfold.write_text("".join(re.sub(r"^(Test|Time|Observation) ", rf"\1 c{i}.", text, flags=re.M) for i in range(10)))
    once, ten_times = (median(timed(FENCELINE, "compare", file)[1] for _ in range(3)) for file in (log, tenfold))
    yield under("compare of the large log: seconds", once, 1)
    yield under("compare of ten times as much: times as long", ten_times / once, 15)
