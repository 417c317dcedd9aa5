"""The review page and the requests behind it. For one user at a time, on this machine alone."""

import secrets
import threading
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import orjson
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse
from jinja2 import StrictUndefined, Template
from markupsafe import Markup

from pipeline.errors import InputError
from pipeline.messages import cause, in_language, joined, message
from pipeline.records.signature import fingerprint
from pipeline.report.html import asset, embedded
from pipeline.review.requests import Change, NewKey, ProfileSaving, Signing
from pipeline.review.session import Session, StaleError
from pipeline.review.views import Views
from pipeline.review.words import review_words
from pipeline.store.signatures import LockedError
from pipeline.text import Language

_ASSETS = Path(__file__).parent / "assets"
_IDLE_S = 0.3
_HEADERS = {
    "Content-Security-Policy": "default-src 'self' 'unsafe-inline'; img-src data: blob:; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def create_app(session: Session, port: int, token: str, read_ahead: bool = False) -> FastAPI:
    """With `read_ahead`, the runs are read in the background while no request waits."""
    app = FastAPI(docs_url=None, redoc_url=None, openapi_url=None)
    _guard(app, port, token, session.lang)
    _explain_errors(app, session.lang)
    routes = _Routes(session, token)
    app.get("/")(routes.page)
    app.get("/plotly.js")(routes.plotting_library)
    app.get("/cases/{name}")(routes.case)
    for read in (routes.state, routes.data, routes.analyte, routes.traces, routes.key):
        app.get(f"/api/{read.__name__}")(read)
    for act in (routes.preview, routes.change, routes.write, routes.sign, routes.profile):
        app.post(f"/api/{act.__name__}")(act)
    app.post("/api/key")(routes.new_key)
    if read_ahead:
        threading.Thread(target=routes.read_ahead, daemon=True).start()
    return app


def _guard(app: FastAPI, port: int, token: str, lang: Language) -> None:
    """A page from another site can reach loopback through the analyst's own browser."""
    hosts = {f"127.0.0.1:{port}", f"localhost:{port}"}
    origins = {None, *(f"http://{host}" for host in hosts)}

    @app.middleware("http")
    async def admit(
        request: Request, call_next: Callable[[Request], Awaitable[Response]]
    ) -> Response:
        given = request.headers.get("x-token") or request.query_params.get("token", "")
        if request.headers.get("host") not in hosts or request.headers.get("origin") not in origins:
            response = _error(403, message("This page answers only at its own address."), lang)
        elif not secrets.compare_digest(given.encode(), token.encode()):
            problem = message(
                "The token is missing or wrong. Open the address that `toxpeak review` printed."
            )
            response = _error(403, problem, lang)
        else:
            response = await call_next(request)
        response.headers.update(_HEADERS)
        return response


def _error(status: int, problem: str, lang: Language) -> Response:
    return JSONResponse({"error": in_language(problem, lang)}, status)


def _explain_errors(app: FastAPI, lang: Language) -> None:
    def malformed(_: Request, error: Any) -> Response:
        problems = (
            message(
                "{field} cannot be used: {why}",
                field=problem["loc"][-1],
                why=ValueError(problem["msg"]),
            )
            for problem in error.errors()
        )
        return _error(422, joined(problems, "; "), lang)

    def of_the_disk(_: Request, error: Any) -> Response:
        problem = message(
            "{path}: {error}. Close the file in other programs, check the disk, and try again.",
            path=error.filename or "toxpeak",
            error=error,
        )
        return _error(503, problem, lang)

    app.add_exception_handler(RequestValidationError, malformed)
    app.add_exception_handler(OSError, of_the_disk)
    for kind, status in ((StaleError, 409), (LockedError, 423), (InputError, 422)):
        app.add_exception_handler(
            kind, lambda _, error, status=status: _error(status, cause(error), lang)
        )


class _Routes:
    def __init__(self, session: Session, token: str) -> None:
        self._session, self._token, self._lock = session, token, threading.Lock()
        self._last_asked = 0.0

    @contextmanager
    def _turn(self) -> Iterator[Session]:
        self._last_asked = time.monotonic()
        with self._lock:
            yield self._session
            self._last_asked = time.monotonic()

    def read_ahead(self) -> None:
        more = True
        while more:
            while time.monotonic() - self._last_asked < _IDLE_S:
                time.sleep(_IDLE_S / 3)
            # A run that cannot be read is reported when it is asked for.
            with self._lock, suppress(InputError, OSError):
                more = self._session.runs.read_ahead()

    def page(self) -> Response:
        with self._turn() as session:
            facts = session.judged.report.facts()
            words = facts["words"] | review_words(session.lang)
            template = Template(_own("review.html"), autoescape=True, undefined=StrictUndefined)
            return HTMLResponse(
                template.render(
                    w=words,
                    lang=session.lang,
                    batch=session.reviewed.batch,
                    token=self._token,
                    data=embedded(facts | {"words": words}),
                    shared=asset,
                    own=_own,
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
        with self._turn() as session:
            if page := session.judged.report.case(name):
                return HTMLResponse(page)
            return _error(404, message("There is no such case."), session.lang)

    def state(self, sections: bool = True) -> Response:
        with self._turn() as session:
            session.refresh()
            return _json(Views(session).state(sections))

    def data(self, key: str) -> Response:
        with self._turn() as session:
            return _json(session.judged.report.evidence(key))

    def analyte(self, name: str) -> Response:
        with self._turn() as session:
            if name not in session.judged.findings:
                return _error(404, message("There is no such analyte."), session.lang)
            return _json(Views(session).analyte(name))

    def traces(self, file: str, compound: str) -> Response:
        with self._turn() as session:
            return _json(session.traces(file, compound))

    def preview(self, change: Change) -> Response:
        with self._turn() as session:
            preview = session.preview(change)
            return _json(Views(session).preview(preview))

    def change(self, change: Change, sections: bool = True) -> Response:
        with self._turn() as session:
            session.change(change)
            return _json(Views(session).state(sections))

    def write(self) -> Response:
        with self._turn() as session:
            session.write()
            return _json(Views(session).state())

    def key(self, name: str) -> Response:
        keys = self._session.keys
        key, names = keys.of(name), sorted({each.name for each in keys.every()} - {name})
        own = key and fingerprint(key.public_key)
        return _json({"fingerprint": own, "folder": str(keys.folder), "names": names})

    def new_key(self, new: NewKey) -> Response:
        self._session.keys.create(new.user, new.passphrase)
        return self.key(new.user)

    def sign(self, signing: Signing) -> Response:
        with self._turn() as session:
            session.sign(signing.revision, signing.user, signing.passphrase)
            return _json(Views(session).state())

    def profile(self, saving: ProfileSaving) -> Response:
        with self._turn() as session:
            path = session.reviewed.batch.folder / saving.path
            return _json({"saved": session.save_to_profile(saving.revision, saving.compound, path)})


def _own(name: str) -> Markup:
    return Markup((_ASSETS / name).read_text(encoding="utf-8"))


def _json(value: object) -> Response:
    return Response(orjson.dumps(value), media_type="application/json")
