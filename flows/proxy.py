"""Keep calls to a Prefect server on this machine away from the institution's proxy."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from urllib.parse import urlsplit

_NAMES = ("no_proxy", "NO_PROXY")


@contextmanager
def past_the_proxy(url: str) -> Iterator[None]:
    """Prefect's clients, and the processes that it starts, take this from the environment only."""
    from urllib.request import getproxies

    host, proxies = urlsplit(url).hostname or "", getproxies()
    exempt = proxies.pop("no", "")
    if not proxies or exempt.strip() == "*" or not _is_loopback(host):
        yield
        return
    # Without an extra package, httpx makes no client at all while a SOCKS proxy is in force.
    socks = any(proxy.lower().startswith("socks") for proxy in proxies.values())
    before = {name: os.environ[name] for name in _NAMES if name in os.environ}
    os.environ.update(dict.fromkeys(_NAMES, "*" if socks else f"{exempt},{host}".lstrip(",")))
    try:
        yield
    finally:
        for name in _NAMES:
            os.environ.pop(name, None)
        os.environ.update(before)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host == "localhost"
