"""The manual's commands and code run, and its generated tables are up to date."""

import re
import shlex
import shutil

import pytest

from scripts import write_docs
from scripts.site import charts
from tests.builders import ROOT, command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "sh")], ids=lambda page: page.name)
@pytest.mark.slow
def test_commands_and_code_run(page, tmp_path, monkeypatch, request):
    lines = [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]
    lines = [words[1:] for words in lines if words[0] == "techladder"]
    if any("FILE" in words for words in lines):
        lines = [[request.getfixturevalue("owid") if word == "FILE" else word for word in words] for words in lines]
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    for block in blocks(page, "yaml"):
        if named := re.match(r"# (\S+\.yaml)\n", block):
            (tmp_path / named[1]).write_text(block, encoding="utf-8")
    # The explorer starts in full, but serves nobody: tests/explorer does that.
    monkeypatch.setattr("uvicorn.Server.run", lambda *_: None)
    monkeypatch.setattr("webbrowser.open", lambda *_: None)
    for words in lines:
        done = command(*words)
        assert done.exit_code == 0, (words, done.stderr)
    for code in blocks(page, "python"):
        exec(code, {})


def stale(filled):
    return [
        page.name for page, text in write_docs.rewritten(filled).items() if text != page.read_text(encoding="utf-8")
    ]


@pytest.mark.slow
def test_the_reference_and_results_are_up_to_date():
    assert stale(write_docs.reference() | write_docs.results()) == [], "run python -m scripts.write_docs"


def test_every_generated_table_and_chart_is_on_a_page():
    text = "\n".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [name for name in write_docs.reference() if f"<!-- {name} -->" not in text] == []
    assert set(charts.CHART_MARK.findall(text)) == set(charts.CHARTS)


@pytest.mark.slow
def test_the_scorecard_is_up_to_date(data_folder):
    filled = write_docs.scorecard(data_folder, whole=False)
    assert stale(filled) == [], "run python -m scripts.write_docs DATA"
    mean = re.search(r"Mean\*\* \| ([\d.]+)", filled["scores"])[1]
    assert f"{mean}% of generation" in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("examples/**/*.yaml")), ids=lambda path: f"{path.parent.name}/{path.name}"
)
def test_the_examples_run_without_a_notice_about_their_inputs(path, tmp_path):
    done = command("run", path, "--out", tmp_path)
    # What the grid cannot follow in time is a result, and no fault of the example.
    outcomes = "firm capacity is|past its phase-out|a phase-out cancels|capacity_target of .* is missed"
    notices = [line for line in done.stderr.splitlines() if "Notice" in line and not re.search(outcomes, line)]
    assert done.exit_code == 0 and notices == []
