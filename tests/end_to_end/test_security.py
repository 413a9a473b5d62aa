import pytest
from clusters import Running


def test_a_cluster_works_under_tls_and_keeps_to_its_roles(cluster):
    cluster.use_tls()
    cluster.start()
    evenkeel, a = cluster.evenkeel, cluster.nodes["a"].address
    for call in (["status"], ["release", "b"], ["watch"]):
        done = evenkeel(*call, "--coordinator", cluster.address, *cluster.tls("agent-a"), status=1)
        assert "operator's certificate" in done.stderr
    assert "without TLS" in evenkeel("status", "--coordinator", cluster.address, status=1).stderr
    assert "that agent's own" in evenkeel("watch", a, *cluster.tls("agent-b"), status=1).stderr
    for party in ("agent-a", "operator"):
        assert evenkeel.start("watch", a, *cluster.tls(party)).stdout.readline().split() == [
            "a",
            "running",
            "40",
        ]


def test_an_agent_of_another_authority_stays_outside(cluster, tmp_path):
    cluster.start_coordinator().end()
    cluster.evenkeel("certs", cluster.input, "--out", tmp_path / "other")
    stranger = cluster.start_agent("a", "--tls", tmp_path / "other" / "agent-a")
    cluster.use_tls()
    cluster.start_coordinator()
    stranger.await_log("no stream to the coordinator")
    assert cluster.member("a")["state"] == "expected"


def test_an_agent_cannot_pose_as_the_coordinator(cluster):
    cluster.use_tls()
    cluster.start_coordinator()
    cluster.address = cluster.start_agent("a").address
    assert "no answer" in cluster.operate("status", status=1).stderr


def test_the_wrong_folder_is_refused_at_the_start(cluster, tmp_path):
    cluster.start_coordinator()
    command = cluster.agent_command("a")
    cluster.use_tls()
    done = cluster.evenkeel(*command, cluster.input, *cluster.tls("agent-b"), status=2)
    assert 'not for agent "a"' in done.stderr
    command = ["coordinator", cluster.input, "--listen", "127.0.0.1:0", "--state", tmp_path / "x"]
    done = cluster.evenkeel(*command, *cluster.tls("operator"), status=2)
    assert "not the coordinator's" in done.stderr


@pytest.mark.parametrize("flags", [[], ["--advertise", "127.0.0.1:0"]])
def test_nothing_listens_beyond_loopback_unasked(cluster, tmp_path, flags):
    cluster.start_coordinator()
    everywhere = [cluster.input, "--listen", "0.0.0.0:0"]
    done = cluster.evenkeel(*cluster.agent_command("a"), *everywhere, *flags, status=2)
    assert ("--insecure" if flags else "--advertise") in done.stderr
    done = cluster.evenkeel("coordinator", *everywhere, "--state", tmp_path / "x", status=2)
    assert "--insecure" in done.stderr
    assert "loopback" in cluster.evenkeel("run", *everywhere, status=2).stderr
    default = Running(cluster.evenkeel, *cluster.agent_command("a"), cluster.input)
    assert default.address.startswith("127.0.0.1:")
    default.end()
