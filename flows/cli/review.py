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
from pipeline.messages import message


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help=message("A batch's results folder."))
    ],
    port: Annotated[
        int, typer.Option(min=0, max=65535, help=message("Default: any free port."))
    ] = 0,
    browser: Annotated[bool, typer.Option(help=message("Open the page in the browser."))] = True,
    lang: Annotated[
        Lang | None,
        typer.Option(case_sensitive=False, help=message("Default: that of the results.")),
    ] = None,
    batch: BatchOption = None,
    keys: Annotated[
        Path | None,
        typer.Option(
            help=message(
                "The folder of signing keys. Default: TOXPEAK_KEYS, else .toxpeak/keys in your home folder."
            )
        ),
    ] = None,
) -> None:
    """Review, correct and sign a batch on a local web page. Every change is logged with a name and a reason."""
    import uvicorn

    from pipeline.files.manifest import read_manifest
    from pipeline.review.server import create_app
    from pipeline.review.session import Session
    from pipeline.store.table_language import keep_table_language

    if not lang:
        keep_table_language(read_manifest(folder))
    session = Session(folder, batch, lang.code if lang else None, keys)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        raise InputError(
            message(
                "Port {port} cannot be used ({error}). Choose another, or leave --port out.",
                port=port,
                error=error,
            )
        ) from None
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    address = f"http://127.0.0.1:{port}/?token={token}"
    say(message("Review at {address}", address=address))
    say(message("Press Ctrl-C to stop; the results are then saved."))
    if browser and sys.stdout.isatty():
        webbrowser.open(address)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    app = create_app(session, port, token, read_ahead=True)
    with suppress(KeyboardInterrupt):
        uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="off")).run([listener])
    if session.unwritten:
        session.write()
        say(message("Results saved: {path}", path=session.folder / "report.html"))
