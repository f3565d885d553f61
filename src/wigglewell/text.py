"""A user's bytes as text."""

import logging

from bs4.dammit import UnicodeDammit

from wigglewell.errors import WigglewellError

logging.getLogger("bs4.dammit").setLevel(logging.ERROR)  # the reader names what it cannot decode


def decoded(raw: bytes, encoding: str | None = None) -> str:
    """Without an `encoding` or a byte order mark, it is UTF-8 if that fits, and else that of Windows."""
    if encoding is None:
        return UnicodeDammit(raw, user_encodings=["utf-8", "windows-1252"]).unicode_markup or ""
    try:
        return raw.decode(encoding)
    except (LookupError, UnicodeError) as error:
        raise WigglewellError(f"--encoding {encoding!r} does not fit: {error}") from None
