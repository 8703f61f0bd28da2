"""How charts name models where there is little room."""

import re
from collections import Counter
from collections.abc import Sequence

from mmal_desktop.charts.theme import model_colour
from mmal_desktop.problem.instance import Instance

_MOST_IN_A_LEGEND = 8
_LONGEST_NAME = 24
_CODE = re.compile(r"[^\s\d]{0,3}\d+([.,]\d+)?")


def model_tags(models: Sequence[str]) -> list[str]:
    """A letter or two, or a code such as W10, that tell the models apart; or failing that their numbers."""
    # Of 'Model A' and 'Model B', only the last words tell.
    words = [name.split() for name in models]
    while min(map(len, words)) > 1 and len({name[0] for name in words}) == 1:
        words = [name[1:] for name in words]
    # A number is never cut short, since W1 would be another model than W10.
    names = [" ".join(name) for name in words]
    stems = [code[0] if (code := _CODE.match(name)) else name[:1] for name in names]
    uses, tags = Counter(stems), list[str]()
    for name, stem in zip(names, stems, strict=True):
        rest = re.findall(r"\d+|[^\s\-–_./()]", name[len(stem) :])
        options = [stem] if uses[stem] == 1 else [stem + piece for piece in rest] or [stem]
        tags += [tag for tag in options if tag and tag not in tags][:1]
    return tags if len(tags) == len(models) else [str(index + 1) for index in range(len(models))]


def model_wordings(instance: Instance) -> list[tuple[str, str]]:
    """Each model's name, then its tag. A whole unit has its model's tag, or with one model its number of options."""
    tags = model_tags(instance.line.models)
    if _counts_options(instance):
        return [
            (name, str(len(own.options)))
            for name, own in zip(instance.models, instance.line.sample.variants, strict=True)
        ]
    return [(name, tags[model]) for name, model in zip(instance.models, instance.real_models, strict=True)]


def _counts_options(instance: Instance) -> bool:
    return instance.is_sampled and len(instance.line.models_in_demand) == 1


def unit_colour(instance: Instance, model: int) -> str:
    """A whole unit has its model's."""
    return model_colour(instance.real_models[model])


def legend_name(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"


def model_legend(instance: Instance, sign: str) -> list[tuple[str, str, str]]:
    """Legend entries for the models in the cycle. Past the palette's end, colours would mislead, so there are none."""
    if _counts_options(instance):
        return [(sign, unit_colour(instance, 0), "work; a number counts the unit's options")]
    line = instance.line
    models, wordings = line.models_in_demand, list(zip(line.models, model_tags(line.models), strict=True))
    if len(models) > _MOST_IN_A_LEGEND:
        return []
    entries = []
    for model in models:
        name, tag = wordings[model]
        name = legend_name(name)
        entries.append((sign, model_colour(model), name if name.startswith(tag) else f"{name} ({tag})"))
    return entries
