"""End a command soon after it is told to, whatever Prefect is waiting for.

That loses nothing: results appear whole or not at all, and the system frees our locks.
"""

import os
import signal
import socket
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Thread, current_thread, main_thread

GRACE_S = 15
_STOPPING = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def prompt_stop() -> Iterator[None]:
    """SIGTERM unwinds as Ctrl-C does. After either, the process has `GRACE_S` seconds left.

    Prefect puts its own handlers in place of ours, so the signal is heard through a wake-up socket.
    """
    if current_thread() is not main_thread():
        yield
        return
    heard, told = socket.socketpair()
    told.setblocking(False)
    Thread(target=_end_after_signal, args=(heard,), daemon=True).start()
    wakeup = signal.set_wakeup_fd(told.fileno(), warn_on_full_buffer=False)
    handler = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, handler)
        signal.set_wakeup_fd(wakeup)
        told.close()


def _end_after_signal(heard: socket.socket) -> None:
    with heard:
        while number := heard.recv(1):
            if number[0] in _STOPPING:
                time.sleep(GRACE_S)
                os._exit(128 + number[0])
