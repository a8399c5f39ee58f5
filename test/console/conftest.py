import pytest

from support.console import STOCK, Site
from support.runs import scenario


@pytest.fixture
def site():
    return Site(scenario([], STOCK))


@pytest.fixture
def client(site):
    with site.client() as client:
        yield client
