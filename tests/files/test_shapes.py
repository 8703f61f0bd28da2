"""The same line, in the shapes that people give it."""

import random

import pytest

from mmal_desktop.bundled import INSTANCES
from mmal_desktop.common.errors import InputError
from tests.files.tables import ARCS, BASIC, BEFORE, BODY, CLEAN, DELUXE, HEADER, IDS, NAMES, assert_is_the_line, rows

LINES = BODY.splitlines(keepends=True)
PAIRS = "".join(f"{before},{after}\n" for before, after in ARCS)


def letter(n):
    return "ABCDEFG"[n - 1]


def name(n):
    return NAMES[n - 1]


def lists(**style):
    return HEADER + rows('{id},{name},"{before}",{a},{b}', **style)


def titled(header, pattern="{id},{name},{before},{a},{b}", **style):
    return f"{header}\n{rows(pattern, **style)}"


def spread(header):
    return header + "".join(
        f"{n},{','.join(map(str, [*before, '', ''][:2]))},{a},{b}\n"
        for n, before, a, b in zip(IDS, BEFORE, BASIC, DELUXE, strict=True)
    )


def long(header, first, second, **style):
    both = zip(rows(first, **style).splitlines(), rows(second, **style).splitlines(), strict=True)
    return header + "\n" + "".join(f"{one}\n{other}\n" for one, other in both)


