import json

import pytest
import typer.main

from techladder.cli import app
from tests.builders import ROOT, command


def options_of(group, path=()):
    for name, each in group.commands.items():
        if hasattr(each, "commands"):
            yield from options_of(each, (*path, name))
        else:
            yield from (((*path, name), option) for option in each.params if option.param_type_name == "option")


def test_every_option_with_one_value_is_refused_twice_on_every_command():
    single = [(path, each) for path, each in options_of(typer.main.get_command(app)) if not each.multiple]
    single = [(path, each) for path, each in single if not each.is_flag]
    assert {("threshold",), ("curve", "fit"), ("import", "owid")} <= {path for path, _ in single}
    for path, option in single:
        done = command(*path, option.opts[0], *["1"] * option.nargs, option.opts[-1], *["2"] * option.nargs)
        assert done.exit_code == 2 and f"{option.opts[-1]}: this is given 2 times" in done.stderr, (path, option.name)


def test_a_second_lever_is_refused_in_json_too(tmp_path):
    levers = ["--lever", "carbon_price", "--lever=feed_in.solar"]
    done = command("threshold", "mercure-2012", "--target", "emissions<=1", *levers, "--json", "--out", tmp_path)
    [problem] = json.loads(done.stdout)["problems"]
    assert (done.exit_code, problem["file"]) == (2, "--lever")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("check world --set end_year=2030 --set end_year=2040", '"end_year" is given as both "2030" and "2040"'),
        ("couple --set-power end_year=2030 --set-power end_year=2040", '"end_year" is given as both'),
        ("import owid a.csv --label Peat=coal --label Peat=skip", '"Peat" is given as both "coal" and "skip"'),
        ("import owid a.csv --country KEN --country TZA", 'this is given as both "KEN" and "TZA"'),
    ],
)
def test_two_values_for_one_name_are_refused(arguments, said):
    done = command(*arguments.split())
    assert done.exit_code == 2 and said in done.stderr


def test_repeats_that_drop_nothing_are_accepted():
    settings = ["--set", "end_year=2030", "--set", "discount_rate=0.04", "--set", "end_year=2030"]
    assert command("check", "mercure-2012", *settings, "--json", "--json").exit_code == 0


def test_members_without_a_probability_are_not_dropped_in_silence(tmp_path):
    search = ["threshold", ROOT / "examples/island", "--target", "emissions<=1", "--out", tmp_path]
    assert "no effect without --probability" in command(*search, "-n", 64).stderr
    assert "no effect" not in command(*search).stderr
