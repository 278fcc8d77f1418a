"""Telling this machine from the network."""

from collections.abc import Mapping
from ipaddress import ip_address
from urllib.parse import urlsplit


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def is_foreign(headers: Mapping[str, str]) -> bool:
    """Whether a request came through a proxy, or from a page or to a name of another host."""
    proxied = "x-forwarded-for" in headers or "forwarded" in headers
    return proxied or not all(
        _names_loopback(headers[name]) for name in ("host", "origin") if name in headers
    )


def _names_loopback(header: str) -> bool:
    try:
        return is_loopback(urlsplit(header if "//" in header else f"//{header}").hostname or "")
    except ValueError:
        return False
