"""The dashboard of a live cluster, and --report, in a real browser."""

import itertools
import signal

import pytest
from callers import Http, Refused
from clusters import OPTIMUM, Running, eventually, save

HTTP = ("--http", "127.0.0.1:0")


def url_of(node):
    return "http://" + node.await_log(r"serving HTTP on (\S+)")[1] + "/"


def test_it_follows_a_cluster_through_a_fault(cluster, page):
    cluster.start(*HTTP)
    url = url_of(cluster.nodes["coordinator"])
    page.open(url)
    assert "optimal" in page.text("tiles")
    assert {name: float(x) for name, x, _ in page.rows("agents")[1:]} == OPTIMUM
    assert page.pixels("topology", "good") > 0 == page.pixels("topology", "bad")

    cluster.nodes["c"].process.send_signal(signal.SIGSTOP)
    eventually(lambda: "1 silent" in page.text("key") and "2 links down" in page.text("key"))
    assert page.rows("agents")[1][::2] == ["c", "silent"]
    assert page.pixels("topology", "bad") > 0
    assert "silent: c" in page.text("events")
    assert "b – c" in page.text("events")

    cluster.nodes["c"].process.send_signal(signal.SIGCONT)
    cluster.operate("set", "--total", 450)
    eventually(lambda: ["too little supply", "0", "50"] in page.rows("shortfalls"))
    assert {point["y"] for point in page.series("course")["cost"]} >= {110_000}
    assert any(point["y"] > 0 for point in page.series("traffic")["messages a second"])
    loaded = page.ask("performance.getEntriesByType('resource').map(entry => entry.name)")
    assert set(loaded) == {url + "v1/overview"}
    assert not page.errors()

    cluster.nodes["coordinator"].end()
    eventually(lambda: "out of date" in page.text("offline"))


def test_only_the_operator_may_look(cluster):
    cluster.use_tls()
    coordinator = cluster.start_coordinator(*HTTP)
    for party, path in itertools.product(
        ["operator", "agent-a"], ["/", "/v1/overview", "/metrics"]
    ):
        with Http(coordinator, tls=cluster.folder / "tls" / party).request("GET", path) as answer:
            assert answer.status == (200 if party == "operator" else 403), (party, path)
    with pytest.raises(Refused, match="takes GET"):
        Http(coordinator, tls=cluster.folder / "tls/operator").call("POST", "/v1/overview", "{}")


def assert_shows_the_farm(page):
    plan = page.series("plan")
    price, battery = plan.pop("price"), plan["battery"]
    assert len(plan) == 7
    assert all(0 < value < 1 for value in price)
    assert [sum(x) for x in zip(*plan.values(), strict=True)] == pytest.approx([0] * 24, abs=1e-4)
    drains = (-x / 0.95 if x > 0 else -x * 0.95 for x in battery)
    expected = list(itertools.accumulate(drains, initial=10))[1:]
    assert page.series("charge")["battery"] == pytest.approx(expected, abs=1e-6)


def test_it_shows_the_plan_the_price_and_the_charge(evenkeel, examples, page):
    run = Running(evenkeel, "run", examples / "microgrid.yaml", "--serve", "--speed", 1, *HTTP)
    run.await_log("stays up")
    page.open(url_of(run))
    assert_shows_the_farm(page)
    assert page.ask("Chart.getChart('plan').data.labels[7]") == "Tue 07:00"
    assert run.end(signal.SIGINT) == 0


@pytest.mark.parametrize("verb", ["solve", "run"])
def test_a_report_has_the_same_views(evenkeel, examples, page, tmp_path, verb):
    result = evenkeel.json(verb, examples / "microgrid.yaml", "--report", tmp_path / "r.html")
    page.open((tmp_path / "r.html").as_uri())
    assert_shows_the_farm(page)
    assert page.series("course")["cost"][-1]["y"] == result["objective"]
    assert page.ask("performance.getEntriesByType('resource').length") == 0


@pytest.mark.parametrize(
    ("arguments", "outcome", "event"),
    [
        (["simulate", "--seeds", "1..3"], "3 held, 0 failed", "fault: "),
        (["chaos", "--faults", 2, "--kinds", "kill"], "held after", "kill"),
    ],
    ids=["simulate", "chaos"],
)
def test_a_report_of_faults(evenkeel, examples, page, tmp_path, arguments, outcome, event):
    evenkeel(*arguments, examples / "quota.yaml", "--report", tmp_path / "r.html")
    page.open((tmp_path / "r.html").as_uri())
    assert outcome in page.text("facts")
    assert event in str(page.rows("events"))
    assert "optimal" in page.text("tiles")


@pytest.mark.parametrize(
    ("name", "title"), [("columns", "Weights"), ("fuses", "Rates"), ("projection", "Point")]
)
@pytest.mark.parametrize("verb", ["solve", "run"])
def test_a_report_of_another_problem(evenkeel, examples, page, tmp_path, verb, name, title):
    result = evenkeel.json(verb, examples / f"{name}.yaml", "--report", tmp_path / "r.html")
    page.open((tmp_path / "r.html").as_uri())
    assert page.text("plan-title") == title
    answer = result.get("weights") or result.get("point") or [f["x"][0] for f in result["agents"]]
    assert page.series("plan")["x"] == answer


@pytest.mark.unsanitized
def test_2000_agents_are_all_within_reach(evenkeel, page, tmp_path):
    agents = [
        {"name": f"unit-{i}", "generator": {"max": 1 + i % 7, "cost": {"linear": [i % 50, i % 31]}}}
        for i in range(2000)
    ]
    path = save(tmp_path / "s.json", {"periods": 2, "total": 3000, "agents": agents})
    run = Running(evenkeel, "run", path, "--serve", "--rolling", "false", "--processes", 2, *HTTP)
    run.await_log("stays up")
    page.open(url_of(run))
    assert "2000 running" in page.text("key")
    plan = page.series("plan")
    del plan["price"]
    assert len(plan) == 11
    assert sum(x[0] for x in plan.values()) == pytest.approx(3000)
    assert page.rows("agents")[-1] == ["and 1,900 more"]
    page.driver.find_element("id", "filter").send_keys("UNIT-1999")
    assert [row[0] for row in page.rows("agents")] == ["Name", "unit-1999"]
    assert run.end(signal.SIGINT) == 0


def test_names_are_not_markup(evenkeel, page, tmp_path):
    names = ["</script><script>window.hit=1</script>", "<img src=x onerror=hit=1>", "<!--<script>"]
    names += ["/* data */", "__proto__", "&amp; \"'`${hit=1}", "שלום"]
    agents = [{"name": name, "deferrable": {"energy": 9, "max_power": 1}} for name in names]
    path = save(tmp_path / "<b>.json", {"periods": 2, "total": -7, "agents": agents})
    evenkeel("run", path, "--report", tmp_path / "r.html", status=3)
    page.open((tmp_path / "r.html").as_uri())
    assert [row[0] for row in page.rows("agents")[1:]] == names
    assert {row[0] for row in page.rows("shortfalls")[1:]} == {f"{name}: energy" for name in names}
    assert page.text("title") == "run <b>.json"
    assert page.ask("[window.hit, document.querySelectorAll('img, b').length]") == [None, 0]


def test_a_report_replaces_no_input(evenkeel, examples, tmp_path):
    path = tmp_path / "s.yaml"
    path.write_text(text := (examples / "quota.yaml").read_text())
    for verb in ("solve", "run", "simulate", "chaos"):
        assert "would replace the input" in evenkeel(verb, path, "--report", path, status=2).stderr
    assert path.read_text() == text
