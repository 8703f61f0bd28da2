"""Turns a file's bytes into text."""

import locale
import math

from mmal_desktop.model.errors import InputError

ENCODINGS = {
    "utf-8": "Unicode", "cp1252": "Western European", "cp1250": "Central European", "cp1251": "Cyrillic",
    "cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew", "cp1256": "Arabic", "cp1257": "Baltic", "cp874": "Thai",
    "cp932": "Japanese", "cp949": "Korean", "gb18030": "Chinese, simplified", "cp950": "Chinese, traditional",
    "mac_roman": "Western European, old Mac", "cp850": "Western European, DOS",
}  # fmt: skip
"""Those that the import preview offers."""

_UNICODE = ["ascii", "utf_8"]
_WIDE = ["utf_16", "utf_32", "utf_16_le", "utf_16_be"]
"""A table in these has zero bytes. Without any, one stray control character would make them the best fit."""
_USUAL = ["cp1252", "cp1251", "cp932", "euc_kr", "gb2312"]
"""For a computer with no code page of its own. A table has too few letters to tell more of them apart. The last
two stand for cp949 and gb18030, which fit so many bytes that UTF-8 is taken for them."""
_ANY_BYTES = "cp437"
"""It seldom outscores the right page, and lets a foreign file reach the preview, where the user can choose."""


def decode(data: bytes, encoding: str | None) -> tuple[str, str | None]:
    """The text, and its encoding if that is a guess."""
    if encoding is not None:
        try:
            return data.decode(encoding), None
        except UnicodeDecodeError as error:
            row = data.count(b"\n", 0, error.start) + 1
            raise InputError(f"The file is not in the encoding {encoding}: row {row:,} cannot be read in it.") from None
        except (LookupError, ValueError, TypeError):
            raise InputError(f"There is no encoding {encoding!r}. Usual ones are {', '.join(ENCODINGS)}.") from None
    from charset_normalizer import from_bytes

    own = locale.getencoding()
    pages = (
        _UNICODE + _WIDE * (0 in data) + ([own, _ANY_BYTES] if own.startswith("cp") and own != "cp65001" else _USUAL)
    )
    # Tables are mostly digits and marks. The usual thresholds would refuse them as noise, and miss their few words.
    fits = from_bytes(data, cp_isolation=pages, threshold=math.inf, language_threshold=0.02, preemptive_behaviour=False)
    if (best := fits.best()) is None:
        raise InputError("The file is not a table, a benchmark file or a project, or its encoding is unknown.")
    return str(best), None if best.bom or best.encoding in ("ascii", "utf_8") else best.encoding
