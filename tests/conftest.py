import shutil

import pytest
from hypothesis import HealthCheck, settings

import techladder
from tests.builders import DATA, SHARES

pytest_plugins = ["tests.selection"]

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def world():
    return techladder.run("world")


@pytest.fixture(scope="session")
def world_by_shares():
    return techladder.run(techladder.load("world", overrides=SHARES))


@pytest.fixture(scope="session", params=["world", "world_by_shares"])
def either_world(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def data_folder():
    if not DATA.is_dir():
        pytest.skip("the public data files are not beside the repository, in ../shared/data")
    return DATA


@pytest.fixture(scope="session")
def owid(data_folder):
    return data_folder / "power/owid_electricity_production_by_source.csv"


@pytest.fixture
def copy(tmp_path):
    """An editable copy of the small built-in study."""
    return techladder.new_study(tmp_path / "study", "mercure-2012")


@pytest.fixture(scope="session")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", exc_type=ModuleNotFoundError)
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if path is None:
        pytest.skip("no Chromium was found on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=path)


@pytest.fixture
def open_page(browser):
    """Opens a page once its charts are drawn. The test fails on any console error or outside request."""
    trouble, pages = [], []

    def open_page(where, width=1280):
        """`where` is a file, or the address of one or of a local explorer."""
        address = where if isinstance(where, str) else where.as_uri()
        served, own = address.startswith("http"), (address.partition("#")[0], "blob:")
        page = browser.new_page(viewport={"width": width, "height": 900}, offline=not served)
        pages.append(page)
        page.on("console", lambda message: message.type in ("error", "warning") and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(str(error)))
        page.on("request", lambda request: request.url.startswith(own) or trouble.append(request.url))
        page.goto(address)
        page.wait_for_selector("body[data-shown]")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []
