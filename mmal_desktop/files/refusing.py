"""How a reading that cannot be acted on is told to a user who cannot be asked."""

from collections.abc import Collection, Mapping, Sequence

from mmal_desktop.common.errors import InputError
from mmal_desktop.files.choices import Preview, Question, Role
from mmal_desktop.files.table.notes import as_word


def require_settled(seen: Preview, columns: Sequence[int], option: str, ignored: Collection[str] = ()) -> None:
    """Raises InputError with a message for each doubt and each problem.

    `option` is the one that gives a role to each of the `columns`. Doubts whose keys start with an `ignored` word pass.
    """
    doubts = [doubt for doubt in seen.doubts if doubt.key.split()[0] not in ignored]

    def with_roles(changes: Mapping[int, Role]) -> str:
        return f"{option} {','.join(changes.get(column, seen.roles[column]) for column in columns)}"

    def told(doubt: Question) -> str:
        # A role for each column would also settle the other doubts about columns, unseen.
        by_roles = doubt.roles and sum(bool(other.roles) for other in doubts) == 1
        ways = (
            f"{words}: {with_roles(doubt.roles[key]) if by_roles else f'--answer {as_word(doubt.key)}={as_word(key)}'}."
            for key, words in doubt.options.items()
        )
        edits = [doubt.edit] if doubt.edit else []
        edits += [f"give each column its role with {option}"] if doubt.roles and not by_roles else []
        return " ".join([doubt.text, *ways, *(f"Or {edit}." for edit in edits)])

    messages = [*map(told, doubts), *(problem.message for problem in seen.problems)]
    if columns and any(problem.is_about_roles for problem in seen.problems) and not any(d.roles for d in doubts):
        messages[-1] += f" The roles were taken as in {with_roles({})}; give that option to change them."
    if messages:
        raise InputError(*messages)


def as_answers(answers: object) -> dict[str, str]:
    """Those that a script gives."""
    if not isinstance(answers, Mapping | None):
        raise InputError("The answers must be a dict, such as {'dash': 'range'}.")
    return {str(key): str(answer) for key, answer in (answers or {}).items()}
