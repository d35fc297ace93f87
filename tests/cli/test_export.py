import json
from pathlib import Path

import pytest

from sparehop import export, load, solve
from sparehop.exporters.options import ExportOptions
from sparehop.exporters.registry import FORMATS
from tests.support.cli import run

ABILENE = "sample:sndlib/abilene"


@pytest.mark.parametrize("format", FORMATS)
def test_each_format_is_written_and_its_first_file_named(format, tmp_path):
    result = run("export", ABILENE, "--to", "NYCMng", "--format", format, "--out", tmp_path / "new")
    assert (result.exit_code, result.stderr) == (0, "")
    assert Path(result.stdout.split()[-1].removesuffix(".")).stat().st_size > 200


def test_json_is_what_solve_prints(tmp_path):
    run("export", ABILENE, "--format", "json", "--out", tmp_path)
    assert json.loads((tmp_path / "tables.json").read_text()) == json.loads(run("solve", ABILENE, "--json").stdout)


def test_options_reach_the_configs_and_warnings_the_user(tmp_path):
    options = ["--family", "ipv4", "--link-pool", "172.16.0.0/16", "--link-prefix", 30, "--distance", 120]
    result = run("export", ABILENE, "--format", "ios", "--out", tmp_path, *options, "--no-keep-interfaces")
    assert "Warning: tables reach distance 110" in result.stderr
    routes = (tmp_path / "routers" / "atlam5" / "routes.cfg").read_text()
    assert "ip route 10.255.1.1 255.255.255.255 GigabitEthernet0/1 172.16.0.6 120\n" in routes
    assert "ipv6" not in routes


@pytest.mark.parametrize(
    ("arguments", "fault"),
    [
        (["--scheme", "detour"], "cannot export for frr"),
        (["--distance", 255], "distance: must be less than or equal to 253"),
        (["--link-pool", "10.1.0.555/16"], "the IPv4 link pool"),
        (["--to", "Atlantis"], "unknown router"),
    ],
)
def test_bad_input_is_one_message_and_writes_nothing(arguments, fault, tmp_path):
    result = run("export", ABILENE, "--format", "frr", "--out", tmp_path / "new", *arguments)
    assert (result.exit_code, result.stdout, result.stderr.count("\n")) == (2, "", 1)
    assert fault in result.stderr
    assert not (tmp_path / "new").exists()


def test_a_file_is_replaced_only_with_force(tmp_path):
    (tmp_path / "tables.txt").write_text("mine")
    arguments = ("export", ABILENE, "--format", "text", "--out", tmp_path)
    assert run(*arguments).exit_code == 2
    assert (tmp_path / "tables.txt").read_text() == "mine"
    assert run(*arguments, "--force").exit_code == 0
    assert (tmp_path / "tables.txt").read_text().startswith("To ATLAM5")


def test_the_docs_describe_every_option():
    page = (Path(__file__).parents[2] / "docs" / "exports.md").read_text()
    assert [name for name in ExportOptions.model_fields if f"{name.replace('_', '-')}`" not in page] == []


def test_an_earlier_export_adds_the_stages_and_a_cap_shortens_tables(tmp_path):
    arguments = ("export", "sample:sndlib/geant", "--format", "frr", "--family", "ipv4")
    run(*arguments, "--out", tmp_path / "old")
    result = run(*arguments, "--max-alternates", 1, "--previous", tmp_path / "old", "--out", tmp_path / "new")
    assert result.exit_code == 0
    assert any("no ip route" in path.read_text() for path in tmp_path.glob("new/routers/*/stage-1/change.conf"))


@pytest.mark.parametrize("format", ["csv", "frr"])
def test_an_export_that_the_time_limit_cut_short_is_written_and_fails_unless_accepted(format, tmp_path):
    arguments = ("export", "sample:sndlib/germany50", "--to", "Essen", "--format", format, "--out", tmp_path)
    result = run(*arguments, "--time-limit", 0)
    assert (result.exit_code, result.stderr.count("Warning:")) == (1, 1)
    assert "--accept-cut-short" in result.stderr
    assert format == "csv" or "time limit" in (tmp_path / "README.txt").read_text()
    assert run(*arguments, "--time-limit", 0, "--accept-cut-short", "--force").exit_code == 0
    assert run(*arguments, "--force").exit_code == 0

    with pytest.warns(UserWarning, match="cut the search short toward 1 destination"):
        written = export(solve(load("sample:sndlib/germany50"), "Essen", time_limit=0), format, tmp_path, force=True)
    assert written.cut_short == 1
    assert "time limit" in written.warnings[0]
