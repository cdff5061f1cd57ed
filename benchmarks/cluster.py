"""How a long proof scales. `efficiency` needs `pip install ".[cluster]"`."""

import json
import logging
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import mean, median

from measuring import always, main, run, verify

import checker
from checker.engines.budget import Budget
from checker.engines.one_size.prover import Prover
from checker.engines.outcomes import Proved
from checker.engines.question import Question
from checker.language.scope import Size
from checker.language.tree import TRUTH, Node

EFX0 = "exists(p.allocations, efx0)"


def efficiency(items=8):
    """EFX0 at 4x8 on a Dask cluster on this machine, with one worker as the baseline for two."""
    from distributed import LocalCluster

    seconds = {}
    for workers in (2, 1):
        quiet = {"dashboard_address": None, "silence_logs": logging.CRITICAL}
        with LocalCluster(n_workers=workers, threads_per_worker=1, memory_limit=0, **quiet) as cluster:
            measured, claim = verify(always(EFX0, 4, items), "--cluster", cluster.scheduler_address, "--timeout=1800")
        seconds[workers] = measured.seconds
        print(f"{workers} workers: {claim['verdict']} in {measured.seconds:.0f} s", flush=True)
    print(f"efficiency: {seconds[1] / (2 * seconds[2]):.2f}")


def estimate(items=9, seconds=240):
    """What EFX0 at 4x9 would cost. Each cube gets a short try, and the rest are sampled by Knuth's random descents."""
    claim = checker.always(agents=4, items=items)(lambda p: checker.exists(p.allocations, checker.efx0))
    prover = Prover(Question(Node("not", TRUTH, (claim.statement,))), Size(4, items), Budget())
    (whole,) = prover.plan(Budget()).parts
    prover.prove(whole, Budget(30))  # which writes the clauses

    def attempt(cube, work):
        started = time.process_time()
        return isinstance(prover.prove(cube, Budget(work)), Proved), time.process_time() - started

    tries = {cube: attempt(cube, 0.3) for cube in prover.split(whole, Budget()).parts}
    hard, random, costs = [cube for cube, (is_proved, _) in tries.items() if not is_proved], Random(0), []
    end = time.process_time() + seconds
    for cube in random.sample(hard, len(hard)):  # each once at most, as the solver remembers it
        weight = len(hard)
        while not (result := attempt(cube, 4))[0]:
            finer = prover.split(cube, Budget()).parts
            cube, weight = random.choice(finer), weight * len(finer)
        costs.append(weight * result[1])
        if time.process_time() > end:
            break
    easy = sum(spent for is_proved, spent in tries.values() if is_proved)
    print(f"{len(tries) - len(hard)} of {len(tries)} cubes close in {easy:.0f} s. {len(costs)} descents into the rest:")
    print(f"mean {mean(costs):,.0f} s, median {median(costs):,.0f} s, largest {max(costs):,.0f} s")


def hunting():
    """EFX0 at 4x7 inside a hunt, with verify as the baseline. Target: the same."""
    baseline, _ = verify(source := always(EFX0, 4, 7), "--workers=1")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text("from checker import *\n" + source)
        measured = run("-m", "checker", "hunt", path, "--agents=4", "--items=7", "--workers=1", "--json")
    verdict = json.loads(measured.output)["claims"][0]["verdict"]
    print(f"{verdict} in {measured.seconds:.1f} s; verify {baseline.seconds:.1f} s")


if __name__ == "__main__":
    main(hunting, efficiency, estimate)
