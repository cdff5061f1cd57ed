"""Finding claim files and running them. A claim file is Python code, and runs as such."""

import codecs
import inspect
import os
import re
import sys
import types
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stdout
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NamedTuple

import checker
from checker.language.claims import REGISTRY, Claim, Unchecked
from checker.language.errors import ClaimError, Location
from checker.language.files import read_at_most
from checker.loading.python_errors import user_errors
from checker.notions.algorithms import Algorithm
from checker.notions.procedures import Procedure

_MOST_BYTES = 2_000_000
_MAY_HAVE_CLAIMS = re.compile(
    r"^\s*(from|import) checker\b|\b(always|sometimes|example|worst_case|no_mechanism|best_possible|not_checked)\s*\(",
    re.MULTILINE,
)
_HOW_TO_CLAIM = "a claim is a function of p under a decorator such as @always, @sometimes or @example"


def bundled_paper() -> list[Path]:
    """The paper's claim files: inside the package when installed, beside it in a checkout."""
    package = Path(checker.__file__).parent
    folder = package / "bundled" if (package / "bundled").is_dir() else package.parent / "claims"
    return sorted(folder.glob("*.py"))


class ClaimFile(NamedTuple):
    path: Path
    words: str
    claims: list[Claim]
    unchecked: list[Unchecked]
    functions: dict[str, Any]
    notions: dict[str, Any]  # its own, with its procedures and algorithms, by the names that they are shown under


def load(paths: Iterable[Path], containing: str = "") -> list[Claim]:
    """The claims in these files and folders, in order, whose names contain the text."""
    return [claim for file in load_files(paths, containing) for claim in file.claims]


def load_files(paths: Iterable[Path], containing: str = "") -> list[ClaimFile]:
    loaded: dict[str, ClaimFile] = {}
    for path in paths:
        files = list(_files_in(path)) if os.path.isdir(path) else [path]
        for file in files:
            if (real := os.path.realpath(file)) not in loaded:
                loaded[real] = load_file(file)
        if not any(loaded[os.path.realpath(file)].claims for file in files):
            raise ClaimError(f"no claims here; {_HOW_TO_CLAIM}", Location(str(path)))
    chosen = [file._replace(claims=[c for c in file.claims if containing in c.name]) for file in loaded.values()]
    if any(file.claims for file in chosen):
        return chosen
    near = get_close_matches(containing, [claim.name for file in loaded.values() for claim in file.claims], cutoff=0.4)
    raise ClaimError(f"no claim's name contains {containing!r}; " + (f"try {' or '.join(near)}" if near else "drop -k"))


def _files_in(folder: Path) -> Iterator[Path]:
    """Other scripts in a folder are not run."""
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and not Path(root, name, "pyvenv.cfg").exists())
        for name in sorted(names):
            file = Path(root, name)
            if file.suffix == ".py" and name[0] != "." and may_have_claims(file):
                yield file


def may_have_claims(file: Path) -> bool:
    source = _source(file)
    return bool(_MAY_HAVE_CLAIMS.search(source if isinstance(source, str) else source.decode("utf-8-sig", "replace")))


def _source(file: Path) -> str | bytes:
    raw = read_at_most(file, _MOST_BYTES)
    return raw.decode("utf-16", "replace") if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else raw


def load_file(file: Path) -> ClaimFile:
    name = _shown(file)
    module = types.ModuleType("checker_claim_file")
    module.__dict__.update({"__file__": name, REGISTRY: []})
    source = _source(file)
    with user_errors(name), _running(module, file):
        exec(compile(source, name, "exec", dont_inherit=True), module.__dict__)
    claims = [entry for entry in module.__dict__[REGISTRY] if isinstance(entry, Claim)]
    first: dict[str, Claim] = {}
    for claim in claims:
        if (other := first.setdefault(claim.name, claim)) is not claim:
            message = f"the claim on line {other.where.line} is also called {claim.name}; rename one, or give it name="
            raise ClaimError(message, claim.where)
    unchecked = [entry for entry in module.__dict__[REGISTRY] if isinstance(entry, Unchecked)]
    functions: dict[str, Any] = {key: value for key, value in module.__dict__.items() if inspect.isfunction(value)}
    own = [x for x in functions.values() if x.__module__ == module.__name__ and hasattr(x, "__wrapped__")]
    own += [value for value in module.__dict__.values() if isinstance(value, Procedure | Algorithm)]
    notions = {each.__name__: each for each in own}
    return ClaimFile(file, inspect.cleandoc(str(module.__doc__ or "")), claims, unchecked, functions, notions)


def _shown(file: Path) -> str:
    """Relative to the current folder, if it lies there."""
    here = Path.cwd()
    return str(file.relative_to(here) if file.is_absolute() and file.is_relative_to(here) else file)


@contextmanager
def _running(module: types.ModuleType, file: Path) -> Iterator[None]:
    """Let the file import its neighbours, and keep what it prints out of the results."""
    folder, before = str(file.resolve().parent), set(sys.modules)
    sys.path.append(folder)  # last, so that a neighbour called numbers.py hides nothing
    sys.modules[module.__name__] = module
    try:
        with output_to_stderr():
            yield
    finally:
        if folder in sys.path:
            sys.path.remove(folder)
        for name in set(sys.modules) - before:  # another folder may have a neighbour of the same name
            origin = str(getattr(sys.modules[name], "__file__", None))
            package = name.partition(".")[0]
            if sys.modules[name] is module or (
                package not in before and origin.startswith(os.path.join(folder, package))
            ):
                del sys.modules[name]


@contextmanager
def output_to_stderr() -> Iterator[None]:
    """Also what a subprocess or a compiled library writes."""
    sys.stdout.flush()
    saved = os.dup(1)
    os.dup2(2, 1)
    try:
        with redirect_stdout(sys.stderr):
            yield
    finally:
        if sys.__stdout__:
            sys.__stdout__.flush()
        os.dup2(saved, 1)
        os.close(saved)
