"""What all the subcommands share: help, errors, pipes, progress and whole files."""

import os
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import skysplit as sk
from skysplit import _cli
from skysplit._base import progress as _progress
from skysplit._cli.shared import output as _output

COMMANDS = [command.__name__.rpartition(".")[2] for command in _cli._COMMANDS]
FLAGS = ["--latitude", "46.5", "--longitude", "11.3", "--model", "yang4"]
PROGRAM = [sys.executable, "-m", "skysplit"]
STAMPS = pd.date_range("2024-06-21 08:00", periods=300, freq="min", tz="UTC", name="time")
GHI = pd.Series(np.random.default_rng(0).uniform(100, 800, 300).round(1), STAMPS, name="ghi")
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX's signals and pipes")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    GHI.to_csv("in.csv")
    (tmp_path / "out.csv").write_text("old")
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(*arguments):
        try:
            status = _cli.main(arguments)
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def assert_untouched(folder):
    assert sorted(path.name for path in folder.iterdir()) == ["in.csv", "out.csv"]
    assert (folder / "out.csv").read_text() == "old"
    assert (folder / "in.csv").read_text() == GHI.to_csv(lineterminator="\n")


def expected_csv():
    return sk.separate(GHI, sk.Site(46.5, 11.3), "yang4").to_csv(lineterminator="\n")


def test_help_and_version(run):
    status, output, _ = run("--help")
    assert status == 0 and all(name in output for name in COMMANDS)
    assert run("--version") == (0, f"skysplit {sk.__version__}\n", "")


@pytest.mark.parametrize("name", COMMANDS)
def test_each_flag_has_help_and_each_example_parses(run, name):
    status, output, _ = run(name, "--help")
    assert status == 0 and output.startswith(f"usage: skysplit {name}")
    commands = _cli._Parser().add_subparsers()
    parser = _cli._COMMANDS[COMMANDS.index(name)].register(commands)
    assert [action.dest for action in parser._actions if not action.help] == []
    if "IN" in output.split():
        parser.parse_args(shlex.split(parser.epilog.partition(f"example: skysplit {name}")[2]))


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        ([], 2, "skysplit --help"),
        (["seperate"], 2, "separate"),
        (["separate"], 2, "skysplit separate --help"),
        (["separate", "in.csv", "--latitude", "north"], 2, "--latitude"),
        (["separate", "absent.csv", *FLAGS], 1, "absent.csv"),
        (["separate", "in.csv"], 1, "--latitude"),
        (["separate", "in.csv", *FLAGS, "--latitude", "146"], 1, "latitude must be"),
        (["separate", "in.csv", *FLAGS, "--model", "erbz", "-o", "out.csv"], 1, "mean 'erbs'"),
        (["separate", "in.csv", *FLAGS, "--model", "absent.toml"], 1, "absent.toml"),
        (["separate", "in.csv", *FLAGS, "--step", "soon"], 1, "--step 'soon'"),
        (["separate", "in.csv", *FLAGS, "-o", "absent/out.csv"], 1, "a folder that exists"),
        (["separate", "in.csv", *FLAGS, "-o", "."], 1, "Name a file"),
        (["separate", "in.csv", *FLAGS, "-o", "./in.csv"], 1, "also the input"),
        (["separate", "in.csv", *FLAGS, "-o", "out.xlsx"], 1, "Tables are CSV"),
    ],
)
def test_an_error_is_one_line_and_a_status(run, folder, arguments, status, words):
    found, output, messages = run(*arguments)
    assert (found, output) == (status, "")
    assert messages.startswith("skysplit: error: ") and messages.count("\n") == 1
    assert words in messages
    assert_untouched(folder)


def test_a_warning_is_one_line_and_stays_out_of_the_table(run):
    status, output, messages = run("separate", "in.csv", *FLAGS, "--longitude", "-168")
    assert status == 0 and len(output.splitlines()) == 301
    assert "skysplit: warning: There is light at night" in messages
    assert all(line.startswith("skysplit: ") for line in messages.splitlines())


@pytest.mark.parametrize(("patience", "shown"), [(-1, True), (3600, False)])
def test_only_a_long_write_shows_progress(run, folder, monkeypatch, patience, shown):
    monkeypatch.setattr(_progress, "_PATIENCE_SECONDS", patience)
    monkeypatch.setattr(_output, "_ROWS_AT_ONCE", 70)
    status, output, messages = run("separate", "in.csv", *FLAGS, "-o", "out.csv")
    assert (status, output) == (0, "")
    assert ("writing" in messages and "/300" in messages) == shown
    assert (folder / "out.csv").read_text() == expected_csv()


@posix
@pytest.mark.parametrize(
    ("mishap", "status", "message"),
    [
        ("raise OSError(28, 'No space left on device')", 1, "No space left"),
        ("bytearray(2**60)", 1, "out of memory"),
        ("signal.raise_signal(signal.SIGINT)", 130, "interrupted"),
        ("signal.raise_signal(signal.SIGTERM)", 143, ""),
    ],
)
def test_a_write_that_stops_midway_leaves_the_old_file(folder, mishap, status, message):
    script = f"""
import signal, sys, pandas, skysplit._cli
def half(table, file, **_):
    print("half a line", file=file, flush=True)
    {mishap}
pandas.DataFrame.to_csv = half
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.exit(skysplit._cli.main())
"""
    command = [sys.executable, "-c", script, "separate", "in.csv", *FLAGS, "-o", "out.csv"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == status
    assert message in done.stderr and done.stderr.count("\n") <= 1
    assert_untouched(folder)


def test_standard_input_to_standard_output():
    command = [*PROGRAM, "separate", "-", *FLAGS]
    done = subprocess.run(command, input=GHI.to_csv(), capture_output=True, text=True, check=True)
    assert done.stdout == expected_csv()
    assert done.stderr == "skysplit: split 300 rows with yang4:original\n"


@posix
def test_a_reader_that_leaves_early_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    command = [*PROGRAM, "separate", "in.csv", *FLAGS]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


def test_models_are_listed_even_on_an_ascii_terminal():
    ascii_only = {**os.environ, "PYTHONIOENCODING": "ascii"}
    lines = subprocess.check_output([*PROGRAM, "models"], env=ascii_only, text=True).splitlines()
    assert [line.split()[0] for line in lines[1:]] == list(sk.models().index)
