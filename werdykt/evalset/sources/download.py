"""Fetching a file whose contents are known beforehand."""

import hashlib
from pathlib import Path

import httpx

from werdykt.errors import WerdyktError

_REMEDY = (
    "Put the files in WERDYKT_DATA_DIR, as docs/reference/data.md says, "
    "or work offline: werdykt eval smoke"
)


def cached(url: str, sha256: str, path: Path) -> bytes:
    """The file at `path`, which is downloaded first if it is missing or damaged."""
    if path.is_file() and _digest(content := path.read_bytes()) == sha256:
        return content
    content = _download(url)
    if (found := _digest(content)) != sha256:
        raise WerdyktError(f"{url} has sha256 {found}, and should have {sha256}. {_REMEDY}")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    return content


def _download(url: str) -> bytes:
    try:
        return httpx.get(url, follow_redirects=True, timeout=30).raise_for_status().content
    except httpx.HTTPStatusError as error:
        cause = f"the server answered {error.response.status_code}"
    except httpx.HTTPError as error:
        cause = str(error) or type(error).__name__
    raise WerdyktError(f"Could not download {url}: {cause}. {_REMEDY}")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
