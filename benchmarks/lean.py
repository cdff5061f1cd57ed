"""General proofs in Lean. Usage: python benchmarks/lean.py [claims|atlas]...

Target: Lean accepts nine in ten, each in under 30 s of processor time. It checks a file on one core.
"""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from measuring import HERE, main

from checker.deciding.atlas import chart, implications
from checker.deciding.settings import Settings
from checker.engines.budget import Budget, Deadline, GaveUpError
from checker.lean.checking import check
from checker.lean.proofs import proof_file
from checker.loading.claim_files import load
from checker.notions.catalog import PROPERTIES
from checker.workers.crew import Crew

TARGET, TO_WRITE, TO_CHECK = 30, 60, 60  # seconds
timings = []  # Lean's processor time, or None where it accepted nothing


def seconds_to_accept(claim, spans):
    started = time.perf_counter()
    try:
        text = proof_file(claim, spans, Budget(deadline=Deadline(TO_WRITE)))
    except GaveUpError as error:
        print(f"{claim.name}: not written: {error}", flush=True)
        return None
    written, before = time.perf_counter(), os.times()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "claim.lean")).write_text(text, encoding="utf-8")
        outcome, message, _ = check(path, TO_CHECK)
    seconds, after = time.perf_counter() - written, os.times()
    processor = after.children_user + after.children_system - before.children_user - before.children_system
    in_lean = f"{outcome} in {seconds:.1f} s ({processor:.1f} s of processor time)"
    print(f"{claim.name}: written in {written - started:.1f} s, {in_lean}", flush=True)
    if message:
        print("   ", message.partition("\n")[0].removeprefix(folder), flush=True)
    return processor if outcome == "accepted" else None


def share(timings):
    accepted = [seconds for seconds in timings if seconds is not None]
    quick = sum(seconds < TARGET for seconds in accepted)
    return (
        f"Lean accepts {len(accepted)} of {len(timings)}, and {quick} ({quick / len(timings):.0%}) in under {TARGET} s"
    )


def measure(proofs):
    own = [seconds_to_accept(claim, spans) for claim, spans in proofs]
    timings.extend(own)
    print(share(own), flush=True)


def claims():
    """Each claim in claims/ that is proved for any number of items or agents."""
    general = [claim for claim in load([HERE.parent / "claims"]) if claim.spans]
    proved = [claim for claim in general if claim.expect == ("refuted" if claim.kind == "sometimes" else "proved")]
    measure((claim, claim.spans) for claim in proved)


def atlas():
    """Each implication that `checker atlas` proves, for as many agents as it does."""
    with Crew.local(None) as crew:
        found = chart(list(PROPERTIES), implications(PROPERTIES, [2, 3], range(1, 7), None), Settings(crew, "auto", 20))

    def edge(first, second):
        """Where the atlas went by transitivity, the two implications are its lemmas."""
        result, for_any = found.results[first, second], found.between((first, second), found.for_any_agents)
        middle = for_any[0] if for_any else found.through.get((first, second))
        using = (edge(first, middle), edge(middle, second)) if middle else ()
        return replace(result.claim, spans=result.coverage.in_general, using=using)

    measure((claim, claim.spans) for claim in (edge(*pair) for pair in found.pairs("proved")))


if __name__ == "__main__":
    main(claims, atlas)
    print(f"\nIn all: {share(timings)}")
