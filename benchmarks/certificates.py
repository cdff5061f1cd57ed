"""Making and checking a proof for check.py, beside the plain proof. Usage: python benchmarks/certificates.py [NAME]...

Making includes the plain proof, and one check of what was made. LIMIT is the timeout in seconds, by default 300.
"""

import os
import sys
import tempfile
from pathlib import Path

from measuring import always, run, verify

STATEMENTS = {
    "efx-3x6": ("efx0", 3, 6),
    "efx-3x7": ("efx0", 3, 7),
    "efx-4x7": ("efx0", 4, 7),
    "mms-3x7": ("mms", 3, 7),
    "mms-3x8": ("mms", 3, 8),
}
LIMIT = os.environ.get("LIMIT", "300")


def shown(measured):
    return f"{measured.seconds:.1f} s ({measured.processor_seconds:.1f} s of processor time, {measured.megabytes} MB)"


def measure(notion, agents, items):
    source, flags = always(f"exists(p.allocations, {notion})", agents, items), ("--workers=1", f"--timeout={LIMIT}")
    plain, claim = verify(source, *flags)
    assert claim["verdict"] == "proved"
    print("  plain   ", shown(plain), flush=True)
    with tempfile.TemporaryDirectory() as folder:
        making, claim = verify(source, *flags, f"--certificates={folder}")
        print("  making  ", shown(making), f"{making.seconds / plain.seconds:.1f} times", flush=True)
        checking = run("-I", Path(folder, "check.py"), *Path(folder).glob("*.json"))
        stored = sum(path.stat().st_size for path in Path(folder).iterdir() if path.name != "check.py")
        print("  checking", shown(checking), f"{stored / 1e6:.1f} MB stored;", checking.output.splitlines()[-1])


if __name__ == "__main__":
    for name in sys.argv[1:] or STATEMENTS:
        print(name, flush=True)
        measure(*STATEMENTS[name])
