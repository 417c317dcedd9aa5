"""The review page and the requests behind it. For one user, on this machine alone."""

import secrets
import threading
from collections.abc import Awaitable, Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse

from pipeline.errors import InputError
from pipeline.report.html import embedded, render
from pipeline.report.pages import Pages
from pipeline.report.parts import Parts
from pipeline.results.overview import analyte_overview, batch_overview
from pipeline.review.session import Change, Session, StaleError
from pipeline.store.pieces import held

_HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline'; img-src data: blob:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_app(session: Session, port: int, token: str) -> FastAPI:
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    _guard(app, port, token)
    _explain_errors(app)
    views = _Views(session, token)
    app.get("/")(views.page)
    app.get("/plotly.js")(views.plotting_library)
    app.get("/cases/{name}")(views.case)
    app.get("/api/state")(views.state)
    app.get("/api/data")(views.data)
    app.get("/api/traces")(views.traces)
    app.post("/api/change")(views.change)
    app.post("/api/write")(views.write)
    return app


def _guard(app: FastAPI, port: int, token: str) -> None:
    """A page from another site can reach loopback through the analyst's own browser."""
    hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
    origins = {None, *(f"http://{host}" for host in hosts)}

    @app.middleware("http")
    async def admit(
        request: Request, call_next: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        given = request.headers.get("x-token") or request.query_params.get("token", "")
        if request.headers.get("host") not in hosts or request.headers.get("origin") not in origins:
            response: Response = _error(403, "This page answers only at its own address.")
        elif not secrets.compare_digest(given.encode(), token.encode()):
            response = _error(
                403,
                "The token is missing or wrong. Open the address that `toxpeak review` printed.",
            )
        else:
            response = await call_next(request)
        response.headers.update(_HEADERS)
        return response


def _error(status: int, problem: str) -> JSONResponse:
    return JSONResponse({"error": problem}, status)


def _explain_errors(app: FastAPI) -> None:
    def malformed(_: Request, error: Any) -> Response:
        return _error(
            422, "; ".join(f"{problem['loc'][-1]}: {problem['msg']}" for problem in error.errors())
        )

    app.add_exception_handler(RequestValidationError, malformed)
    for kind, status in ((StaleError, 409), (InputError, 422), (OSError, 503)):
        app.add_exception_handler(kind, lambda _, error, status=status: _error(status, str(error)))


class _Views:
    def __init__(self, session: Session, token: str) -> None:
        self._session, self._token, self._turn = session, token, threading.Lock()
        self._drawn: Pages | None = None

    @property
    def _pages(self) -> Pages:
        basis = self._session.reviewed
        if self._drawn is None or self._drawn.reviewed is not basis:
            gists = [
                analyte_overview(found, basis.review) for found in self._session.findings.values()
            ]
            self._drawn = Pages(basis, batch_overview(basis, gists), self._session.lang)
        return self._drawn

    @property
    def _parts(self) -> Parts:
        session = self._session
        return Parts(session.reviewed, list(session.findings.values()), session.lang)

    def page(self) -> Response:
        with self._turn:
            pages = self._pages
            data = embedded({"words": pages.words, **pages.facts()})
            return HTMLResponse(
                render(
                    "review.html",
                    w=pages.words,
                    lang=pages.lang,
                    batch=pages.reviewed.batch,
                    token=self._token,
                    data=data,
                )
            )

    def plotting_library(self) -> Response:
        """plotly.js as the plotly package ships it."""
        spec = find_spec("plotly")
        return FileResponse(
            Path(spec.origin or "" if spec else "").parent / "package_data" / "plotly.min.js",
            media_type="text/javascript",
        )

    def case(self, name: str) -> Response:
        with self._turn:
            for place, (sample, file) in enumerate(self._pages.case_files.items()):
                if file == name:
                    return HTMLResponse(self._pages.case(sample, held(self._parts.case(place))))
            return _error(404, "There is no such case.")

    def state(self) -> Response:
        with self._turn:
            return self._state()

    def data(self, key: str) -> Response:
        kind, _, name = key.partition(":")
        with self._turn:
            payloads, findings = self._pages.payloads, self._session.findings
            if kind == "analyte" and name in findings:
                return _json(payloads.analyte(findings[name]))
            return _json(payloads.compound(name, payloads.rows))

    def traces(self, file: str, compound: str) -> Response:
        with self._turn:
            return _json(self._session.traces(file, compound))

    def change(self, change: Change) -> Response:
        with self._turn:
            self._session.change(change)
            return self._state()

    def write(self) -> Response:
        with self._turn:
            self._session.write()
            return self._state()

    def _state(self) -> Response:
        """The queue holds what needs attention, most urgent first, and then every other positive."""
        pages, outcome = self._pages, self._session.outcome
        values = pages.overview(held(self._parts.grid()))
        places = [
            (item.sample, item.analyte)
            for item in outcome.evaluation.attention
            if item.sample and item.analyte
        ]
        results = {(result.sample, result.analyte): result for result in outcome.evaluation.results}
        places += [place for place, result in results.items() if result.verdict == "detected"]
        return _json(
            {
                "revision": self._session.revision,
                "unwritten": self._session.unwritten,
                "overview": render("overview.html", **values),
                "record": render("record.html", **values),
                "injections": pages.facts()["injections"],
                "queue": [
                    [*p, results[p].verdict, bool(outcome.review.mark_of(results[p]))]
                    for p in dict.fromkeys(places)
                ],
            }
        )


def _json(value: object) -> Response:
    return Response(orjson.dumps(value), media_type="application/json")