# Read without a word of warning.
PLAIN = {
    "semicolons": titled("task;name;predecessors;Basic;Deluxe", "{id};{name};{before};{a};{b}", joint=",", decimal=","),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "markdown": "| Task | Pred | Basic | Deluxe |\n|---|---|--:|--:|\n" + rows("| {id} | {before} | {a} | {b} |", ", "),
    "spaces": titled("task predecessors Basic Deluxe", "{id} {before} {a} {b}", joint=",", none="-"),
    "aligned": titled("task  name             predecessors  Basic  Deluxe", "{id:6}{name:17}{before:14}{a:7}{b}"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "old mac": CLEAN.replace("\n", "\r"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "padded with NUL": CLEAN.replace("Set base", "Set base\0\0"),
    "bom": CLEAN.encode("utf-8-sig"),
    "quoted decimal comma": titled(HEADER.strip(), '{id},{name},{before},"{a}",{b}', decimal=","),
    "titles": "Fan heater line\nRevision,C\nDate:,2026-01-05,,Author:,Kim\n\n" + CLEAN,
    "comments": "# Exported from the planning system\n# Plant 3, hall 2\n" + CLEAN,
    "offset": "\n\n" + "".join(f",,{row}\n" for row in CLEAN.splitlines()),
    "gaps": HEADER + "\n" + ",,,,\n".join(LINES),
    "page headers": HEADER + "".join(LINES[:3]) + HEADER + "".join(LINES[3:]),
    "models under time": titled("Task,Name,Predecessors,Time (s),\n,,,Basic,Deluxe"),
    "group over models": titled(",,,Time (s),\nTask,Name,Predecessors,Basic,Deluxe"),
    "groups over all": titled("Task data,,,Times,\nNo.,Description,Predecessors,Basic,Deluxe"),
    "units row": titled(HEADER + ",,,s,s"),
    "row of dashes": titled(HEADER + "-,-,,-,-"),
    "units row in brackets": titled(HEADER + "[-],[-],[-],[s],[s]"),
    "header split in two": titled("Task,Task,Immediate,Basic,Deluxe\nnumber,name,predecessors,(sec),(sec)"),
    "three header rows": titled("Task,Name,Predecessors,Time,\n,,,Basic,Deluxe\n,,,s,s"),
    "time before model": titled("ID,Description,Preds,Time Basic (s),Time Deluxe (s)"),
    "time after model": titled("ID,Description,Preds,Basic_time_sec,Deluxe_time_sec"),
    "model in brackets": titled("ID,Description,Preds,Time (Basic),Time (Deluxe)"),
    "reversed": titled("Deluxe2,Basic,predecessors,name,task", "{a},{b},{before},{name},{id}").replace(
        "Deluxe2,Basic", "Basic,Deluxe"
    ),
    "total": CLEAN + "TOTAL,,,213.5,310\n",
    "total by name": CLEAN + ",Total work content,,213.5,310\n",
    "stale total": CLEAN + "Sum:,,,200,300\n",
    "subtotals": HEADER + "".join(LINES[:3]) + "Subtotal frame,,,90.5,103\n" + "".join(LINES[3:]),
    "average": CLEAN + "Average,,,30.5,44.3\n",
    "text columns": titled("Section,task,name,predecessors,Basic,Deluxe,Notes", "Hall,{id},{name},{before},{a},{b},ok"),
    "blank for no time": CLEAN.replace(",0,64", ",,64"),
    "dash for no time": CLEAN.replace(",0,64", ",–,64"),
    "units in cells": titled(HEADER.strip(), "{id},{name},{before},{a} s,{b} sec"),
    "french": titled("N°;Désignation;Antécédents;Basic;Deluxe", "{id};{name};{before};{a};{b}", decimal=","),
    "spanish": titled("Tarea,Descripción,Precedentes,Basic,Deluxe", none="Ninguna"),
    "russian": titled("№,Наименование,Предшествующие,Basic,Deluxe", none="нет"),
    "chinese": titled("工序,名称,紧前工序,Basic,Deluxe", joint="、", none="无"),
    "japanese": titled("作業番号,作業名,先行作業,Basic,Deluxe", joint="，", none="なし"),
    "two languages": titled("번호,작업명,선행작업,기본형,고급형\nNo,Name,Predecessors,Basic,Deluxe"),
    **{f"joined by {joint!r}": lists(joint=joint) for joint in (",", ", ", ";", "/", "|", "+", " & ", " and ", "\n")},
    **{f"none as {none!r}": lists(none=none) for none in ("0", "-", "—", "None", "N/A", "nil", "[]", "start", "-1")},
    "dashes, as the file's own way": lists(joint="-").replace('"4-5"', '"5-4"'),
    "python lists": HEADER + rows("{id},{name},\"['{before}']\",{a},{b}", joint="', '", call=letter),
    "sets": HEADER + rows('{id},{name},"{{{before}}}",{a},{b}', joint=","),
    "floats": HEADER + rows("{n},{name},{before},{a},{b}", call=lambda n: f"{n}.0"),
    "schedule links": HEADER + rows("{n},{name},{before},{a},{b}", joint=";", call=lambda n: f"{n}FS"),
    "task words": HEADER + rows("{n},{name},{before},{a},{b}", joint="; ", call=lambda n: f"Task {n}"),
    "letters": lists(joint=",", call=letter),
    "small letters": lists(joint=" ", call=lambda n: letter(n).lower()),
    "codes": lists(joint=", ", call=lambda n: f"OP-{n}0"),
    "outline ids": lists(joint=", ", call=lambda n: f"1.{n}"),
    "ids with spaces": lists(joint=", ", call=lambda n: f"Step {n}"),
    "names as ids": titled("Task,Predecessors,Basic,Deluxe", "{id},{before},{a},{b}", joint="; ", call=name),
    "names with numbers": titled(
        "Task;Predecessors;Basic;Deluxe", "{id};{before};{a};{b}", joint=", ", call=lambda n: f"Fit part {n} to frame"
    ),
    "names with numbers, in commas": titled(
        "Task,Predecessors,Basic,Deluxe", "{id},{before},{a},{b}", joint="; ", call=lambda n: f"Fit part {n}"
    ),
    "names in other case": HEADER + rows("{n},{name},{before},{a},{b}", "; ", call=lambda n: name(n).upper()),
    "number and task": titled(
        "No.,Task,Predecessors,Basic,Deluxe", "{n},{name},{before},{a},{b}", joint=";", call=name
    ),
    "spread, numbered": spread("task,Pred 1,Pred 2,Basic,Deluxe\n"),
    "spread, untitled": spread("task,predecessors,,Basic,Deluxe\n"),
    "spread, under a group": spread("task,Predecessors,,Time,\n,1,2,Basic,Deluxe\n"),
    "spread to the row's end": titled("task,Basic,Deluxe,predecessors", "{id},{a},{b},{before}", joint=","),
    "spread down": CLEAN.replace("2 3,0,64\n", "2,0,64\n,,3,,\n"),
    "a row a link": CLEAN.replace("2 3,0,64\n", "2,0,64\n5,Fit heater,3,0,64\n"),
    "successors": titled("task,name,Immediate successors,Basic,Deluxe", "{id},{name},{after},{a},{b}"),
    "precedes": titled("task,name,precedes,Basic,Deluxe", "{id},{name},{after},{a},{b}"),
    "next": titled("task,name,Next,Basic,Deluxe", "{id},{name},{after},{a},{b}"),
    "depends on": titled("task,name,Depends on,Basic,Deluxe"),
    "both directions": titled("task,pred,succ,Basic,Deluxe", "{id},{before},{after},{a},{b}"),
    "arcs below": titled("Task,Basic,Deluxe", "{id},{a},{b}") + "\nFrom,To\n" + PAIRS,
    "arcs beside": "Task,Basic,Deluxe,,Predecessor,Successor\n"
    + "".join(
        f"{task},,{pair}\n" for task, pair in zip([*rows("{id},{a},{b}").split(), ",,"], PAIRS.split(), strict=True)
    ),
    "a row a model": long("task,model,time,predecessors", "{id},Basic,{a},{before}", "{id},Deluxe,{b},{before}"),
    "a row a model, ids once": long("task,name,pred,variant,time", "{id},{name},{before},Basic,{a}", ",,,Deluxe,{b}"),
    "a block a model": titled("Product,Op,Pred,Sec", "Basic,{id},{before},{a}") + rows("Deluxe,{id},{before},{b}"),
    "a task a column": "\n".join(
        ",".join(cells) for cells in zip(*(r.split(",") for r in CLEAN.splitlines()), strict=True)
    ),
}

# Read rightly, with a warning that holds this text.
DOUBTFUL = {
    "headings": (HEADER + "Frame\n" + "".join(LINES[:3]) + ",Final assembly,,,\n" + "".join(LINES[3:]), "'Frame'"),
    "numbered headings": (
        HEADER + "Station 1,,,,\n" + "".join(LINES[:3]) + "Station 2,,,,\n" + "".join(LINES[3:]),
        "row 2",
    ),
    "notes below": (CLEAN + "\nPrepared by,Kim,,Approved,Lee\nPrinted 2026-01-05\n", "row 10"),
    "figures below": (CLEAN + "Total,,,213.5,310\nEfficiency,,,0.85,0.9\n", "'Efficiency'"),
    "numbered total": (CLEAN + "8,Total,,213.5,310\n", "row 9"),
    "unlabelled total": (CLEAN + ",,,213.5,310\n", "row 9"),
    "total in an unknown word": (CLEAN + "Kokku,,,213.5,310\n", "'Kokku'"),
    "demand in an unknown word": (CLEAN + "Nõudlus,,,360,120\n", "'Nõudlus'"),
    "word for no time": (CLEAN.replace(",0,64", ",n/a,64"), "D6"),
    "unknown words": (titled("Töö,Kirjeldus,Eeldused,Basic,Deluxe"), "column C"),
    "unknown words, shuffled": (
        titled("Kirjeldus,Basic,Deluxe,Töö,Eeldused", "{name},{a},{b},{id},{before}"),
        "column E",
    ),
    "unknown words, floats": (titled("Töö,Kirjeldus,Eeldused,Basic,Deluxe", call=lambda n: f"{n}.0"), "column C"),
    "unknown words, letters": (titled("Töö,Eeldused,Basic,Deluxe", "{id},{before},{a},{b}", call=letter), "column B"),
    "unknown words, successors": (titled("Töö,Järgmised,Basic,Deluxe", "{id},{after},{a},{b}"), "successors"),
    "unknown words, names": (
        titled("Töö,Eeldused,Basic,Deluxe", "{id},{before},{a},{b}", joint=";", call=name),
        "column B",
    ),
    "unknown words, commas": (
        titled("Töö;Eeldused;Basic;Deluxe", "{id};{before};{a};{b}", joint=",", none="0", decimal=","),
        "column B",
    ),
    "unknown words, a row count": (
        titled("Jrk,Töö,Eeldused,Basic,Deluxe", "{n},{id},{before},{a},{b}", call=letter),
        "column A",
    ),
    "unknown words, spread": (spread("Töö,Eeldus 1,Eeldus 2,Basic,Deluxe\n"), "column C"),
    "unknown words, a row a model": (
        long("Töö,Eeldused,Toode,Aeg", "{id},{before},Basic,{a}", "{id},{before},Deluxe,{b}"),
        "model name",
    ),
    "spare ids": (CLEAN + "8,,,,\n9,,,,\n", "row 9"),
    "precedence as successors": (titled("task,Precedence,Basic,Deluxe", "{id},{after},{a},{b}"), "after each"),
    "deviation beside each model": (
        titled("task,pred,Basic,Basic SD,Deluxe,Deluxe SD", "{id},{before},{a},2,{b},3"),
        "column D",
    ),
    "after": (titled("task,name,after,Basic,Deluxe"), "predecessors"),
    "no ids": (titled("Name,Predecessors,Basic,Deluxe", "{name},{before},{a},{b}"), "numbered"),
    "words for ids": (titled("Task,Predecessors,Basic,Deluxe", "{name},{before},{a},{b}"), "places"),
    "letters run together": (lists(joint="", call=letter), "'BC'"),
    "lists as decimals": (lists(joint="."), "'2.3'"),
    "index column": (titled(",task,predecessors,Basic,Deluxe", "1{n},{id},{before},{a},{b}"), "column A"),
    "count of predecessors": (
        titled("task,No. of predecessors,predecessors,Basic,Deluxe", "{id},1,{before},{a},{b}"),
        "column B",
    ),
    "deviation under each model": (
        titled("Task,Pred,Basic,,Deluxe,\n,,Time,SD,Time,SD", "{id},{before},{a},2,{b},3"),
        "column D",
    ),
    "costs by model": (
        titled(",,Time (s),,Cost,\nTask,Pred,Basic,Deluxe,Basic,Deluxe", "{id},{before},{a},{b},{n},7"),
        "column E",
    ),
    "matrix": (
        "Task,Basic,Deluxe,1,2,3,4,5,6,7\n"
        + "".join(
            f"{row},{','.join(str(int((n, m) in ARCS)) for m in range(1, 8))}\n"
            for n, row in enumerate(rows("{id},{a},{b}").split(), 1)
        ),
        "comes before",
    ),
    "windows-1252": (titled("Nr.,Tätigkeit,Vorgänger,Basic,Deluxe").encode("cp1252"), "cp1252"),
    "windows-1251": (titled("Номер,Наименование,Предшествующие,Basic,Deluxe").encode("cp1251"), "cp1251"),
    "shift-jis": (titled("作業番号,作業名,先行作業,Basic,Deluxe").encode("cp932"), "cp932"),
    "gbk": (titled("工序,名称,紧前工序,Basic,Deluxe").encode("gbk"), "gb18030"),
}

NO_MODELS = (
    "Std dev", "StdDev (s)", "σ", "Variance", "Cost (€)", "Labour cost", "Skill level", "Seq", "Sequence no.",
    "Weight (kg)", "Priority", "Total", "Weighted avg", "Cumulative time", "Kosten", "표준편차",
    "Line no", "Ergonomic score", "Rating %", "Level", "Takt",
)  # fmt: skip
MODELS = (
    ("A", "B"), ("S", "M"), ("H", "S"), ("100", "200"), ("Model 1", "Model 2"),
    ("Sport Line", "Base"),
    ("Standard", "Power Plus"), ("Frame (S)", "Frame (L)"), ("Model S", "Model X"), ("Manual", "Automatic"),
    ("Type 1", "Type 2"), ("P1", "P2"), ("1.6 TDI", "2.0 TSI"), ("Mini", "Max"), ("Next", "Pro"),
    ("Unit A", "Unit B"), ("Product 1", "Product 2"), ("M1", "M2"),
    ("Std", "Deluxe"), ("A (60%)", "B (40%)"), ("T1", "T2"), ("1", "2"),
)  # fmt: skip


TOLD = {
    "titles": "Not used: row 1 ('Fan heater line'), row 2 ('Revision') and row 3 ('Date:').",
    "comments": "Not used: row 1 ('# Exported from the planning system') and row 2 ('# Plant 3').",
    "total": "Not used: row 9 ('TOTAL').",
    "total by name": "Not used: row 9 ('Total work content').",
    "stale total": "Not used: row 9 ('Sum:').",
    "subtotals": "Not used: row 5 ('Subtotal frame').",
    "average": "Not used: row 9 ('Average').",
    "text columns": "Kept with the tasks, and not read as times or rules: column A ('Section').",
    "two languages": "The header was read from row 1 ('번호') and row 2 ('No').",
    "spread, under a group": "The header was read from row 1 ('task') and row 2 ('1').",
    "models under time": "The header was read from row 1 ('Task') and row 2 ('Basic').",
    "group over models": "The header was read from row 1 ('Time (s)') and row 2 ('Task').",
    "groups over all": "The header was read from row 1 ('Task data') and row 2 ('No.').",
    "header split in two": "The header was read from row 1 ('Task') and row 2 ('number').",
    "three header rows": "The header was read from row 1 ('Task'), row 2 ('Basic') and row 3 ('s').",
}


@pytest.mark.parametrize("shape", PLAIN)
def test_plain_shape(read, shape):
    reading = read(PLAIN[shape])
    assert_is_the_line(reading.project.line)
    assert reading.project.line.models == ("Basic", "Deluxe")
    assert reading.warnings == ((TOLD[shape],) if shape in TOLD else ())


@pytest.mark.parametrize("shape", DOUBTFUL)
def test_doubtful_shape(answered, shape):
    content, told = DOUBTFUL[shape]
    reading = answered(content)
    assert_is_the_line(reading.project.line)
    assert reading.project.line.models == ("Basic", "Deluxe")
    assert told in " ".join(reading.warnings)


@pytest.mark.parametrize("title", NO_MODELS)
def test_other_number_column_is_kept_and_named_unless_it_is_plainly_no_time(read, title):
    reading = read(titled(f"task,predecessors,Basic,Deluxe,{title}", "{id},{before},{a},{b},{n}"))
    assert_is_the_line(reading.project.line)
    kept = [column.header for column in reading.project.line.columns]
    assert kept == [title] * (reading.project.line.tasks[0].deviation is None)
    assert ("column E" in " ".join(reading.warnings)) != (title in ("Ergonomic score", "Weight (kg)"))


@pytest.mark.parametrize("models", MODELS)
def test_model_names_are_not_taken_for_header_words(read, models):
    reading = read(titled(f"task,name,predecessors,{','.join(models)}"))
    assert_is_the_line(reading.project.line)
    assert (reading.project.line.models, reading.project.line.unit, reading.warnings) == (models, None, ())


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("Time,Foo", "{a},{b}"),
        ("Observed time,Standard time", "{b},{a}"),
        ("Min time,Mean time,Max time", "1,{a},{b}"),
        ("Min,Mean,Max", "1,{a},{b}"),
        ("Time (s),Time (min)", "{a},{b}"),
        ("Cycle time,Cost", "{a},1"),
        ("Takt time,Task time", "90,{a}"),
        ("Total time,Setup time", "{a},{b}"),
        ("Operator time,Cost", "{a},{b}"),
    ],
)
def test_one_time_among_other_numbers(answered, header, pattern):
    reading = answered(titled(f"task,predecessors,{header}", "{id},{before}," + pattern))
    assert_is_the_line(reading.project.line, models=1)
    assert "not read as times" in " ".join(reading.warnings)


