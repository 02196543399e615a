"""The explorer in a real browser, served by the real command."""

import re
import signal
import subprocess
import sys
from base64 import b64decode
from contextlib import contextmanager
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

import techladder
from techladder.present.summary import rounded
from tests.builders import ROOT, command, small
from tests.present.test_report import HOSTILE


@contextmanager
def serving(*arguments):
    words = [sys.executable, "-m", "techladder", "explore", *map(str, arguments), "--port", "0", "--no-browser"]
    # A background shell ignores SIGINT, and the server would inherit that.
    heed = None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as server:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        finally:
            server.send_signal(signal.SIGINT)
            errors = server.communicate(timeout=30)[1]
    assert server.returncode == 0 and "Traceback" not in errors, errors


@pytest.fixture(scope="module")
def world_address(browser):
    techladder.run(techladder.load("world", overrides={"end_year": 2026}))  # a page would not wait for compiling
    with serving() as address:
        yield address


@pytest.fixture(scope="module")
def island_address(browser):
    techladder.run(ROOT / "examples/island")
    with serving(ROOT / "examples/island") as address:
        yield address


def settle(page):
    page.wait_for_selector("body[data-shown]:not([data-busy])")


def control(page, key, kind="range"):
    return page.locator(f'[data-control="{key}"] input[type={kind}]')


def move(page, key, value):
    control(page, key).fill(str(value))
    settle(page)


def emitted(page):
    return page.inner_text("#card-emissions strong")


def picture(page, chart):
    return page.locator(f"[data-chart={chart}] canvas").evaluate("canvas => canvas.toDataURL()")


def saved(page, button, folder):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    download.value.save_as(folder / download.value.suggested_filename)
    return folder / download.value.suggested_filename


@pytest.mark.slow
def test_move_download_rerun_and_reload(world_address, open_page, tmp_path):
    page = open_page(world_address)
    page.select_option("#scope", "India")
    settle(page)
    before, pictures = emitted(page), {name: picture(page, name) for name in ("generation", "investment")}
    move(page, "carbon:2030", 80)
    move(page, "phase_out:Coal", 2060)
    after = emitted(page)
    assert after != before and f"below the pinned {before}" in page.inner_text("#headline")
    assert all(picture(page, name) != old for name, old in pictures.items())
    page.wait_for_selector("#card-emissions :text('80% of futures')")

    assert command("run", saved(page, "Scenario as YAML", tmp_path), "--out", tmp_path / "out").exit_code == 0
    summary = techladder.open_result(tmp_path / "out").summary("India")
    assert rounded(summary.emissions["explored", 2050]) == after
    assert "explored,India,Emissions|CO2" in saved(page, "Data as IAMC CSV", tmp_path).read_text("utf-8-sig")
    assert saved(page, "Generation mix as PNG", tmp_path).read_bytes().startswith(b"\x89PNG")
    assert "Cost of power: India" in saved(page, "Cost of power as SVG", tmp_path).read_text("utf-8")

    page.reload()
    settle(page)
    assert emitted(page) == after and control(page, "carbon:2050", "number").input_value() == "80"
    page.get_by_role("button", name="Pin yours").click()
    settle(page)
    assert "the same as pinned" in page.inner_text("#headline") and "2060" in page.inner_text("#pinned-changes")
    for choice in ("net-zero", "your earlier changes"):
        page.select_option("#pinned", label=choice)
        settle(page)
    assert "the same as pinned" in page.inner_text("#headline")


@pytest.mark.slow
def test_a_late_reply_never_replaces_a_newer_one(island_address, open_page):
    page, held = open_page(island_address), []
    move(page, "carbon:2030", 200)
    newest = page.inner_text("#headline")
    move(page, "carbon:2030", 0)
    page.route("**/view", lambda route: route.continue_() if held else held.append(route))
    control(page, "carbon:2030").fill("20")
    while not held:
        page.wait_for_timeout(20)
    control(page, "carbon:2030").fill("200")
    page.wait_for_timeout(500)  # time for a second reply to overtake the first
    held[0].continue_()
    page.wait_for_selector("body[data-bands=true]:not([data-busy])")
    assert page.inner_text("#headline") == newest and "200 USD/t" in page.inner_text("#changes")


def test_a_plan_is_shown_for_its_own_design_alone(island_address, open_page):
    page, held = open_page(island_address), []
    page.route("**/plan", lambda route: held.append(route))
    page.get_by_role("button", name="Compare with least cost").click()
    page.wait_for_selector("#plan-progress progress")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    page.wait_for_selector("#card-emissions :text('Least cost:')")
    assert "No plan is cheaper" in page.inner_text("#notices")
    move(page, "carbon:2030", 35)
    assert "Least cost" not in page.inner_text("#outcome") + page.inner_text("#notices")


