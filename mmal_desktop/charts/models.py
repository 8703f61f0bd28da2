"""How charts name models where there is little room."""

from collections import Counter
from collections.abc import Sequence

from mmal_desktop.charts.theme import model_colour
from mmal_desktop.model.line import Line

_MOST_IN_A_LEGEND = 8
_LONGEST_NAME = 24


def model_tags(models: Sequence[str]) -> list[str]:
    """A letter or two that tell the models apart, or failing that their numbers."""
    # Of 'Model A' and 'Model B', only the last words tell.
    words = [name.split() for name in models]
    while min(map(len, words)) > 1 and len({name[0] for name in words}) == 1:
        words = [name[1:] for name in words]
    names = ["".join(name) for name in words]
    initials = Counter(name[:1] for name in names)
    tags: list[str] = []
    for name in names:
        options = [name[:1]] if initials[name[:1]] == 1 else [name[:1] + letter for letter in name[1:]] or [name]
        tags += [tag for tag in options if tag and tag not in tags][:1]
    return tags if len(tags) == len(models) else [str(index + 1) for index in range(len(models))]


def model_wordings(line: Line) -> list[tuple[str, str]]:
    """Each model's name, then its tag."""
    return list(zip(line.models, model_tags(line.models), strict=True))


def legend_name(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def model_legend(line: Line, sign: str) -> list[tuple[str, str, str]]:
    """Legend entries for the models in the cycle. Past the palette's end, colours would mislead, so there are none."""
    models, wordings = line.launched_models, model_wordings(line)
    if len(models) > _MOST_IN_A_LEGEND:
        return []
    entries = []
    for model in models:
        name, tag = wordings[model]
        name = legend_name(name)
        entries.append((sign, model_colour(model), name if name.startswith(tag) else f"{name} ({tag})"))
    return entries
