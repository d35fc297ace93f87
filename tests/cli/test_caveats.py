"""A weaker result always says so."""

import json

import pytest

from tests.support.cli import on
from tests.support.shapes import planar, regular

HARD = regular(150)


@pytest.mark.parametrize("command", ["solve --summary", "whatif", "sweep", "report", "compare", "advise --links 1"])
def test_a_search_cut_short_is_named_in_text_and_in_json(command):
    arguments = (*command.split(), "--to", "0", "--time-limit", "0")
    assert "Warning: Toward 0: Stopped at the time limit of 0 s" in on(HARD, *arguments).stderr
    result = json.loads(on(HARD, *arguments, "--json").stdout)
    assert "time limit" in " ".join(result.get("notes") or result["summary"]["notes"])


def test_a_search_that_ends_in_time_has_nothing_to_add():
    result = on(HARD, "solve", "--to", "0", "--summary", "--json")
    assert (result.stderr, json.loads(result.stdout)["summary"].keys() & {"notes", "cut_short"}) == ("", set())


def test_greedys_tables_do_not_pass_for_those_of_treewidth():
    result = on(planar(0, 3, 3), "solve", "--summary", "--algorithm", "treewidth", "--time-limit", "0")
    assert "cut short by the time limit" in result.stdout
    assert "proven optimal (" not in result.stdout
    assert "These tables come from the algorithm 'greedy'" in result.stderr


def test_slabs_handed_to_exact_are_named_in_the_summary():
    options = ("--to", "0", "--tree", "bfs", "--algorithm", "ptas", "--time-limit", "0")
    assert "went to the algorithm 'exact'" in on(planar(0, 5, 5), "solve", "--summary", *options).stderr
