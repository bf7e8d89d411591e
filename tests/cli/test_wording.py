"""On the command line, advice names flags and commands, and not Python."""

import argparse
import ast
import re
from pathlib import Path

import faults
import pytest

import skysplit as sk
from skysplit import _cli
from skysplit._cli.shared.wording import in_flags

PLACE = "--latitude 45 --longitude 10 --altitude 200"
PYTHON = re.compile(r"\bsk\.|\bStation\b|station\.\w|diagnosis\.|(?<![\w-])[a-z_]+=(?![\w'.])")


def every_flag():
    commands = _cli._Parser().add_subparsers()
    parsers = [command.register(commands) for command in _cli._COMMANDS]
    return argparse.Namespace(**{a.dest: None for parser in parsers for a in parser._actions})


@pytest.mark.parametrize(
    ("python", "shell"),
    [
        ("Pass label='end', and step= if so.", "Pass --label 'end', and --step if so."),
        ("the zone (tz=), or tz='UTC+1'.", "the zone (--tz), or --tz 'UTC+1'."),
        ("shift='-600s' moves them", "--shift='-600s' moves them"),
        ("Pass dayfirst=True or dayfirst=False.", "Pass --dayfirst or --no-dayfirst."),
        ("leave out unbiased=True.", "leave out --unbiased."),
        ("with columns={'time': 0, 'year': 2}.", "with --columns time=0,year=2."),
        ("with columns={'bhi': None}, or", "with --columns bhi='', or"),
        ("restart=pandas.Timestamp('2024-06-21T06:00Z').", "--restart '2024-06-21T06:00Z'."),
        ("with sk.mend(station, fill=...), set", "with 'skysplit mend --fill ...', set"),
        ("sk.diagnose(station).clock_periods lists them", "'skysplit check' lists them"),
        ("sk.protocols() lists them", "Python's skysplit.protocols lists them"),
        ("Give the Station a step=.", "Give a --step."),
        ("Pass plane=sk.Plane(tilt, azimuth).", "Pass --tilt with --azimuth."),
        ("Add -1 h 5 min to the stamps.", "Add -1 h 5 min to the stamps (--shift=-1h5min)."),
        ("The attribute units='K' may be stale", None),
        ("No file matches 'data/year=2024/sk.csv'.", None),
        ("Cannot open task.csv", None),
    ],
)
def test_a_message_in_flags(python, shell):
    assert in_flags(python, every_flag()) == (shell or python)


def messages():
    """Every sentence in the layers that a station's file passes through."""
    package = Path(sk.__file__).parent
    folders = ["_station/gate", "_quality/diagnose", "_quality/mend", "_read", "_write"]
    for path in (path for folder in folders for path in (package / folder).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        skipped = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
        skipped |= {id(v) for node in nodes if isinstance(node, ast.JoinedStr) for v in node.values}
        for node in (node for node in nodes if id(node) not in skipped):
            parts = node.values if isinstance(node, ast.JoinedStr) else [node]
            if isinstance(node, ast.JoinedStr) or isinstance(getattr(node, "value", 0), str):
                text = "".join(p.value if isinstance(p, ast.Constant) else "1" for p in parts)
                if " " in text and not re.search(r"\\|\(\?", text):
                    yield text


def test_no_message_of_the_reader_the_gate_or_the_findings_is_left_in_python():
    flags, found = every_flag(), list(messages())
    assert sum(bool(PYTHON.search(text)) for text in found) > 50
    left = [text for text in found if PYTHON.search(in_flags(text, flags))]
    # No file can bring about the advice for a table in memory.
    assert [text for text in left if "in memory" not in text] == []


@pytest.fixture(scope="module")
def sound():
    made = sk.datasets.synthetic(sk.Site(45, 10, altitude=200), start="2021-05-01", days=50)
    return faults.only(made, "ghi", "dhi", "dni")


@pytest.mark.parametrize("minutes", [-125, 180])
def test_the_advice_on_a_wrong_clock_can_be_pasted(run, sound, minutes):
    faults.late(sound, minutes).frame.to_csv("in.csv", index_label="time")
    _, output, messages = run(f"check in.csv {PLACE} --label start")
    assert not PYTHON.search(output + messages) and "'skysplit mend'" in output
    (flag,) = set(re.findall(r"\((--shift=\S+)\)", output))
    _, output, messages = run(f"check in.csv {PLACE} --label start {flag}")
    assert re.search(r"findings +none", output) and not messages


def test_a_clock_that_jumps_has_its_periods_listed(run, sound):
    faults.late(sound, 120, since="2021-05-25").frame.to_csv("in.csv", index_label="time")
    _, output, messages = run(f"check in.csv {PLACE} --label start")
    assert "'skysplit check' lists them" in messages
    assert re.search(r"start +end +offset +uncertainty\n.*\n.*\+(2 h|1 h 5\d min)", output)
