"""The largest inputs that the product takes."""

MAX_TASKS = 5_000
MAX_MODELS = 100
MAX_STATIONS = 1_000
MAX_CREW = 8
"""Workers on one unit at one station, and so the sides that a line may have."""
MAX_COPIES = 50
MAX_CYCLE_UNITS = 2_000
MAX_ORDERS = 10_000
MAX_OPTIONS = 200
MAX_RATIO_RULES = 400
MAX_WINDOW = 1_000
"""The places that a ratio rule spans."""
MAX_TIME = 1e12
MAX_VARIATION = 0.5
"""Past this, a normal time would be below 0 on more than one unit in 40."""
MAX_FILE_BYTES = 50 * 1024**2
MAX_UNPACKED_BYTES = 200 * 1024**2
MAX_OWN_COLUMNS = 100
"""Of the task table, beside those that the product defines."""
MAX_LIMITED_COLUMNS = 8
MAX_SCARCE_TOOLS = 32
MAX_ZONES = 100
MAX_CASES = 60
"""Named demands: a year by the week."""
MAX_PEOPLE = 2_000
SLOWEST_PACE, QUICKEST_PACE = 0.001, 10.0
MAX_FREED_PAIRS = 200_000
MAX_ASKED = 8
"""The other tasks that one question names."""
