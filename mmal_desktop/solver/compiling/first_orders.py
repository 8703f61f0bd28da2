"""Calls the kernels for a list of orders once, so that none is left to compile during a search."""

import numpy as np

from mmal_desktop.model.orders import Order, OrderList
from mmal_desktop.solver.kernels.random_numbers import stream
from mmal_desktop.solver.orders.chain import Chain
from mmal_desktop.solver.orders.kernels.climbing import Aim
from mmal_desktop.solver.orders.mixing import kinds_of_move
from mmal_desktop.solver.orders.packing import Packing
from mmal_desktop.solver.stop import Stop


def run_orders() -> None:
    orders = OrderList(orders=(Order("1"), Order("2")))
    packing = Packing(orders, None)
    chain = Chain(packing, ["overflow"], orders.sequence, (0, 0), np.zeros(2, dtype=bool), stream(0))
    aim = Aim(0, 0, False, False, 0.0, 1, 1, -1, 0)
    chain.climb(packing.kin([]), aim, kinds_of_move([], is_careful=False), 0, Stop())
