"""Every command, flag, field, route and metric of a release is still there."""

import re

import pytest
from callers import Http
from conftest import ROOT
from surface import surface

RELEASED = ROOT / "tests" / "released"

# The HTTP routes of both services, and those that only the coordinator has. Each POST has a body
# that the cluster accepts.
ROUTES = {
    "GET /metrics": None,
    "GET /v1/health": None,
    "GET /v1/horizon": None,
    "GET /v1/setpoints": None,
    "GET /v1/setpoints/watch": None,
    "POST /v1/update": '{"agent": {"name": "a", "generator": {"max": 90}}}',
}
COORDINATOR_ROUTES = {
    "GET /": None,
    "GET /v1/overview": None,
    "GET /v1/status": None,
    "GET /v1/status/watch": None,
    "POST /v1/pause": '{"paused": false}',
    "POST /v1/release": '{"agents": ["d"]}',
}


@pytest.mark.parametrize("release", sorted(RELEASED.glob("*.txt")), ids=lambda path: path.stem)
def test_commands_flags_and_fields(evenkeel, release):
    today = surface(evenkeel.path, ROOT / "proto")
    assert [item for item in release.read_text().splitlines() if item not in today] == []


def test_routes_and_metrics(cluster):
    coordinator = cluster.start_coordinator("--http", "127.0.0.1:0")
    for name in "abcd":
        cluster.start_agent(name, "--http", "127.0.0.1:0")
    cluster.await_optimum()
    metrics = set()

    def scrape(node):
        with Http(node).request("GET", "/metrics") as answer:
            metrics.update(re.findall(r"^# TYPE (\w+)", answer.read().decode(), re.M))

    scrape(cluster.nodes["a"])
    scrape(coordinator)
    # Only a silent agent can be released, or has the metric of its silence.
    cluster.kill("d")
    scrape(coordinator)
    assert set((RELEASED / "metrics").read_text().split()) - metrics == set()

    for node, routes in (cluster.nodes["a"], ROUTES), (coordinator, ROUTES | COORDINATOR_ROUTES):
        for route, body in routes.items():
            with Http(node).request(*route.split(), body) as answer:
                assert answer.status == 200, (route, answer.read())
