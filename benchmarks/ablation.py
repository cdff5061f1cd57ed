"""What each shortcut and search earns. Usage: python benchmarks/ablation.py [NAME]...

The claims of broad_claims.py are decided with everything, and then without each in turn, by one worker. A line names
the claims that are then lost, or that take half as long again.
"""

import json
import sys

from measuring import HERE, run

from checker.engines.one_size.shortcuts import NAMES, SEARCHES

TIMEOUT = 10


def decide(*flags):
    arguments = "verify", HERE / "broad_claims.py", "--workers=1", f"--timeout={TIMEOUT}", "--json", *flags
    return {claim["name"]: claim for claim in json.loads(run("-m", "checker", *arguments).output)["claims"]}


def changes(baseline, claims):
    for name, before in baseline.items():
        after = claims[name]
        if after["verdict"] != before["verdict"]:
            yield f"{name} {before['verdict']} -> {after['verdict']}"
        elif max(after["seconds"], before["seconds"]) > 1.5 * min(after["seconds"], before["seconds"]) + 0.3:
            yield f"{name} {before['seconds']:.1f} -> {after['seconds']:.1f} s"


def total(claims):
    return f"{sum(claim['seconds'] for claim in claims.values()):.0f} s"


if __name__ == "__main__":
    baseline = decide()
    print(f"everything: {total(baseline)}, {sum(c['verdict'] == 'unknown' for c in baseline.values())} unknown")
    for name in sys.argv[1:] or (x for x in (*NAMES, *SEARCHES) if x != "lemmas"):
        claims = decide(f"--without={name}")
        print(f"{name}: {total(claims)}; {', '.join(changes(baseline, claims)) or 'no change'}", flush=True)
