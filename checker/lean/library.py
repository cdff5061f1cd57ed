"""The Lean text in library/*.lean, of which an exported file includes only the blocks that it uses.

Blocks are separated by blank lines. A block is used if a name that it declares occurs outside comments. For a name with
dots, which Lean lets one write in pieces, it is enough that each piece occurs. So an instance without a name must share
a block with a definition, and a block that declares nothing is never included.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_COMMENT = re.compile(r"/-.*?-/|--[^\n]*", re.DOTALL)
_WORD = re.compile(r"[^\W\d][\w']*")
_DECLARATION = re.compile(
    r"^(?:@\[[^\]]*\]\s*)?(?:noncomputable\s+)?(?:def|abbrev|theorem|structure|inductive|class|instance)\s+([\w'.]+)",
    re.MULTILINE,
)


@dataclass(frozen=True)
class _Block:
    text: str
    names: tuple[str, ...]

    def is_named_in(self, words: set[str]) -> bool:
        return any(words.issuperset(name.split(".")) for name in self.names)


def blocks_for(text: str, after: str = "") -> str:
    """The blocks that the text uses, each behind those that it needs, except those that the text `after` uses too."""
    earlier = _used_by(after)
    return "\n\n".join(block.text for block in _used_by(text) if block not in earlier)


def declared_names() -> set[str]:
    return {name for block in _blocks() for name in block.names}


def words_in(text: str) -> set[str]:
    return set(_WORD.findall(_COMMENT.sub(" ", text)))


def _used_by(text: str) -> list[_Block]:
    ordered: list[_Block] = []
    seen: set[_Block] = set()

    def include_for(user: str) -> None:
        words = words_in(user)
        for block in _blocks():
            if block not in seen and block.is_named_in(words):
                seen.add(block)
                include_for(block.text)
                ordered.append(block)

    include_for(text)
    return ordered


@cache
def _blocks() -> list[_Block]:
    files = sorted((Path(__file__).parent / "library").glob("*.lean"))
    texts = [text.strip() for file in files for text in re.split(r"\n\s*\n", file.read_text(encoding="utf-8"))]
    return [_Block(text, tuple(_DECLARATION.findall(_COMMENT.sub("", text)))) for text in texts]
