"""Give flows a Prefect server: the configured one, else an embedded one that needs no set-up."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from threading import Thread

from flows.proxy import past_the_proxy
from flows.server_process import ServerProcess
from flows.stopping import prompt_stop
from pipeline.messages import message
from pipeline.operations.faults import OutageError

_LAST_MESSAGES_S = 30


@contextmanager
def prefect_session(*, scheduling: bool = False) -> Iterator[None]:
    """Run flows inside this. With `scheduling`, an embedded server also starts scheduled runs."""
    with ExitStack() as stack:
        # Started before Prefect is imported, so that both imports run side by side. If a profile
        # turns out to name a server, the child sees that too and ends.
        named = os.environ.get("PREFECT_API_URL")
        embedded = None if named else stack.enter_context(ServerProcess(scheduling))
        from prefect.settings import PREFECT_API_URL, temporary_settings

        configured = configured_server()
        url = embedded.address() if embedded and not configured else str(configured or named)
        stack.enter_context(past_the_proxy(url))
        stack.enter_context(temporary_settings({PREFECT_API_URL: url}))
        if configured:
            check_server()
        stack.callback(_send_what_is_queued)
        yield


@contextmanager
def command_session(
    on_item: Callable[[], None] = lambda: None, scheduling: bool = False
) -> Iterator[None]:
    """A command's session: it stops promptly, and a lost server is an error without a traceback.

    Prefect's log goes to the server. Only with `scheduling` does it go to the terminal too.
    """
    if not scheduling:
        keep_log_off_terminal()
    with prompt_stop(), prefect_session(scheduling=scheduling):
        from flows.running import on_progress

        on_progress.set(on_item)
        with outage_named():
            yield


def keep_log_off_terminal() -> None:
    """Call it before Prefect is imported."""
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


@contextmanager
def outage_named() -> Iterator[None]:
    """Turns the errors of Prefect's client into one that names the server."""
    from httpx import HTTPError

    try:
        yield
    except Exception as error:
        if isinstance(error, HTTPError) or isinstance(error.__cause__, HTTPError):
            check_server()
        raise


def configured_server() -> str | None:
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


def check_server() -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if error := client.api_healthcheck():
            raise OutageError(
                message(
                    "The Prefect server at {url} does not answer ({kind}). "
                    "Start it, correct PREFECT_API_URL, or use --direct.",
                    url=configured_server(),
                    kind=type(error).__name__,
                )
            )


def _send_what_is_queued() -> None:
    """Left to the end of the process, these would find the server gone and print tracebacks."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    def drain() -> None:
        APILogWorker.drain_all(timeout=_LAST_MESSAGES_S)
        EventsWorker.drain_all(timeout=_LAST_MESSAGES_S)

    # In a thread with an event loop, as a notebook's, they would return coroutines and not wait.
    thread = Thread(target=drain, daemon=True)
    thread.start()
    thread.join()
