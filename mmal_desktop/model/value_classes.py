"""Whether a task adds value, is necessary without adding any, or is waste, in the spellings that plants use."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Literal

ValueClass = Literal["value-added", "necessary", "waste"]
VALUE_CLASSES: tuple[ValueClass, ...] = "value-added", "necessary", "waste"

# Spellings are compared without case, accents, spaces or punctuation. The order counts: "necessary non-value-added"
# holds the words of all three classes, and "unnecessary" those of the second.
_PLAIN: tuple[tuple[ValueClass, str], ...] = (
    (
        "waste",
        "(un|not|non|nicht)(necessary|needed|required|essential|notwendig).*|unnotig.*|in+ecesari.*|불필요.*|[不非]必要.*",
    ),
    (
        "necessary",
        "[nberos]nva|nva[nber]|[bes]va|nec|.*(neces+[ae]|necessit|required|needed|essential|business|incidental|auxili|"
        "enabl|support|semi|typ(e|)(1|i$)|notwendig|erforderlich|verdeckt|nebenzeit|nebentatig|필요|부수|付随|付帯|必要|辅助).*",
    ),
    (
        "waste",
        "nva|nav|nws|.*(waste|muda|(no|non|not)(value|va$)|nonadd|verschwend|nichtwert|gaspill|(non|sans)valeur|desperdici|"
        "(sin|no|sem|nao)(agrega|aporta|anade|)valor|spreco|낭비|비부가|무부가|ムダ|無駄|むだ|非付加|浪费|浪費|[非不无]增值).*",
    ),
    (
        "value-added",
        "c?va|av|ws|value|.*(valueadd|addedvalue|addsvalue|wertschopf|valeurajout|valor(agreg|anad)|agregavalor|"
        "valoreaggiunt|부가가치|정미|付加価値|正味|增值).*",
    ),
)
_OUTRIGHT = "w|.*(waste|muda).*"
_YES = {"y", "yes", "x", "1", "true", "j", "ja", "oui", "si", "sim", "o"}
_SHORT: dict[ValueClass, set[str]] = {
    "value-added": {"v", "green", "grun", *_YES},
    "necessary": {"n", "yellow", "amber", "gelb"},
    "waste": {"w", "nv", "red", "rot", "no", "0", "false", "nein", "non"},
}
"""These mean a class only in a column that is known to hold classes."""


def _bare(text: str) -> str:
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:80].casefold()))
    return "".join(filter(str.isalnum, unicodedata.normalize("NFC", letters)))


def plain_class(text: str) -> ValueClass | None:
    """The class that a text names wherever it stands, such as 'NVA' or 'wertschöpfend'."""
    return next((name for name, pattern in _PLAIN if re.fullmatch(pattern, _bare(text))), None)


def classes_of(spellings: Iterable[str]) -> dict[str, ValueClass | None]:
    """For the texts of one column. They are read together, since N is 'no' beside Y, and 'necessary' beside W."""
    bare = {text: _bare(text) for text in spellings}
    short = {word: name for name, words in _SHORT.items() for word in words}
    if not _YES.isdisjoint(bare.values()):
        short["n"] = "waste"
    if any(word.isdigit() and word not in short for word in bare.values()):  # 1, 2 and 3 are not yes and no.
        short = {word: name for word, name in short.items() if not word.isdigit()}
    if "o" in bare.values():  # Where a ring means yes, as in Korea, a cross means no.
        short["x"] = "waste"
    classes = {text: plain_class(text) or short.get(word) for text, word in bare.items()}
    # A plant that has both NVA and waste, and no third word, means by NVA what cannot be done away with.
    wasted = {word for text, word in bare.items() if classes[text] == "waste"}
    if "necessary" not in classes.values() and any(re.fullmatch(_OUTRIGHT, word) for word in wasted):
        classes |= {text: "necessary" for text, word in bare.items() if re.fullmatch("nva|nonvalueadd.*", word)}
    return classes
