"""Who gets in. These requests stay inside the process, whatever host they name."""

import pytest

from rmfs_ros.console.access import MAX_BODY
from support.console import STOCK, Site, body
from support.runs import scenario

TOKEN = "a-secret-of-some-length"
BEARER = {"Authorization": f"Bearer {TOKEN}"}


@pytest.fixture
def locked():
    with Site(scenario([], STOCK), token=TOKEN, hosts=["floor.example"]).client() as client:
        yield client


@pytest.mark.parametrize("host", ["localhost", "LOCALHOST:8080", "127.0.0.1:1", "[::1]:8080"])
def test_loopback_names_are_served(client, host):
    assert client.get("/api/report", headers={"Host": host}).status_code == 200


@pytest.mark.parametrize("host", ["a.example", "localhost.a.example", "a.example@localhost", "192.0.2.1", "[", ""])
def test_other_hosts_are_refused(client, host):
    assert client.get("/api/report", headers={"Host": host}).status_code == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://a.example"},
        {"Origin": "null"},
        {"Origin": "http://localhost:3000"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"},
    ],
)
def test_another_site_can_do_nothing(site, client, headers):
    assert client.post("/api/orders", json=body("A", a=1), headers=headers).status_code == 403
    assert client.post("/ui/upload", content="order_id,sku,quantity\nA,a,1", headers=headers).status_code == 403
    assert not site.requests


def test_its_own_pages_work_and_a_link_from_elsewhere_opens_one(client):
    assert client.post("/api/orders", json=body("A", a=1), headers={"Origin": "http://localhost"}).status_code == 201
    page = client.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"})
    assert page.status_code == 200
    assert "default-src 'self'" in page.headers["content-security-policy"]
    assert "frame-ancestors 'none'" in page.headers["content-security-policy"]


@pytest.mark.parametrize("declared", [True, False])
def test_a_body_has_a_limit(client, declared):
    content = b" " * (MAX_BODY + 1)
    refusal = client.post("/api/orders", content=content if declared else iter([content]))
    assert (refusal.status_code, refusal.json()["detail"]) == (413, "the body is larger than the limit of 2 MB")


@pytest.mark.parametrize("path", ["/", "/pick/s1", "/docs", "/api/orders", "/api/events", "/ui/floor", "/metrics"])
def test_with_a_token_everything_needs_it(locked, path):
    assert locked.get(path).status_code == 401
    assert locked.get(path, headers={"Authorization": f"Bearer {TOKEN}x"}).status_code == 401
    assert locked.get(path, headers=BEARER).status_code == 200


def test_with_a_token_addresses_and_listed_names_are_served(locked):
    hosts = ("192.0.2.1:8080", "floor.example", "other.example")
    assert [locked.get("/metrics", headers={**BEARER, "Host": host}).status_code for host in hosts] == [200, 200, 403]


def test_a_browser_signs_in_once_and_keeps_the_token_out_of_its_address_and_cookie(locked):
    assert '"alert">That is not the token' in locked.get("/pick?token=wrong").text
    assert locked.get(f"/api/report?token={TOKEN}").status_code == 401
    welcome = locked.get(f"/pick?station=s1&token={TOKEN}", follow_redirects=False)
    assert (welcome.status_code, welcome.headers["location"]) == (303, "/pick?station=s1")
    assert "HttpOnly" in welcome.headers["set-cookie"]
    assert TOKEN not in welcome.headers["set-cookie"]
    assert locked.get("/api/report").status_code == 200
    assert locked.post("/ui/stop", json={"stopped": True}, headers={"Origin": "http://a.example"}).status_code == 403


def test_signing_in_leads_to_no_other_site(locked):
    welcome = locked.get(f"http://localhost//a.example?token={TOKEN}", follow_redirects=False)
    assert welcome.headers["location"] == "/a.example"
