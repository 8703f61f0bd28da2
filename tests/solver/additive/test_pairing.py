"""The front's balances with each other's launch orders."""

from random import Random

import moocore
import numpy as np
import pytest

from mmal_desktop.plans.scoring import score
from mmal_desktop.solver.additive.jobs import Workspace
from mmal_desktop.solver.additive.pairing import Pairing
from mmal_desktop.solver.engine.encoding import Encoding
from mmal_desktop.solver.engine.front_archive import FrontArchive
from mmal_desktop.solver.engine.rules import pack_rules
from mmal_desktop.solver.engine.stop import Stop
from tests.lines import assert_sound_front, random_line, random_plan


def test_a_job_gives_the_front_of_all_pairs():
    gains = 0
    for seed in range(6):
        line = random_line(seed)
        encoding = Encoding(line.instance)
        rules = pack_rules(encoding, None)
        archive, space = FrontArchive(encoding, rules), Workspace(encoding.problem, rules, Stop())
        space.record(*encoding.pack([random_plan(line, at) for at in range(30)]), archives := archive.for_job())
        archive.absorb(archives)
        before = archive.front(0)

        job = Pairing(archive, Random(seed)).next_job(10**9)
        job.run(space)
        archive.absorb(job.archives)

        after = archive.front(0)
        assert_sound_front(after)
        pairs = [score(line.instance, one.assignment, other.sequence).objectives for one in before for other in before]
        best = moocore.filter_dominated(np.round(pairs, 7))
        assert np.unique(after.objectives.round(7), axis=0) == pytest.approx(np.unique(best, axis=0))
        gains += {*map(tuple, after.objectives)} != {*map(tuple, before.objectives)}
    assert gains
