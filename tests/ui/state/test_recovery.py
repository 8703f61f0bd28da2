from mmal_desktop.files.reading import read_file
from mmal_desktop.project.project import Project
from mmal_desktop.ui.state import job
from mmal_desktop.ui.state.recovery import Recovery, Work
from tests.lines import random_line


def test_a_copy_whose_thread_has_yet_to_begin_is_written_at_the_end(qtbot, monkeypatch, state_folder):
    run = job._Thread.run

    def late(thread):
        while not thread.stop.is_set():
            thread.msleep(1)
        run(thread)

    monkeypatch.setattr(job._Thread, "run", late)
    recovery, line = Recovery(), random_line(1)
    recovery.keep(Work(Project(line), None, None))
    qtbot.waitUntil(lambda: recovery._job.running)
    recovery.shut_down()
    [copy] = state_folder.glob("recovery/*.mmal")
    assert read_file(copy).project.line.tasks == line.tasks
