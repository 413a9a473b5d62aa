"""The same calls over gRPC and over HTTP, on both services."""

import contextlib
import json
import signal

import pytest
from callers import Grpc, Http, Refused, refusals
from clusters import OPTIMUM, eventually, plan, save, scenario
from evenkeel_client import messages

HTTP = ["--http", "127.0.0.1:0"]
both_transports = pytest.mark.parametrize("transport", [Grpc, Http])


def start(cluster):
    cluster.start_coordinator(*HTTP)
    for name in OPTIMUM:
        cluster.start_agent(name, *HTTP)
    cluster.await_optimum()
    return cluster.nodes["coordinator"], cluster.nodes["a"]


def limit(name, **fields):
    return {"agent": {"name": name, "generator": fields}}


def until(stream, condition):
    return next(message for message in stream if condition(message))


def at(x):
    return lambda setpoint: setpoint.get("x") == pytest.approx([x], abs=1e-3)


@both_transports
def test_updates_reach_the_plan_and_its_watchers(cluster, transport):
    coordinator, a = start(cluster)
    hub, own = transport(coordinator), transport(a, agent_process=True)
    assert [each["agent"] for each in hub.setpoints()] == list(OPTIMUM)
    assert hub.horizon() == own.horizon()
    assert hub.horizon()["periods"] == 1
    statuses, streams = hub.statuses(), [own.watch(), hub.watch("a")]
    assert plan(next(statuses)["result"]) == pytest.approx(OPTIMUM, abs=1e-3)
    assert all(at(40)(next(stream)) for stream in streams)

    for caller, change, x in [
        (own, limit("a", max=30), 30),
        (hub, limit("a", max=20), 20),
        (hub, {"total": 16}, 8),
    ]:
        assert caller.update(**change).get("agent") == change.get("agent", {}).get("name")
        for stream in streams:
            until(stream, at(x))
    expected = {"a": 8, "b": 4, "c": 2, "d": 2}
    until(statuses, lambda status: plan(status["result"]) == pytest.approx(expected, abs=1e-3))
    cluster.await_optimum(expected)
    # Neither a watcher nor the relay holds a process up.
    assert a.end(signal.SIGTERM) == coordinator.end(signal.SIGTERM) == 0


@both_transports
def test_an_update_is_taken_whole_and_once_or_not_at_all(cluster, transport):
    coordinator, a = start(cluster)
    hub, own = transport(coordinator), transport(a, agent_process=True)
    before = cluster.member("a").get("revision", 0)
    for caller in (hub, own):
        for change, words in [
            (limit("a", max=5, min=6), 'invalid_argument: agent "a".*min'),
            (limit("a", max=5, ramp_up=-1), "invalid_argument: .*ramp_up"),
            ({"agent": {"name": "a", "battery": {"initial": 1}}}, "invalid_argument: .*generator"),
            ({"agent": {"name": "a", "fallback": {"file": "x.csv"}}}, "invalid_argument: .*file"),
            ({}, "invalid_argument: .*needs"),
            (limit("z", max=5), 'not_found: .*"z"'),
        ]:
            with pytest.raises(Refused, match=words):
                caller.update(**change)
        with pytest.raises(Refused, match="not_found"):
            next(caller.watch("z"))
    with pytest.raises(Refused, match="only the coordinator"):
        own.update(total=1)
    assert cluster.member("a").get("revision", 0) == before
    cluster.await_optimum()

    first = own.update(**limit("a", max=30), id="first")
    hub.update(**limit("a", max=8))
    assert hub.update(**limit("a", max=30), id="first") == first
    eventually(lambda: at(8)(hub.setpoints("a")[0]))


def test_an_acknowledged_update_outlives_a_kill(cluster):
    coordinator, a = start(cluster)
    Grpc(coordinator).update(total=40)
    coordinator.end()
    # The agent's own door needs no coordinator.
    Grpc(a, agent_process=True).update(**limit("a", max=4))
    a.end()
    hub = Grpc(cluster.start_coordinator())
    with pytest.raises(Refused, match=r'(unavailable|deadline_exceeded): .*"a"'):
        hub.update(**limit("a", max=1))
    stream = hub.watch("a")
    cluster.start_agent("a")
    until(stream, at(4))
    cluster.await_optimum({"a": 4, "b": 18, "c": 9, "d": 9})


@both_transports
def test_each_role_keeps_to_its_own(cluster, transport):
    cluster.use_tls()
    coordinator, a = start(cluster)
    for party, allowed in {
        "operator": {"watch", "update", "total", "status"},
        "agent-a": {"watch", "update"},
        "agent-b": set(),
        "coordinator": set(),
    }.items():
        tls = cluster.folder / "tls" / party
        hub, own = transport(coordinator, tls=tls), transport(a, agent_process=True, tls=tls)
        calls = [
            ("total", lambda hub=hub: hub.update(total=80)),
            ("status", hub.status),
            ("status", lambda hub=hub: next(hub.statuses())),
        ]
        for caller in (hub, own):
            assert caller.horizon()["periods"] == 1
            calls += [
                ("watch", lambda caller=caller: next(caller.watch("a"))),
                ("watch", lambda caller=caller: caller.setpoints("a")),
                ("update", lambda caller=caller: caller.update(**limit("a", max=99))),
            ]
        for name, call in calls:
            if name in allowed:
                assert call()
            else:
                with pytest.raises(Refused, match="permission_denied"):
                    call()
    b = transport(coordinator, tls=cluster.folder / "tls" / "agent-b")
    assert [each["agent"] for each in b.setpoints()] == ["b"]


