from contextlib import ExitStack

import pytest

from tests.programs import postgresql
from tests.server.site import Site


@pytest.fixture(scope="session")
def new_postgresql_database():
    with postgresql() as new_database:
        yield new_database


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/werdykt.db"
    return request.getfixturevalue("new_postgresql_database")()


@pytest.fixture
def open_site(pipeline, tmp_path):
    with ExitStack() as sites:
        yield lambda preset=pipeline, **settings: sites.enter_context(
            Site.running(preset, home=tmp_path, **settings)
        )


@pytest.fixture
def site(open_site, database_url):
    """Once on each database."""
    return open_site(database_url=database_url)


@pytest.fixture
def small_site(open_site):
    """For what does not depend on the database."""
    return open_site()
