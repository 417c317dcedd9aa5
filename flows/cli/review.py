"""`toxpeak review`."""

import secrets
import signal
import socket
import sys
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from flows.cli.console import say
from flows.cli.options import Lang
from flows.cli.verify import BatchOption
from pipeline.errors import InputError


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A batch's results folder.")],
    port: Annotated[int, typer.Option(min=0, max=65535, help="Default: any free port.")] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the browser.")] = True,
    lang: Annotated[
        Lang | None, typer.Option(case_sensitive=False, help="Default: that of the results.")
    ] = None,
    batch: BatchOption = None,
) -> None:
    """Review peaks on a local web page. Every change is logged with a name and a reason."""
    import uvicorn

    from pipeline.review.server import create_app
    from pipeline.review.session import Session

    session = Session(folder, batch, lang.code if lang else None)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            f"Port {port} cannot be used ({error.strerror}). Choose another, or leave --port out."
        ) from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    address = f"http://127.0.0.1:{port}/?token={token}"
    say(f"Review at {address}")
    say("Press Ctrl-C to stop; the results are then written.")
    if browser and sys.stdout.isatty():
        webbrowser.open(address)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(
            uvicorn.Config(create_app(session, port, token), log_level="error", lifespan="off")
        ).run([listener])
    if session.unwritten:
        session.write()
        say(f"Results written: {session.folder / 'report.html'}")
