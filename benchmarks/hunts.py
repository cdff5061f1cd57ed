"""Published counterexamples, from the bare statement and size. Usage: python benchmarks/hunts.py [NAME | --FLAG]...

Each hunt has one worker and LIMIT seconds of processor time, by default 1,200, as ten minutes on two workers are
the target. Flags go to `checker hunt`: `--without=shapes` gives a baseline, and `--seed=1` another run.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

from measuring import run

NOTIONS = """
from checker import *

def nearly_efx(a):
    p = a.problem
    def bearable(i, j):
        return forall(a.bundle(i), lambda o: 10 * (a.value(i) - p.utility(i, o)) >= 11 * a.value(i, j))
    return forall(p.agents, lambda i: forall(p.agents, lambda j: bearable(i, j)))

def ef1_at_every_prefix(a):
    p = a.problem
    def fair(i, j, last):
        own, other = (a.bundle(k).where(lambda o: o.number <= last.number) for k in (i, j))
        lead = p.value(i, own) - p.value(i, other)
        return (lead >= 0) | exists(own, lambda o: lead >= p.utility(i, o))
    return forall(p.items, lambda last: forall(p.agents, lambda i: forall(p.agents, lambda j: fair(i, j, last))))
"""


def existence(agents, items, model, condition):
    claim = f"@always(agents={agents}, items={items}, {model})\ndef claim(p): return exists(p.allocations, {condition})"
    return agents, items, claim


TRUTHFUL = "@no_mechanism(agents=2, items=5)\ndef claim(f, p): return strategy_proof(f, p) & forall(f.outcomes(p), ef1)"
HUNTS = {
    "monotone": existence(3, 8, "additive=False", "efx0"),
    "chores": existence(4, 13, "values='chores'", "efx0"),
    "efficient": existence(4, 8, "assume=positive", "lambda a: efx(a) & pareto_efficient(a)"),
    "mms": existence(3, 9, "", "mms"),
    "mixed": existence(4, 7, "values='mixed'", "efx"),
    "pmms": existence(3, 9, "", "pmms"),
    "mms-four": existence(4, 11, "", "mms"),
    "factor": existence(4, 10, "values='chores'", "nearly_efx"),
    "prefixes": existence(3, 9, "values='chores'", "ef1_at_every_prefix"),
    "truthful": (2, 5, TRUTHFUL),
}
LIMIT = float(os.environ.get("LIMIT", 1200))


def hunt(agents, items, source, *flags):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.py")).write_text(f"{NOTIONS}\n{source}\n")
        scope = f"--agents={agents}", f"--items={items}", "--workers=1", f"--budget={3 * LIMIT}"
        measured = run("-m", "checker", "hunt", path, *scope, "--json", *flags, processor_limit=LIMIT)
    cost = f"{measured.processor_seconds:.0f} s, {measured.megabytes} MB"
    if not measured.output:
        return f"not found in {cost}"
    claim = json.loads(measured.output)["claims"][0]
    return f"{claim['verdict']}, {cost}; {claim.get('found_in_shape') or 'no shape'}"


if __name__ == "__main__":
    flags = [argument for argument in sys.argv[1:] if argument.startswith("--")]
    for name in [argument for argument in sys.argv[1:] if argument not in flags] or HUNTS:
        print(f"{name}:", hunt(*HUNTS[name], *flags), flush=True)
