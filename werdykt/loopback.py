"""Telling this machine from the network."""

from ipaddress import ip_address
from urllib.parse import urlsplit


def is_loopback(host: str) -> bool:
    try:
        return host == "localhost" or ip_address(host).is_loopback
    except ValueError:
        return False


def names_loopback(header: str) -> bool:
    """For the value of a `Host` or an `Origin` header."""
    try:
        return is_loopback(urlsplit(header if "//" in header else f"//{header}").hostname or "")
    except ValueError:
        return False
