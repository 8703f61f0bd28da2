"""One invented line, and ways to write it down."""

IDS = ["1", "2", "3", "4", "5", "6", "7"]
NAMES = ["Set base", "Fit motor", "Fit switch", "Route cable", "Fit heater", "Close housing", "Test and pack"]
BEFORE = [[], [1], [1], [1], [2, 3], [4, 5], [6]]
AFTER = [[2, 3, 4], [5], [5], [6], [6], [7], []]
ARCS = [(before, task) for task, listed in enumerate(BEFORE, 1) for before in listed]
BASIC = [30, 42.5, 18, 12, 0, 40, 71]
DELUXE = [30, 55, 18, 16, 64, 44, 83]


def rows(pattern, joint=" ", none="", call=str, decimal="."):
    """A row for each task. The pattern takes {id} {name} {before} {after} {a} {b} {n}; `call` names task number n."""

    def listed(tasks):
        return joint.join(map(call, tasks)) or none

    return "".join(
        pattern.format(
            id=call(n), n=n, name=name, before=listed(before), after=listed(after), a=str(a).replace(".", decimal), b=b
        )
        + "\n"
        for n, (name, before, after, a, b) in enumerate(zip(NAMES, BEFORE, AFTER, BASIC, DELUXE, strict=True), 1)
    )


HEADER = "task,name,predecessors,Basic,Deluxe\n"
BODY = rows("{id},{name},{before},{a},{b}")
CLEAN = HEADER + BODY


def grid(text):
    """Cells for a workbook, with numbers as numbers."""

    def cell(text):
        return float(text) if text.replace(".", "", 1).isdigit() else text

    return [[cell(text) for text in row.split(",")] for row in text.splitlines()]


def assert_is_the_line(line, models=2):
    assert [task.times for task in line.tasks] == [pair[:models] for pair in zip(BASIC, DELUXE, strict=True)]
    assert {(before + 1, after + 1) for before, after in line.arcs} == set(ARCS)