def test_a_bad_value_is_answered_beside_its_control(island_address, open_page):
    page = open_page(island_address)
    box, fault = control(page, "carbon:2030", "number"), page.locator('[data-control="carbon:2030"] .fault')
    box.fill("9999")
    box.press("Enter")
    settle(page)
    assert fault.inner_text() == "Enter a number from 0 to 400." and "no result" in page.inner_text("#headline")
    page.get_by_role("button", name="Undo Added carbon price").click()
    settle(page)
    assert fault.inner_text() == "" and "the same as pinned" in page.inner_text("#headline")
    assert "address was damaged" in open_page(island_address + "#%7Bbroken").inner_text("main")


def test_the_keyboard_alone_moves_a_control_on_a_phone(world_address, open_page):
    page = open_page(world_address, width=390)
    before = emitted(page)
    for key in ["Tab"] * 5 + ["ArrowRight"] * 4:
        page.keyboard.press(key)
    settle(page)
    assert "2030: 20 USD/t" in page.inner_text("#changes") and emitted(page) != before
    page.select_option("#scope", "India")
    settle(page)
    assert "for all regions: 20 USD/t" in page.inner_text('[data-control="carbon:2050"]')
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.locator("#headline").bounding_box()["y"] < 900


def test_a_chart_tells_its_values_under_the_pointer(world_address, open_page):
    page = open_page(world_address)
    page.wait_for_selector("body[data-bands=true]:not([data-busy])")
    box = page.locator("[data-chart=generation] canvas").bounding_box()
    for x in range(380, 420, 2):
        page.mouse.move(box["x"] + x, box["y"] + 140)
        page.wait_for_timeout(20)
        if page.locator("#vg-tooltip-element.visible").count():
            break
    assert re.search(r"Year\s+20\d\d\s+TWh\s+[\d,]+", page.inner_text("#vg-tooltip-element"))


@pytest.mark.parametrize(("study", "key"), [("anderson-winne-2004", "carbon:2010"), ("stabilisation", "size:Wind")])
@pytest.mark.slow
def test_other_engines(study, key, open_page):
    with serving(study) as address:
        page = open_page(address)
        before = emitted(page)
        move(page, key, 200)
        page.wait_for_selector("body[data-bands=true]:not([data-busy])")
        assert emitted(page) != before and page.locator(".chart canvas").count() >= 5
        page.close()  # before its server stops


def test_users_text_stays_text_and_unmet_demand_is_explained(open_page, tmp_path):
    plants = {HOSTILE: {"generation": 1, "fuel": "coal", "emission_factor": 1, "fuel_cost": 1}}
    study = small(plants, regions=[HOSTILE, "B"], title=HOSTILE, scenarios={HOSTILE: {"description": HOSTILE}}, years=9)
    with serving(techladder.new_study(tmp_path / "study", study)) as address:
        page = open_page(address)
        page.select_option("#scope", HOSTILE)
        settle(page)
        page.get_by_label(f"Close {HOSTILE} by", exact=True).fill("2026")
        settle(page)
        assert f"cannot meet demand in {HOSTILE}" in page.inner_text(".control.moved .fault")
        assert page.title() == HOSTILE and HOSTILE in page.inner_text("#changes") and page.locator("img").count() == 0


def pixels(address):
    return np.array(Image.open(BytesIO(b64decode(address.partition(",")[2]))), int)


@pytest.mark.slow
def test_charts_that_are_changed_in_place_look_like_fresh_ones(world_address, open_page):
    def pictures():
        page.wait_for_selector("#card-emissions :text('Difference')")
        page.wait_for_selector("body[data-bands=true]:not([data-busy])")
        return page.locator("[data-chart] canvas").evaluate_all("all => all.map((canvas) => canvas.toDataURL())")

    page = open_page(world_address)
    settle(page)
    move(page, "carbon:2030", 60)
    pictures()
    seen = []
    for region in ("India", "China", "India", "China"):  # the rows of the bands, too, now differ in their values alone
        page.select_option("#region", region)
        settle(page)
        seen.append(pictures())
    page.reload()
    settle(page)
    assert len(seen[-1]) >= 12 and all(map(str.__ne__, *seen[-2:]))
    for fresh, changed in zip(map(pixels, pictures()), map(pixels, seen[-1]), strict=True):
        # Where areas above and below zero meet, the order of drawing shades that one row a little.
        apart = abs(fresh - changed).max(axis=(1, 2))
        assert np.count_nonzero(apart) <= 1 and apart.max() < 32
