"""Any path that the system refuses gets a message."""

import os
from pathlib import Path

import pytest

import techladder
from techladder import curve
from tests.builders import ROOT, command, edit, small

LONG = "x" * 300
COSTS = ROOT / "examples/module_costs.csv"
COMMANDS = [
    *("run {}", "check {}", "climate {}", "calibrate {}", "run {} --member 1", "ensemble {} -n 4", "new {}"),
    *("new copy --from {}", "run STUDY --out {}", "ensemble mercure-2012 -n 4 --out {}", "curve fit {}"),
    *("curve fit COSTS --out {}", "hindcast {} --origin 2010 --horizon 5", "import owid {} --out o"),
    *("import iamc {} --out o", "import ftt {} --out o", "import pypsa-costs {} --price-year 2020 --out o"),
    *("import iamc COSTS --out {}", "check STUDY --set tables.demand={}"),
]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    return techladder.new_study(tmp_path_factory.mktemp("paths") / "s", small({"P": {"generation": 1}}, years=2))


@pytest.mark.parametrize("path", [LONG, pytest.param("circle/x", marks=pytest.mark.posix)], ids=["long", "circle"])
@pytest.mark.parametrize("words", COMMANDS)
def test_every_command_names_the_path_and_writes_nothing(study, tmp_path, monkeypatch, words, path):
    monkeypatch.chdir(tmp_path)
    if path != LONG:
        Path("circle").symlink_to("circle")
    before = list(tmp_path.iterdir())
    done = command(*({"STUDY": study, "COSTS": COSTS}.get(word, word.format(path)) for word in words.split()))
    assert done.exit_code == 2 and path in done.stderr and list(tmp_path.iterdir()) == before


@pytest.mark.parametrize("path", [LONG, f"new/{LONG}", "a\0b"], ids=["long", "long below", "null"])
def test_functions_raise_an_input_error(study, tmp_path, path):
    result, fit = techladder.run(study), curve.fit(COSTS)
    for call in (techladder.load, techladder.open_result, techladder.new_study, result.save, fit.save, curve.fit):
        with pytest.raises(techladder.InputError):
            call(tmp_path / path)
    with pytest.raises(techladder.InputError):
        fit.save_chart(tmp_path / f"{path}.svg")
    assert not list(tmp_path.iterdir())


def test_a_name_that_is_too_long_is_refused_before_the_work_although_its_folder_is_still_to_be_made(tmp_path):
    with pytest.raises(techladder.InputError, match="File name too long"):
        techladder.import_iamc(COSTS, tmp_path / "new" / LONG)


def test_a_path_in_a_study_file_is_reported_with_its_line(copy):
    line = edit(copy / "study.yaml", "demand.csv", LONG)
    (copy / "added.yaml").write_text(f"format_version: 1\nbased_on: {LONG}")
    assert [problem.place.line for file in (copy, copy / "added.yaml") for problem in techladder.check(file)] == [
        line,
        2,
    ]


def test_a_closed_folder_or_file_is_not_called_missing_or_damaged(study, tmp_path, monkeypatch):
    techladder.run(study).save(tmp_path)

    def denied(path, *arguments):
        raise PermissionError(13, "Permission denied", str(path))

    for method, call in (
        ("open", techladder.open_result),
        ("is_file", techladder.load),
        ("iterdir", techladder.new_study),
    ):
        with monkeypatch.context() as patch, pytest.raises(techladder.InputError, match="Permission denied"):
            patch.setattr(Path, method, denied)
            call(tmp_path)


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [(OSError(5, "Input/output error", "share/a"), 2, "share/a: "), (KeyboardInterrupt(), 130, "Stopped.")],
)
def test_a_command_ends_in_words_wherever_it_is_stopped(study, monkeypatch, error, status, said):
    def stop(*arguments, **options):
        raise error

    monkeypatch.setattr("techladder.api.run", stop)
    done = command("run", study)
    assert done.exit_code == status and said in done.stderr


def test_a_tilde_is_the_home_folder_or_else_part_of_the_name(study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path / "home"))
    assert techladder.new_study("~/s", study) == tmp_path / "home/s"
    if os.name != "nt":
        assert techladder.load(techladder.new_study("~$draft", study)).folder.name == "~$draft"
