import pytest


@pytest.fixture
def study(tmp_path):
    (path := tmp_path / "study.csv").write_text("task,time\n1,40\n2,40\n3,20\n4,20\ntakt,60", "utf-8")
    return path


def test_a_proof_says_that_it_rests_on_todays_order(mmal, study):
    options = "--variation", 0, "--time-limit", 1
    assert mmal("staff", study, *options).out.startswith("3 workers, and none fewer in today's order.")
    assert mmal("staff", study, *options, "--precedences", "complete").out.startswith(
        "2 workers, and no plan has fewer."
    )
    assert mmal("staff", study, *options, "--json").json["precedences"] == "partial"


def test_check_says_which_precedences_hold(mmal, study):
    assert "Not all links are known, so plans keep today's order of work." in mmal("check", study).out
    assert mmal("check", study, "--json").json["precedences"] == "partial"


def test_an_earlier_balance_frees_pairs_and_is_never_written_over(mmal, study, tmp_path):
    (earlier := tmp_path / "earlier.csv").write_text("task,time\n1,40\n3,20\n2,40\n4,20", "utf-8")
    words = "solve", study, "--stations", 2, "--generations", 2, "--earlier-balance", earlier
    assert mmal(*words, "--json").json["solutions"][0]["assignment"] == {"1": 1, "2": 2, "3": 1, "4": 2}
    assert mmal(*words, "--output", earlier).code != 0


def test_orders_on_a_saved_plan_against_todays_order_get_a_warning(mmal, study, tmp_path):
    project, orders = tmp_path / "line.mmal", tmp_path / "orders.csv"
    orders.write_text("order\nN1\nN2", "utf-8")
    mmal("solve", study, "--stations", 2, "--generations", 2, "--precedences", "complete", "--output", project)
    words = "sequence", orders, "--line", project, "--time-limit", 0.05
    assert "today's order" not in mmal(*words).err
    assert "breaks today's order" in mmal(*words, "--precedences", "partial").err
