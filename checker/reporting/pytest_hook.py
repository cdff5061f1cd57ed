"""The pytest plugin's entry. It is installed as the top-level module `pytest_checker`.

Every pytest run in the environment loads it, so it imports nothing of ours until it sees a claim file. Another
project may even have a `checker` of its own, or an old pytest.
"""

from __future__ import annotations

import ast
import warnings
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

_DECORATORS = {"always", "sometimes", "example", "worst_case", "no_mechanism", "best_possible"}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("checker_timeout", "seconds allowed for each claim", default="60")


def _makes_claims(file: Path, at_top_level: bool) -> bool:
    """Read off the syntax, so that no other file is run."""
    try:
        source = file.read_bytes()
        with warnings.catch_warnings(action="ignore"):  # such as an invalid escape in a file that is not ours
            tree = ast.parse(source if b"checker" in source else "")
    except SyntaxError:
        has_a_decorator = any(f"@{x}(".encode() in source for x in _DECORATORS)
        return not at_top_level and b"from checker import" in source and has_a_decorator
    except (OSError, ValueError, RecursionError, MemoryError):
        return False
    ours: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module == "checker" and not node.level:
            ours |= {alias.asname or alias.name for alias in node.names if alias.name in _DECORATORS}
            if node.names[0].name == "*":
                ours |= _DECORATORS
        elif isinstance(node, ast.Import):
            ours |= {f"{a.asname or a.name}.{x}" for a in node.names if a.name == "checker" for x in _DECORATORS}
    decorators = [each for node in tree.body if isinstance(node, ast.FunctionDef) for each in node.decorator_list]
    used = decorators if at_top_level else ast.walk(tree)
    return bool(ours) and any(isinstance(node, ast.Call) and ast.unparse(node.func) in ours for node in used)


def _add_claims(outcome: Any, file: Path, parent: pytest.Collector, **location: Any) -> None:
    if outcome.excinfo or file.suffix != ".py" or file.name == "conftest.py":
        return
    has_tests = any(file.match(pattern) for pattern in parent.config.getini("python_files"))
    if not _makes_claims(file, at_top_level=has_tests):
        return
    try:
        from checker.reporting.pytest_items import ClaimModule
    except ImportError:  # somebody else's `checker`
        return
    others = [each for each in outcome.get_result() if has_tests or type(each) is not pytest.Module]
    outcome.force_result([*others, ClaimModule.from_parent(parent, **location)])


# Wrappers of the old style, since pluggy 1.0 knows no other. pytest passes a hook's arguments by their names.
@pytest.hookimpl(hookwrapper=True)
def _collect_file(file_path: Path, parent: pytest.Collector) -> Generator[None, Any, None]:
    _add_claims((yield), file_path, parent, path=file_path)


@pytest.hookimpl(hookwrapper=True)
def _collect_file_before_pytest_7(path: Any, parent: pytest.Collector) -> Generator[None, Any, None]:
    _add_claims((yield), Path(path), parent, fspath=path)


pytest_collect_file = _collect_file if hasattr(pytest, "version_tuple") else _collect_file_before_pytest_7
