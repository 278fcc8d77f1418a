from contextlib import ExitStack

import httpx
import pytest

from tests.release.used import UsedDatabase, listening, token_of
from tests.server.conftest import database_url, new_postgresql_database, open_site, small_site

__all__ = ["database_url", "new_postgresql_database", "open_site", "small_site"]


@pytest.fixture
def listener():
    with listening() as server:
        yield server


@pytest.fixture
def used(database_url, listener):
    """Once on each database, and not yet opened by today's code."""
    return UsedDatabase(database_url, listener.url)


@pytest.fixture
def upgraded(used, open_site):
    """Today's server on the release's database."""
    return open_site(database_url=used.url)


@pytest.fixture
def caller(upgraded):
    """Gives an HTTP client with the release's key of the account named."""
    with ExitStack() as clients:
        yield lambda name: clients.enter_context(
            httpx.Client(
                base_url=upgraded.url,
                headers={"Authorization": f"Bearer {token_of(name)}"},
                timeout=120,
            )
        )
