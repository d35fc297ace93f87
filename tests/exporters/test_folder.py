import os
import subprocess
import sys

import pytest

from sparehop import InputError, solve
from sparehop.exporters.folder import export
from tests.exporters.support import Exported, topology
from tests.support.networks import network

TRIANGLE = network("a-b b-c a-c")


def contents(folder):
    paths = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in paths}


def test_an_export_is_written_whole_beside_other_files_and_can_be_repeated(tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    expected = Exported(TRIANGLE, "frr").files
    for _ in range(2):
        written = export(solve(TRIANGLE), "frr", tmp_path)
        assert written.files == tuple(tmp_path / path for path in expected)
        assert contents(tmp_path) == expected | {"notes.txt": "mine"}
    assert sorted(os.listdir(tmp_path)) == ["README.txt", "addresses.csv", "export.json", "notes.txt", "routers"]


def test_other_content_is_replaced_only_by_force_and_what_is_left_over_is_named(tmp_path):
    export(solve(TRIANGLE), "linux", tmp_path)
    before, smaller = contents(tmp_path), network("a-b b-d")
    with pytest.raises(InputError, match=r"already holds README.txt, addresses.csv.*--force"):
        export(solve(smaller), "linux", tmp_path)
    assert contents(tmp_path) == before
    written = export(solve(smaller), "linux", tmp_path, force=True)
    assert contents(tmp_path) == before | Exported(smaller).files
    assert written.warnings == ("not part of this export, and left as they were: routers/c",)


def test_links_in_the_folder_never_lead_a_write_elsewhere(tmp_path):
    out, elsewhere = tmp_path / "out", tmp_path / "elsewhere"
    out.mkdir()
    elsewhere.mkdir()
    (out / "tables.csv").symlink_to(elsewhere / "missing")
    (out / "routers").symlink_to(elsewhere)
    with pytest.raises(InputError, match="already holds"):
        export(solve(TRIANGLE), "csv", out)
    export(solve(TRIANGLE), "csv", out, force=True)
    with pytest.raises(InputError, match="a file or a link"):
        export(solve(TRIANGLE), "linux", out, force=True)
    assert not os.listdir(elsewhere)


@pytest.mark.parametrize(
    ("out", "fault"), [("file", "not a folder"), ("file/below", "cannot write"), (".", "is a folder")]
)
def test_what_is_in_the_way_is_named(out, fault, tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "tables.csv").mkdir()
    with pytest.raises(InputError, match=fault):
        export(solve(TRIANGLE), "csv", tmp_path / out, force=True)
    assert contents(tmp_path) == {"file": "mine"}


def test_a_refused_or_interrupted_export_leaves_nothing(tmp_path):
    def interrupt(activity, done, total):
        if activity == "Writing" and done == 5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        export(solve(TRIANGLE, progress=interrupt), "linux", tmp_path / "new" / "deeper")
    with pytest.raises(InputError):
        export(solve(topology([{"a": "a", "b": "b", "a_address": "junk"}])), "linux", tmp_path / "new")
    assert not os.listdir(tmp_path)


@pytest.mark.parametrize(
    ("format", "options", "fault"),
    [("nxos", {}, "unknown format 'nxos'; choose from json"), ("frr", {"pool": "x"}, "pool: is not a known field")],
)
def test_unknown_formats_and_options_are_refused(format, options, fault, tmp_path):
    with pytest.raises(InputError, match=fault):
        export(solve(TRIANGLE), format, tmp_path, **options)


def test_separate_runs_write_the_same_bytes(tmp_path):
    for seed in "12":
        command = [
            "export",
            "sample:sndlib/abilene",
            "--scheme",
            "detour",
            "--format",
            "linux",
            "--out",
            tmp_path / seed,
        ]
        subprocess.run(
            [sys.executable, "-m", "sparehop", *command], env=os.environ | {"PYTHONHASHSEED": seed}, check=True
        )
    assert contents(tmp_path / "1") == contents(tmp_path / "2") != {}
