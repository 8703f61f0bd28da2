"""Which stations share a worker and where new ones stand, in sentences that can be read one way only."""

import pytest

from mmal_desktop import read_line
from mmal_desktop.line.layouts import Place, laid_out
from mmal_desktop.wording.layouts import layout_text

pytestmark = pytest.mark.filterwarnings("ignore:The current stations were taken")


def text_for(tmp_path, runs):
    """A run is the numbers of a worker's stations, and a new station has none."""
    rows = [f"{n},{n - 1 or ''},25,OP{n}0" for run in runs for n in run]
    (table := tmp_path / "line.csv").write_text("\n".join(["task,predecessors,A,current station", *rows]), "utf-8")
    return layout_text(laid_out(read_line(table), tuple(Place(run) for run in runs)))


@pytest.mark.parametrize(
    ("runs", "text"),
    [
        ([(1,), (), (), (2,)], "2 stations are inserted after OP10."),
        ([(1,), (), (), (2,), (), (3,)], "3 stations are inserted: 2 after OP10 and 1 after OP20."),
        ([(), (1,), (), (2,)], "2 stations are inserted: 1 at the start and 1 after OP10."),
        (
            [(1, 2), (3, 4), (5, 6, 7)],
            "One worker covers stations OP10 and OP20, another OP30 and OP40, another OP50 to OP70.",
        ),
    ],
)
def test_each_place_has_its_own_count(tmp_path, runs, text):
    assert text_for(tmp_path, runs) == text


def test_a_long_list_is_cut_short_and_still_adds_up(tmp_path):
    inserted = text_for(tmp_path, [run for n in range(1, 8) for run in ((n,), (), ())])
    assert inserted.startswith("14 stations") and inserted.endswith("2 after OP50 and 4 further on.")
    covered = text_for(tmp_path, [(n, n + 1) for n in range(1, 15, 2)])
    assert covered.endswith("another OP90 and OP100, and 2 more workers cover several each.")
