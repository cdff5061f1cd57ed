"""The pytest plugin's entry. It is installed as the top-level module `pytest_checker`.

Every pytest run in the environment loads it, so it imports nothing of ours until it sees a claim file. Another
project may even have a `checker` of its own.
"""

import ast
from collections.abc import Generator
from pathlib import Path
from typing import Any

import pytest

_DECORATORS = {"always", "sometimes", "example", "worst_case"}


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("checker_timeout", "seconds allowed for each claim", default="60")


def _makes_claims(file: Path, at_top_level: bool) -> bool:
    """Read off the syntax, so that no other file is run."""
    try:
        source = file.read_bytes()
        tree = ast.parse(source if b"checker" in source else "")
    except SyntaxError:
        return (
            not at_top_level
            and b"from checker import" in source
            and any(f"@{x}(".encode() in source for x in _DECORATORS)
        )
    except (OSError, ValueError, RecursionError):
        return False
    ours: set[str] = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module == "checker" and not node.level:
            for alias in node.names:
                ours |= (
                    _DECORATORS
                    if alias.name == "*"
                    else {alias.asname or alias.name}
                    if alias.name in _DECORATORS
                    else set()
                )
        elif isinstance(node, ast.Import):
            ours |= {f"{a.asname or a.name}.{x}" for a in node.names if a.name == "checker" for x in _DECORATORS}
    decorators = [each for node in tree.body if isinstance(node, ast.FunctionDef) for each in node.decorator_list]
    used = decorators if at_top_level else ast.walk(tree)
    return bool(ours) and any(isinstance(node, ast.Call) and ast.unparse(node.func) in ours for node in used)


@pytest.hookimpl(wrapper=True)
def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> Generator[None, Any, Any]:
    collectors = yield
    if file_path.suffix != ".py" or file_path.name == "conftest.py":
        return collectors
    has_tests = any(file_path.match(pattern) for pattern in parent.config.getini("python_files"))
    if not _makes_claims(file_path, at_top_level=has_tests):
        return collectors
    try:
        from checker.reporting.pytest_items import ClaimModule
    except ImportError:  # somebody else's `checker`
        return collectors
    others = [each for each in collectors if has_tests or type(each) is not pytest.Module]
    return [*others, ClaimModule.from_parent(parent, path=file_path)]
