import itertools
import threading
import time

from mmal_desktop.common.errors import InputError
from mmal_desktop.ui.state.job import Job


def endless(stop):
    for step in itertools.count():
        if stop.is_set():
            break
        yield step
        time.sleep(0.001)
    yield "last"


def listening(**options):
    job, items = Job(**options), []
    job.yielded.connect(items.append)
    return job, items


def test_every_item_arrives_in_order_from_another_thread(qtbot):
    job, items = listening()
    with qtbot.waitSignal(job.ended):
        job.start(lambda stop: ((step, threading.get_ident()) for step in range(200)))
    assert [step for step, _ in items] == list(range(200))
    assert items[0][1] != threading.get_ident()
    assert not job.running


def test_a_window_that_falls_behind_gets_only_the_newest(qtbot):
    job, items = listening(latest_only=True)
    done = threading.Event()

    def work(stop):
        yield from range(100)
        done.set()

    with qtbot.waitSignal(job.ended):
        job.start(work)
        done.wait(5)
    assert items == [99]


def test_stop_delivers_the_result(qtbot):
    job, items = listening()
    with qtbot.waitSignal(job.ended):
        job.start(endless)
        job.stop()
    assert items[-1] == "last"


def test_abandoned_work_delivers_nothing(qtbot):
    job, items = listening()
    job.start(endless)
    with qtbot.waitSignal(job.ended):
        job.start(lambda stop: ["second"])
    assert items == ["second"]


def test_the_window_does_not_wait_for_work_that_is_slow_to_stop(qtbot):
    (job, items), begun, released, log = listening(), threading.Event(), threading.Event(), []

    def deaf(stop):
        begun.set()
        log.append(released.wait(5))
        yield "first"

    job.start(deaf)
    begun.wait(5)
    for name in ("skipped", "last"):
        job.start(lambda stop, name=name: log.append(name) or [name])
    with qtbot.waitSignal(job.ended):
        released.set()
    assert (log, items) == ([True, "last"], ["last"])


def test_bad_input_is_a_refusal_and_a_fault_is_raised_in_the_window(qtbot):
    def failing(error):
        def work(stop):
            raise error

        return work

    job = Job()
    with qtbot.waitSignal(job.refused) as refusal:
        job.start(failing(InputError("No plan.")))
    assert refusal.args[0].messages == ("No plan.",)
    with qtbot.captureExceptions() as raised, qtbot.waitSignal(job.ended):
        job.start(failing(ZeroDivisionError()))
    assert [kind for kind, _, _ in raised] == [ZeroDivisionError]
