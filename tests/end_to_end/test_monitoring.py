"""Metrics, as a real Prometheus reads them; the alert rules; and the logs."""

import json
import re
import signal
import subprocess
from urllib.parse import urlencode

import pytest
from callers import Http
from clusters import OPTIMUM, Running, eventually, free_port, save, scenario
from conftest import ROOT, Program

HTTP = ("--http", "127.0.0.1:0")
ODD_NAME = 'a"} 1 \\n{x="é'


def promtool(*arguments, text=None):
    done = subprocess.run(["promtool", *arguments], input=text, capture_output=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture
def prometheus(tmp_path):
    """Starts one on the manual's configuration, and returns a function that asks it."""
    program = Program("prometheus")

    def start(coordinator, agent):
        text = re.search(
            r"```yaml\n(.*?)```", (ROOT / "docs/guide/monitoring.md").read_text(), re.S
        )[1]
        for shown, real in {
            "/usr/share/evenkeel": ROOT / "deploy",
            "/etc/prometheus/evenkeel": tmp_path / "tls/operator",
            "hub:7480": coordinator,
            "mast:7480": agent,
            "15s": "250ms",
        }.items():
            assert shown in text
            text = text.replace(shown, str(real))
        (tmp_path / "prometheus.yaml").write_text(text)
        address = f"127.0.0.1:{free_port()}"
        Running(
            program,
            f"--config.file={tmp_path}/prometheus.yaml",
            f"--storage.tsdb.path={tmp_path}/data",
            f"--web.listen-address={address}",
        ).await_log("ready to receive web requests")

        def ask(query, label="job"):
            answer = Http(address).call("GET", "/api/v1/query?" + urlencode({"query": query}))
            return {s["metric"].get(label): float(s["value"][1]) for s in answer["data"]["result"]}

        return ask

    yield start
    program.end_all()


def test_prometheus_scrapes_both_services(cluster, prometheus):
    cluster.use_tls()
    cluster.start_coordinator(*HTTP)
    for name in OPTIMUM:
        cluster.start_agent(name, *HTTP)
    cluster.await_optimum()
    hub, a = (cluster.nodes[n].await_log(r"HTTP on (\S+)")[1] for n in ("coordinator", "a"))
    ask = prometheus(hub, a)
    eventually(lambda: list(ask("up").values()) == [1, 1])
    eventually(lambda: ask("evenkeel_plan_status == 1", "status") == {"optimal": 1})
    assert list(ask("evenkeel_plan_cost").values()) == [pytest.approx(3200)]
    assert ask("evenkeel_agent_setpoint", "agent") == {"a": pytest.approx(40, abs=1e-3)}
    assert len(ask("evenkeel_store_commits_total > 0")) == 2
    assert len(ask("abs(time() - evenkeel_plan_certified_timestamp_seconds) < 60")) == 1

    cluster.operate("set", "--total", 500)
    eventually(lambda: "EvenkeelImbalance" in ask("ALERTS", "alertname"))
    assert list(ask("evenkeel_plan_imbalance_ratio").values()) != [0]
    cluster.kill("b")
    eventually(lambda: list(ask("evenkeel_agent_silent_seconds", "agent")) == ["b"])
    assert ask("evenkeel_agents > 0", "state") == {"running": 3, "silent": 1}


def test_the_metrics_keep_the_conventions_and_are_all_in_the_manual(cluster):
    agents = [{"name": name, "share": {"cost": {"quadratic": 1}}} for name in (ODD_NAME, "b")]
    save(cluster.input, {"total": 2, "agents": agents})
    cluster.start_coordinator(*HTTP)
    command = cluster.agent_command(ODD_NAME, "odd")
    cluster.nodes[ODD_NAME] = Running(cluster.evenkeel, *command, cluster.input, *HTTP)
    cluster.start_agent("b")
    cluster.await_optimum({ODD_NAME: 1, "b": 1})

    def scrape(name):
        with Http(cluster.nodes[name]).request("GET", "/metrics") as answer:
            text = answer.read()
        promtool("check", "metrics", text=text)
        return text.decode()

    text = scrape(ODD_NAME) + scrape("coordinator")
    cluster.kill(ODD_NAME)
    text += scrape("coordinator")
    labels = re.findall(r'agent=("(?:[^"\\]|\\.)*")', text)
    assert {json.loads(label) for label in labels} == {ODD_NAME}
    served = set(re.findall(r"^# TYPE (\w+)", text, re.M))
    names = r"\b(?:evenkeel|process)_\w+"
    assert served == set(re.findall(names, (ROOT / "docs/guide/monitoring.md").read_text()))
    assert served >= set(re.findall(names, (ROOT / "deploy/alerts.yaml").read_text()))


def test_the_alert_rules():
    promtool("check", "rules", ROOT / "deploy/alerts.yaml")
    promtool("test", "rules", ROOT / "tests/alerts_test.yaml")


def test_a_log_in_json(cluster):
    agents = [{"name": ODD_NAME, "share": {}}]
    save(cluster.input, scenario(agents=agents))
    cluster.start_coordinator()
    command = [*cluster.agent_command(ODD_NAME, "odd"), cluster.input, "--log-format", "json"]
    agent = Running(cluster.evenkeel, *command)
    agent.await_log("joined")
    second = json.loads(cluster.evenkeel(*command, status=1).stderr)
    assert second["level"] == "error"
    assert "in use" in second["message"]
    assert agent.end(signal.SIGTERM) == 0
    lines = [json.loads(line) for line in agent.log]
    assert all(re.fullmatch(r"[\d-]{10}T[\d:.]{12}Z", line.pop("time")) for line in lines)
    assert {"level": "info", "agent": ODD_NAME, "message": "joined the cluster"} in lines


def test_a_level_hides_what_is_below_it(cluster, tmp_path):
    cluster.start()
    cluster.kill("a")
    (tmp_path / "a/store.db-wal").write_bytes(b"")
    (tmp_path / "a/store.db").write_text("garbage " * 1000)
    agent = cluster.start_agent("a", "--log-level", "error")
    cluster.await_optimum()
    agent.end(signal.SIGTERM)
    assert {line.split()[1] for line in agent.log} == {"error"}
    done = cluster.evenkeel(*cluster.agent_command("a"), "--log-level", "loud", status=2)
    assert "--log-level" in done.stderr
