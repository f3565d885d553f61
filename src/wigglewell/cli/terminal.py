"""Writing to any console."""

import codecs
import io
import sys

SPELLINGS = {"ν": "nu", "σ": "sigma", "α": "alpha", "β": "beta", "ħ": "hbar ", "ω": "omega", "±": "+-", "³": "3"}
SPELLINGS |= {"µ": "u", "μ": "u", "Å": "A", "×": "x", "Γ": "Gamma", "π": "pi", "²": "2", "−": "-"}
SPELLINGS |= {"γ": "gamma", "τ": "tau", "°": " deg"}


def _spelt_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return SPELLINGS.get(letter) or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


def prepare() -> None:
    """Spell out what the console's encoding lacks."""
    codecs.register_error("spell", _spelt_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def as_written(text: str) -> str:
    encoding = sys.stdout.encoding or "utf-8"
    return text.encode(encoding, "spell").decode(encoding)
