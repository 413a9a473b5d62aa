"""--help lists each flag of a command once, under a heading, and completion offers the same."""

import re
import subprocess

import pytest

FITS = "Fits (problem: fit)"
ROWS = "Fits by rows (split: rows)"
HEADINGS = [
    *("Options", "Problem", "Method", "Cluster", "Addresses", "Output", "Security", "Logging"),
    *(FITS, ROWS),
]


def groups(evenkeel, command):
    """The flags under each heading, in the order of the help."""
    text = evenkeel(command, "--help").stdout
    found = {}
    for heading, body in re.findall(r"^(\S.*):\n((?: .*\n)+)", text, re.M):
        if flags := re.findall(r"^  (?:-h,)?(--[\w-]+)", body, re.M):
            found[heading] = flags
    return found


@pytest.fixture
def commands(evenkeel):
    listed = evenkeel("--help").stdout.split("Commands:\n")[1].split("\n\n")[0]
    names = re.findall(r"^  (\w+)", listed, re.M)
    assert {"run", "solve", "completion"} <= set(names)
    return names


def test_headings_keep_one_order_with_the_commands_own_flags_first(evenkeel, commands):
    for command in commands:
        found = groups(evenkeel, command)
        assert list(found) == [heading for heading in HEADINGS if heading in found], command
        assert found["Options"][0] == "--help", command


def test_help_and_completion_list_the_same_flags(evenkeel, commands):
    script = evenkeel("completion", "bash").stdout
    script += 'COMP_WORDS=(evenkeel "$0" --); COMP_CWORD=2; _evenkeel; echo "${COMPREPLY[@]}"'
    for command in commands:
        offered = subprocess.check_output(["bash", "-c", script, command], text=True).split()
        listed = [flag for flags in groups(evenkeel, command).values() for flag in flags]
        assert sorted(listed) == sorted(offered), command


def test_run_keeps_the_flags_of_fits_apart(evenkeel):
    found = groups(evenkeel, "run")
    assert found["Options"] == ["--help", "--processes", "--serve", "--state"]
    assert found["Problem"] == ["--total", "--sense", "--topology"]
    assert {"--data", "--l1", "--split", "--intercept"} <= set(found[FITS])
    assert found[ROWS] == ["--coordinates", "--bandwidth", "--batch", "--refresh", "--staleness"]


def test_the_flags_of_a_fit_are_the_own_flags_of_fit(evenkeel):
    found = groups(evenkeel, "fit")
    assert {"--label", "--l1", "--intercept"} <= set(found["Options"])
    assert FITS not in found


def test_a_shared_flag_has_the_same_heading_in_every_command(evenkeel, commands):
    shared = {
        "--json": "Output",
        "--output": "Output",
        "--report": "Output",
        "--tls": "Security",
        "--insecure": "Security",
        "--log-level": "Logging",
        "--coordinator": "Addresses",
        "--listen": "Addresses",
        "--tolerance": "Method",
        "--heartbeat": "Cluster",
    }
    seen = {
        (flag, heading)
        for command in commands
        for heading, flags in groups(evenkeel, command).items()
        for flag in flags
        if flag in shared
    }
    assert seen == set(shared.items())
