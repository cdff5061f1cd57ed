"""How many verdicts check.py checks in full. Usage: python benchmarks/coverage.py FOLDER [SECONDS]

It writes the certificates of the paper's audit, and of the other claims except the settled ones, with one worker and
that time limit (10 by default). Certificates that the folder has already are only counted.
"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

from checker.certifying import check
from checker.loading.claim_files import bundled_paper

_SECONDS = 30  # for check.py on one certificate
CLAIMS = Path(__file__).parent.parent / "claims"
PAPER = [CLAIMS / path.name for path in bundled_paper()]
GROUPS = {
    "audit": PAPER,
    "others": [path for path in sorted(CLAIMS.rglob("*.py")) if path not in PAPER and "settled" not in path.parts],
}


def kinds_of_gaps(path):
    """None for a verdict that is unknown, since it says nothing."""
    document = json.loads(path.read_text(encoding="utf-8"))
    if document["verdict"] == "unknown":
        return None
    try:
        done = subprocess.run([sys.executable, check.__file__, path], capture_output=True, text=True, timeout=_SECONDS)
    except subprocess.TimeoutExpired:
        return [f"check.py takes over {_SECONDS} s"]
    if done.returncode not in (0, 3):
        return ["CHECK.PY REFUSES IT"]
    lacks = document["proof"].get("lacks", {})
    gaps = re.findall(r"^STILL TRUSTED: (.*?)(?:: (.*))?$", done.stdout, re.MULTILINE)
    return sorted({re.sub(r" in '.*'", "", lacks.get(name, reason or name)) for name, reason in gaps})


def count(group, folder, seconds):
    if not folder.exists():
        options = "--certificates", folder, "--workers", "1", "--timeout", seconds, "--quiet"
        done = subprocess.run([sys.executable, "-m", "checker", "verify", *GROUPS[group], *options], check=False)
        if done.returncode not in (0, 3):  # a short time limit leaves some claims unknown
            sys.exit(f"checker verify exited with {done.returncode}, so {folder} may lack certificates")
    found = {path.stem: kinds_of_gaps(path) for path in sorted(folder.glob("*.json"))}
    decided = {name: kinds for name, kinds in found.items() if kinds is not None}
    names = defaultdict(list)
    for name, kinds in decided.items():
        names["; ".join(kinds)].append(name)
    print(f"{group}: {len(names.pop('', []))} of {len(decided)} verdicts are checked in full", end="")
    print(f", and {len(found) - len(decided)} more claims are unknown")
    for kinds, some in sorted(names.items(), key=lambda entry: -len(entry[1])):
        print(f"{len(some):5}  {kinds}\n       {', '.join(some)}", flush=True)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    for group in GROUPS:
        count(group, Path(sys.argv[1], group), [*sys.argv, "10"][2])
