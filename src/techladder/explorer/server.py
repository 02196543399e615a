"""The routes. They serve the explorer's own page, and are no public interface."""

import asyncio
import json
from collections.abc import AsyncIterator
from importlib.resources import files
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, PlainTextResponse, Response, StreamingResponse

from techladder.errors import InfeasibleError, InputError, input_error
from techladder.explorer.downloads import download
from techladder.explorer.guard import Guard
from techladder.explorer.runs import YOURS, Runs, Slow
from techladder.explorer.state import Design, Download, State, Wanted
from techladder.explorer.views import View, changes_in_words
from techladder.present.page import vega_script
from techladder.present.summary import FOCUS_YEAR

_TYPES = {"html": "text/html", "css": "text/css", "js": "text/javascript"}
_REFUSED = (InputError, InfeasibleError)


class _Abandoned(Exception):
    """Nobody waits for this work any more."""


def first_state(runs: Runs) -> State:
    design = Design(scenario=runs.study.scenarios[0], start=runs.years[1])
    return State(yours=design, pinned=design, year=FOCUS_YEAR if FOCUS_YEAR in runs.years[1:] else runs.years[-1])


def create_app(runs: Runs) -> FastAPI:
    app, assets = FastAPI(openapi_url=None), _assets()
    latest: list[View] = []  # the rest of its charts are asked for next
    app.add_middleware(Guard)
    app.add_exception_handler(RequestValidationError, _malformed)
    for refused in _REFUSED:  # a value that is refused is an answer, for the page to show beside its control
        app.add_exception_handler(refused, lambda _, error: JSONResponse(_problems(runs, error)))

    @app.get("/study")
    def study() -> Response:
        return JSONResponse(_outline(runs))

    @app.post("/controls")
    def controls(state: State) -> Response:
        return JSONResponse(
            {"controls": [c.for_page() for c in runs.controls(state.yours.scenario, state.scope).values()]}
        )

    @app.post("/view")
    def view(wanted: Wanted) -> Response:
        state = wanted.state
        words = {"changes": changes_in_words(runs, state.yours), "pinned": changes_in_words(runs, state.pinned)}
        try:
            latest[:] = [shown := View(runs, state)]
            return JSONResponse(words | shown.for_page(wanted.only))
        except _REFUSED as error:
            return JSONResponse(words | _problems(runs, error))

    @app.post("/charts")
    def charts(wanted: Wanted) -> Response:
        shown = next((each for each in latest if each.state == wanted.state), None) or View(runs, wanted.state)
        return JSONResponse(shown.charts_for_page(wanted.only))

    @app.post("/bands")
    def bands(design: Design) -> Response:
        return StreamingResponse(_watch(runs, runs.bands, design), media_type="application/x-ndjson")

    @app.post("/plan")
    def plan(design: Design) -> Response:
        if not runs.has_plan:
            raise input_error("plan", "Only a power-sector study has a least-cost plan.")
        return StreamingResponse(_watch(runs, runs.plans, design), media_type="application/x-ndjson")

    @app.post("/download")
    def file(wanted: Download) -> Response:
        content, media_type = download(runs, wanted)
        return Response(content, media_type=media_type, headers={"Content-Disposition": "attachment"})

    @app.get("/vega.js")
    def vega() -> Response:
        """Made on request, so that the page does not wait the seconds that the first bundling takes."""
        return Response(vega_script(), media_type=_TYPES["js"])

    @app.get("/")
    @app.get("/{name}")
    def asset(name: str = "explorer.html") -> Response:
        if name not in assets:
            return PlainTextResponse("There is no such page.", 404)
        return Response(assets[name], media_type=_TYPES[name.rpartition(".")[2]])

    return app


def _assets() -> dict[str, str]:
    """The page's files, read once. No request leads to a file."""
    shared = [files("techladder.present") / "templates" / name for name in ("page.css", "drawing.js")]
    own = [file for file in (files("techladder.explorer") / "static").iterdir() if file.name.endswith(tuple(_TYPES))]
    return {file.name: file.read_text(encoding="utf-8") for file in (*shared, *own)}


def _outline(runs: Runs) -> dict[str, Any]:
    settings = runs.study.settings
    return {
        "title": settings.title or settings.name,
        "dollar_year": settings.dollar_year,
        "notes": [
            *settings.notes,
            *runs.study.notices,
            *(f"Changed: {k} = {v}" for k, v in runs.study.overrides.items()),
        ],
        "scenarios": [[name, scenario.description] for name, scenario in settings.scenarios.items()],
        "regions": runs.regions if runs.regions[1:] else [],
        "years": list(runs.years[1:]),
        "starts": list(range(runs.years[1], runs.scope("").near + 1)),
        "has_bands": runs.has_bands,
        "has_plan": runs.has_plan,
        "state": first_state(runs).model_dump(),
    }


def _problems(runs: Runs, error: Exception) -> dict[str, Any]:
    """`at` is a control's key and region, or names something else."""
    if not isinstance(error, InputError):
        message = runs.in_words(str(error).replace(f'Scenario "{YOURS}"', "Your scenario"))
        return {"problems": [{"at": "", "message": message}]}
    found = [(p.place.file, str(p) if p.place.line else p.message[:1].upper() + p.message[1:]) for p in error.problems]
    return {"problems": [{"at": at, "message": message} for at, message in found]}


def _malformed(_: Request, error: Any) -> Response:
    faults = [f"{'.'.join(map(str, fault['loc'][1:]))[:100]}: {fault['msg']}" for fault in error.errors()[:3]]
    problem = {"at": "", "message": f"The address is damaged ({'; '.join(faults)}). Start again."}
    return Response(json.dumps({"problems": [problem]}), 422, media_type="application/json")


async def _watch(runs: Runs, slow: Slow[Any], design: Design) -> AsyncIterator[str]:
    """A line for each step, and then one for the end. When the page hangs up, the work stops at its next step."""
    loop, wanted = asyncio.get_running_loop(), True
    lines: asyncio.Queue[dict[str, Any] | None] = asyncio.Queue()

    def say(done: int, total: int) -> None:
        if not wanted:
            raise _Abandoned
        loop.call_soon_threadsafe(lines.put_nowait, {"progress": done / total})

    def work() -> dict[str, Any]:
        try:
            slow.compute(design, say)
        except (*_REFUSED, _Abandoned) as error:
            return _problems(runs, error)
        return {"done": True}

    job = loop.run_in_executor(None, work)
    job.add_done_callback(lambda _: lines.put_nowait(None))
    try:
        while (line := await lines.get()) is not None:
            yield json.dumps(line) + "\n"
        yield json.dumps(job.result()) + "\n"
    finally:
        wanted = False
