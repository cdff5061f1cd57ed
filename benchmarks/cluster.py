"""How a long proof scales. `efficiency` needs `pip install ".[cluster]"`."""

import json
import logging
import tempfile
from pathlib import Path

from measuring import always, main, run, verify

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


def estimate():
    """What EFX0 at 4x9 would cost, from the random cubes that two workers prove in three minutes."""
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text("from checker import *\n" + always(EFX0, 4, 9))
        searches = [f"--without={name}" for name in ("shapes", "grids", "testing")]
        flags = "--agents=4", "--items=9", "--budget=180", "--workers=2", "--json", *searches
        measured = run("-m", "checker", "hunt", path, *flags)
    print(*json.loads(measured.output)["claims"][0]["remarks"], f"{measured.megabytes} MB", sep="\n")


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