def test_only_the_coordinator_takes_setpoints_to_pass_on(cluster):
    cluster.use_tls()
    _, a = start(cluster)

    def relayed(party):
        own = Grpc(a, agent_process=True, tls=cluster.folder / "tls" / party)
        with refusals():
            return next(own.stub.RelaySetpoints(messages.RelayRequest(), timeout=30))

    assert relayed("coordinator").agent == "a"
    with pytest.raises(Refused, match="permission_denied"):
        relayed("agent-b")


def test_http_under_tls_admits_no_stranger(cluster, tmp_path):
    cluster.use_tls()
    node = cluster.start_coordinator(*HTTP)
    cluster.evenkeel("certs", cluster.input, "--out", tmp_path / "other")
    operator = tmp_path / "tls" / "operator"
    for options in [
        {},
        {"trust": operator},
        {"trust": operator, "tls": tmp_path / "other/operator"},
    ]:
        with pytest.raises(OSError):
            Http(node, **options).status()
    assert len(Http(node, tls=operator).status()["members"]) == 4
    with pytest.raises(Refused, match="permission_denied"):
        Http(node, tls=tmp_path / "tls" / "agent-a").call("POST", "/v1/pause", '{"paused": true}')


def test_http_refuses_web_pages_and_bad_requests(cluster):
    hub = Http(start(cluster)[0])
    total = '{"total": 1}'
    for method, path, body, headers, status, words in [
        ("POST", "/v1/update", total, {"Content-Type": "text/plain"}, 415, "application/json"),
        ("POST", "/v1/update", total, {"Origin": "https://pages.example"}, 403, "origin"),
        ("POST", "/v1/update", total, {"Origin": "null"}, 403, "origin"),
        ("POST", "/v1/update", total, {"Host": "pages.example"}, 403, "IP address"),
        ("GET", "/v1/status", None, {"Host": "pages.example:80"}, 403, "IP address"),
        ("GET", "/v1/status/watch", None, {"Sec-Fetch-Site": "cross-site"}, 403, "origin"),
        ("OPTIONS", "/v1/update", None, {"Origin": "https://pages.example"}, 405, "POST"),
        ("GET", "/v1/update?total=1", None, {}, 405, "POST"),
        ("GET", "/v1/nothing", None, {}, 404, "/v1/status"),
        ("GET", "/v1/setpoints?agent=a", None, {}, 400, 'nearest is "agents"'),
        ("POST", "/v1/update", '{"total": 1,\n"totl": 2}', {}, 400, "body:2"),
        ("POST", "/v1/update", '{"total": ', {}, 400, "body"),
        ("POST", "/v1/update", "", {}, 400, "body"),
        ("POST", "/v1/update", total + " " * 2**20, {}, 413, "1 MiB"),
        ("POST", "/v1/update", iter([total.encode(), b" " * 2**20]), {}, 413, "1 MiB"),
    ]:
        with hub.request(method, path, body, headers) as response:
            assert response.status == status, (path, headers)
            assert words in json.load(response)["error"]
            assert not response.getheader("Access-Control-Allow-Origin")
    assert hub.status()["total"] == [80]
    with hub.request(
        "POST", "/v1/update", total, {"Origin": f"http://127.0.0.1:{hub.port}"}
    ) as own:
        assert own.status == 200
    assert hub.status()["total"] == [1]


def test_watchers_cannot_shut_out_other_calls(cluster):
    hub = Http(cluster.start_coordinator(*HTTP))
    with contextlib.ExitStack() as stack:
        answers = [stack.enter_context(hub.request("GET", "/v1/status/watch")) for _ in range(97)]
        assert [answer.status for answer in answers] == [200] * 96 + [429]
        assert hub.call("GET", "/v1/health") == {"status": "serving"}

    def admitted():
        with hub.request("GET", "/v1/status/watch") as answer:
            return answer.status == 200

    eventually(admitted)


def test_http_stays_on_loopback_unasked(cluster, tmp_path):
    taken = Http(cluster.start_coordinator(*HTTP)).port
    coordinator = [
        "coordinator",
        cluster.input,
        "--listen",
        "127.0.0.1:0",
        "--state",
        tmp_path / "x",
    ]
    for command, words in [
        (coordinator, "--insecure"),
        ([*cluster.agent_command("a"), cluster.input], "--insecure"),
        (["run", cluster.input, "--serve"], "loopback"),
        (["run", cluster.input], "--serve"),
    ]:
        assert words in cluster.evenkeel(*command, "--http", "0.0.0.0:0", status=2).stderr
    assert (
        "in use" in cluster.evenkeel(*coordinator, "--http", f"127.0.0.1:{taken}", status=1).stderr
    )


def test_relayed_validity_counts_down_when_the_agent_is_gone(cluster):
    save(cluster.input, scenario(release_after=600))
    hub = Http(start(cluster)[0])
    [alive] = hub.setpoints("a")
    assert 0 < alive["valid_for"] <= 300
    cluster.kill("a")
    first = hub.setpoints("a")[0]
    eventually(lambda: hub.setpoints("a")[0]["valid_for"] < first["valid_for"] - 0.2, 5)
    assert first["x"] == alive["x"]
