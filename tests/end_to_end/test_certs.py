import hashlib
import shutil
import ssl

import pytest
from folders import contents, mode


def handshake(client, server, name):
    """Connects two parties' folders with Python's TLS, and returns the client's names."""
    ends = []
    up, down = ssl.MemoryBIO(), ssl.MemoryBIO()
    for folder, protocol, pipes, options in [
        (client, ssl.PROTOCOL_TLS_CLIENT, (down, up), {"server_hostname": name}),
        (server, ssl.PROTOCOL_TLS_SERVER, (up, down), {"server_side": True}),
    ]:
        context = ssl.SSLContext(protocol)
        context.verify_mode = ssl.CERT_REQUIRED
        context.verify_flags |= ssl.VERIFY_X509_STRICT
        context.load_verify_locations(folder / "ca.crt")
        context.load_cert_chain(folder / "tls.crt", folder / "tls.key")
        ends.append(context.wrap_bio(*pipes, **options))
    for end in ends:
        with pytest.raises(ssl.SSLWantReadError):
            end.do_handshake()
    for end in ends:
        end.do_handshake()
    return {value for _, value in ends[1].getpeercert()["subjectAltName"]}


def claim(agent):
    return hashlib.sha256(agent.encode()).hexdigest()[:32] + ".agent.evenkeel"


def test_another_tls_client_can_demand_an_identity(evenkeel, tmp_path):
    evenkeel("certs", "--out", tmp_path, "--host", "site", "--agent", "Süd, 1", "--agent", "b")
    site, coordinator = tmp_path / "agent-site", tmp_path / "coordinator"
    assert handshake(site, coordinator, "coordinator.evenkeel") == {
        "member.evenkeel",
        "agent.evenkeel",
        claim("Süd, 1"),
        claim("b"),
    }
    assert "operator.evenkeel" in handshake(tmp_path / "operator", site, claim("b"))
    with pytest.raises(ssl.SSLCertVerificationError):
        handshake(tmp_path / "operator", site, "coordinator.evenkeel")


@pytest.mark.parametrize("name", ["dispatch.yaml", "generators.csv"])
def test_keys_are_private_whatever_the_umask(evenkeel, examples, tmp_path, name):
    evenkeel("certs", examples / name, "--out", tmp_path / "tls", "--processes", 2, umask=0)
    keys = list(tmp_path.glob("tls/*/*.key"))
    assert {key.parent.name for key in keys} == {
        "authority",
        "coordinator",
        "operator",
        "agents-1",
        "agents-2",
    }
    assert {(mode(key), mode(key.parent)) for key in keys} == {(0o600, 0o700)}


def test_extending_touches_nothing_that_exists(evenkeel, examples, tmp_path):
    evenkeel("certs", examples / "dispatch.yaml", "--out", tmp_path)
    before = contents(tmp_path)
    evenkeel("certs", examples / "dispatch.yaml", "--out", tmp_path)
    assert contents(tmp_path) == before
    evenkeel("certs", "--out", tmp_path, "--agent", "late")
    assert before.items() < contents(tmp_path).items()
    assert claim("late") in handshake(
        tmp_path / "agent-late", tmp_path / "coordinator", "coordinator.evenkeel"
    )


def test_a_name_is_never_a_path(evenkeel, tmp_path):
    evenkeel("certs", "--out", tmp_path / "tls", "--agent", "../../up", "--agent", "authority")
    assert [path.name for path in tmp_path.iterdir()] == ["tls"]
    assert len(list(tmp_path.glob("tls/agent-*/tls.key"))) == 2


def test_a_folder_that_does_not_fit_stops_everything(evenkeel, tmp_path):
    site = ["certs", "--out", tmp_path, "--host", "site", "--agent", "a"]
    evenkeel(*site, "--agent", "b")
    shutil.rmtree(tmp_path / "operator")
    before = contents(tmp_path)
    assert "does not name agent" in evenkeel(*site, "--agent", "c", status=2).stderr
    assert "names other agents" in evenkeel(*site, status=2).stderr
    assert contents(tmp_path) == before


def test_no_second_authority_is_made(evenkeel, tmp_path):
    evenkeel("certs", "--out", tmp_path)
    shutil.rmtree(tmp_path / "authority")
    assert "authority" in evenkeel("certs", "--out", tmp_path, "--agent", "a", status=2).stderr
    assert not (tmp_path / "authority").exists()


@pytest.mark.parametrize(
    "flags", [["--days", 0], ["--host", "h"], ["--processes", 2], ["no-such.yaml"]]
)
def test_bad_flags_write_nothing(evenkeel, tmp_path, flags):
    evenkeel("certs", "--out", tmp_path / "tls", *flags, status=2)
    assert not list(tmp_path.iterdir())


def test_the_wrong_folder_is_explained(evenkeel, tmp_path):
    evenkeel("certs", "--out", tmp_path)
    done = evenkeel("health", "127.0.0.1:0", "--tls", tmp_path, status=2)
    assert "one party's folder" in done.stderr
