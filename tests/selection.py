"""Which tests run. One for another platform is deselected, so that a skip always means that something is missing."""

import os

import pytest

ON_WINDOWS = os.name == "nt"


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="fail every test that would be skipped")


def pytest_collection_modifyitems(config, items):
    elsewhere = "posix" if ON_WINDOWS else "windows"
    if left_out := [item for item in items if item.get_closest_marker(elsewhere)]:
        config.hook.pytest_deselected(items=left_out)
        items[:] = [item for item in items if not item.get_closest_marker(elsewhere)]


def refuse_skip(report, config):
    # Pytest reports an expected failure as a skip too, but that test has run.
    if config.getoption("--no-skips") and report.skipped and not hasattr(report, "wasxfail"):
        _, _, reason = report.longrepr
        report.outcome, report.longrepr = "failed", f"{reason} (--no-skips makes that a failure)"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport(item):
    return refuse_skip((yield), item.config)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report(collector):
    return refuse_skip((yield), collector.config)