@pytest.mark.parametrize("seed", range(20))
def test_small_whole_times_are_not_taken_for_lists(answered, seed):
    rng = random.Random(seed)
    text = "Task,Basic,Deluxe\n" + "".join(
        f"{n},{rng.randrange(10)},{rng.randrange(10)}\n" for n in range(1, 9 + 3 * seed)
    )
    assert answered(text).project.line.models == ("Basic", "Deluxe")


def test_a_model_whose_name_holds_a_word_for_time(read):
    text = titled("task,name,predecessors,CT 200,GS 300") + "demand,,,3,1\n"
    assert read(text).project.line.models == ("CT 200", "GS 300")


@pytest.mark.parametrize("text", [BODY, rows("{id} {before} {a} {b}", ",", "0"), "My line\n" + BODY.replace(",", "\t")])
def test_no_header(answered, text):
    reading = answered(text)
    assert_is_the_line(reading.project.line)
    assert "no header" in " ".join(reading.warnings)


@pytest.mark.parametrize("word", ["Total", "Mix", "Unit", "Demand", "Total check", "Stations", "Average"])
@pytest.mark.parametrize("task", [0, 3, 6])
def test_a_task_may_be_named_like_a_closing_row(read, word, task):
    line = read(CLEAN.replace(NAMES[task], word)).project.line
    assert_is_the_line(line)
    assert line.tasks[task].name == word
    by_name = titled("Task,Predecessors,Basic,Deluxe", "{id},{before},{a},{b}", joint=";", call=name)
    assert_is_the_line(read(by_name.replace(NAMES[task], word)).project.line)


@pytest.mark.parametrize("above", ["// May's line\n", "```json\n"])
def test_a_project_with_text_above_it_is_called_damaged(read, above):
    with pytest.raises(InputError, match="damaged, or not a project"):
        read(above + (INSTANCES / "utility-cart.mmal").read_text(encoding="utf-8"))
