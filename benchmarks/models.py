"""Each model beside additive goods. Usage: python benchmarks/models.py [implications|monotone|tables]"""

import time
import tracemalloc

from measuring import main, verify

from checker import Problem, ef1

MODELS = ["", 'values="chores"', 'values="mixed"', "weights=ANY", "additive=False", "additive=False, assume=submodular"]
PAIRS = [("efx", "ef1"), ("ef1", "prop1"), ("proportional", "mms"), ("pmms", "efx")]


def decide(statement, agents, items, model):
    source = f"@always(agents={agents}, items={items}, {model})\ndef claim(p):\n    return {statement}\n"
    measured, claim = verify(source, "--workers=1")
    return measured.seconds, claim["verdict"]


def implications():
    """One notion implies another, at 2x4 and 3x3, whole process. Target: about a second in any model."""
    for model in MODELS:
        statements = [f"forall(p.allocations.where({first}), {second})" for first, second in PAIRS]
        runs = [decide(statement, *size, model) for statement in statements for size in ((2, 4), (3, 3))]
        times, unknown = sorted(seconds for seconds, _ in runs), sum(verdict == "unknown" for _, verdict in runs)
        print(f"{model or 'additive goods'}: {times[0]:.1f} to {times[-1]:.1f} s, {unknown} unknown", flush=True)


def monotone():
    """EFX0 exists. Targets: monotone goods at 3x5 in seconds, and the failure for chores at 3x6 within a minute."""
    for items, model in [(5, ""), (5, "additive=False"), (6, 'additive=False, values="chores"')]:
        seconds, verdict = decide("exists(p.allocations, efx0)", 3, items, model)
        print(f"3x{items}, {model or 'additive goods'}: {verdict} in {seconds:.1f} s", flush=True)


def tables():
    """Reading a non-additive table of two agents and checking EF1. Target: no faster growth than the 2^m values."""
    for items in (10, 12, 14, 16):
        tracemalloc.start()
        started = time.process_time()
        ef1(Problem([len, len], additive=False, items=items).allocate([[0], [1, 2]]))
        seconds, peak = time.process_time() - started, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{items} items: {1e6 * seconds / 2**items:.0f} µs and {peak >> items} bytes for each bundle", flush=True)


if __name__ == "__main__":
    main(implications, monotone, tables)
