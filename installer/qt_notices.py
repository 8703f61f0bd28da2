"""The notices for the third-party code inside Qt's libraries. Qt's wheels have none.

Qt's build writes a bill of materials (SPDX) from the attributions in its source, with each part's copyright and the
name of its licence. conda-forge's Qt for Linux has that bill, and ScanCode's database has the licences' texts.
"""

import re
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

BUNDLED = "double-conversion", "harfbuzz", "libpng", "libzlib", "pcre2", "freetype"
"""conda-forge's packages of what Qt for Windows has built in, and Qt for Linux takes from the system."""


class Part(NamedTuple):
    name: str
    owner: str
    """The library or plugin that it is in."""
    copyright: str
    licence: str
    """An SPDX expression."""


WINDOWS_PARTS = (
    Part("D3D12 Memory Allocator", "Gui", "Copyright (c) 2019-2026 Advanced Micro Devices, Inc.", "MIT"),
    Part("Wintab API", "Windows plugin", "Copyright 1991-1998 by LCS/Telegraphics.", "LicenseRef-Lcs-Telegraphics"),
)
"""A bill for Linux lacks these. They are as the files qt_attribution.json in qtbase/src/3rdparty state them.
Compare them with Qt's source whenever Qt's version is raised."""


def parts_in(bill: str, owners: Iterable[str]) -> list[Part]:
    """Those of the libraries and plugins with these names in Qt's build, such as Core and QGifPlugin."""
    packages = {own.partition("\n")[0]: own for own in re.split(r"^PackageName: ", bill, flags=re.MULTILINE)[1:]}
    parts = []
    for owner in owners:
        if owner not in packages:
            raise ValueError(f"Qt's bill of materials has no {owner}.")
        for name, text in packages.items():
            if name.startswith(f"{owner}_Attribution_"):
                holder = _first(r"^PackageCopyrightText: (?:<text>(.*?)</text>|NOASSERTION)", text)
                licence = _first(r"^PackageLicenseConcluded: (.*?)$", text)
                parts.append(Part(_first(r"^ +Name: (.*?)$", text), owner, holder, licence))
    return parts


def _first(pattern: str, text: str) -> str:
    if (found := re.search(pattern, text, re.MULTILINE | re.DOTALL)) is None:
        raise ValueError(f"Qt's bill of materials has nothing like {pattern} for {text.split()[0]}.")
    return found[1] or ""


def licence_texts(bill: str, database: Path) -> dict[str, str]:
    """By their SPDX names: those in ScanCode's wheel, and those of Qt's own naming, which the bill quotes."""
    texts = dict(re.findall(r"^LicenseID: (\S+)\nExtractedText: <text>(.*?)</text>", bill, re.MULTILINE | re.DOTALL))
    with zipfile.ZipFile(database) as wheel:
        for name in wheel.namelist():
            if name.startswith("licensedcode/data/licenses/"):
                facts, _, text = wheel.read(name).decode("utf-8").partition("\n---\n")
                if (key := re.search(r"^spdx_license_key: (\S+)", facts, re.MULTILINE)) and text.strip():
                    texts[key[1]] = text
    return texts


def notices(bill: str, owners: Iterable[str], texts: Mapping[str, str]) -> str:
    """Each part with its copyright, and then each licence once. Raises KeyError if a licence has no text."""
    parts = [*parts_in(bill, owners), *WINDOWS_PARTS]
    names = {name for part in parts for name in re.findall(r"[^\s()]+", part.licence)} - {"AND", "OR", "WITH"}
    sections = [
        "Qt contains the code of others that is listed here. Portions are copyright The FreeType Project "
        f"(www.freetype.org). The folders beside this file have the notices of {', '.join(BUNDLED)}.",
        *(f"{part.name}, in Qt {part.owner}\n{part.copyright}\nLicence: {part.licence}" for part in parts),
        *(f"===== {name} =====\n\n{texts[name].strip()}" for name in sorted(names)),
    ]
    return "\n\n".join(sections) + "\n"
