"""Fonts for names in scripts that matplotlib's own font lacks."""

from contextlib import suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text

_UNUSABLE = (OSError, RuntimeError, ValueError, NotImplementedError)  # a damaged font, or one of bitmaps alone


def add_fallbacks(figure: Figure) -> str:
    """Lets each text fall back on installed fonts. Returns the characters that none of them has."""
    texts = figure.findobj(Text)
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties()))
    missing = _lacking(usual, "".join(dict.fromkeys("".join(text.get_text() for text in texts).replace("\n", ""))))
    families: list[str] = []
    for path in _installed() if missing else ():
        with suppress(*_UNUSABLE):
            font = font_manager.get_font(path)
            if _lacking(font, missing) != missing and not _draws_only_boxes(font):
                font_manager.fontManager.addfont(path)
                # Text asks for a family, so what counts is the member of it that matplotlib will pick.
                family = font_manager.FontProperties(family=[font.family_name])
                picked = font_manager.get_font(font_manager.findfont(family, fallback_to_default=False))
                missing = _lacking(picked, missing)
                families.append(font.family_name)
        if not missing:
            break
    for text in texts if families else ():
        text.set_fontfamily([*text.get_fontfamily(), *families])
    return missing


def _installed() -> list[str]:
    """The folders are searched anew, since matplotlib's list misses a font that was installed after its first run."""
    return sorted({*font_manager.findSystemFonts(), *(entry.fname for entry in font_manager.fontManager.ttflist)})


def _lacking(font: FT2Font, characters: str) -> str:
    return "".join(character for character in characters if not font.get_char_index(ord(character)))


def _draws_only_boxes(font: FT2Font) -> bool:
    """matplotlib and macOS each ship a font that claims every character."""
    return "lastresort" in font.family_name.lower().replace(" ", "")
