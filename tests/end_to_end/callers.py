"""The API by either transport, behind one face: messages go in and come out as plain data."""

import contextlib
import http.client
import json
import socket
import ssl
from urllib.parse import urlencode

import grpc
from evenkeel_client import Client, control, series
from google.protobuf.json_format import MessageToDict


class Refused(Exception):
    """Its text is the gRPC code in lower case, and then the server's words."""


class Http:
    def __init__(self, node, agent_process=False, tls=None, trust=None):
        """`node` is a process or an address. `trust` is a folder with another authority."""
        address = node if isinstance(node, str) else node.await_log(r"serving HTTP on (\S+)")[1]
        self.host, port = address.split(":")
        self.port, self.context = int(port), None
        self.server_name = "agent.evenkeel" if agent_process else "coordinator.evenkeel"
        if tls or trust:
            self.context = ssl.create_default_context(cafile=(trust or tls) / "ca.crt")
        if tls:
            self.context.load_cert_chain(tls / "tls.crt", tls / "tls.key")

    @contextlib.contextmanager
    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(self.host, self.port)
        connection.sock = socket.create_connection((self.host, self.port), timeout=30)
        with contextlib.closing(connection):
            if self.context:
                connection.sock = self.context.wrap_socket(
                    connection.sock, server_hostname=self.server_name
                )
            # A server that has refused a body need not read the rest of it.
            with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                connection.request(
                    method, path, body, {"Content-Type": "application/json", **(headers or {})}
                )
            with connection.getresponse() as response:
                yield response

    def lines(self, method, path, body=None):
        with self.request(method, path, body) as response:
            for message in map(json.loads, response):
                if response.status != 200:
                    raise Refused(f"{message['code']}: {message['error']}")
                yield message

    def call(self, *request):
        [message] = self.lines(*request)
        return message

    def update(self, **fields):
        return self.call("POST", "/v1/update", json.dumps(fields))

    def setpoints(self, *agents):
        return self.call("GET", "/v1/setpoints?" + urlencode({"agents": agents}, True))["setpoints"]

    def watch(self, *agents):
        return self.lines("GET", "/v1/setpoints/watch?" + urlencode({"agents": agents}, True))

    def status(self):
        return self.call("GET", "/v1/status")

    def statuses(self):
        return self.lines("GET", "/v1/status/watch")

    def horizon(self):
        return self.call("GET", "/v1/horizon")


def long_form(value, key=None):
    """Spells out the series that these tests use."""
    if isinstance(value, dict):
        return {name: long_form(inner, name) for name, inner in value.items()}
    return series(value) if key in ("total", "min", "max") else value


@contextlib.contextmanager
def refusals():
    try:
        yield
    except grpc.RpcError as error:
        raise Refused(f"{error.code().name.lower()}: {error.details()}") from None


def plain(message):
    return MessageToDict(message, preserving_proto_field_name=True)


class Grpc:
    def __init__(self, node, agent_process=False, tls=None):
        self.client = Client(node.address, agent_process=agent_process, tls=tls)
        self.stub = self.client.stub

    @refusals()
    def update(self, **fields):
        return plain(self.client.update(0, **long_form(fields)))

    @refusals()
    def setpoints(self, *agents):
        request = control.WatchSetpointsRequest(agents=agents)
        return plain(self.stub.GetSetpoints(request, timeout=30))["setpoints"]

    def watch(self, *agents):
        request = control.WatchSetpointsRequest(agents=agents)
        with refusals():
            yield from map(plain, self.stub.WatchSetpoints(request, timeout=30))

    @refusals()
    def status(self):
        return plain(self.client.status())

    def statuses(self):
        with refusals():
            yield from map(plain, self.stub.WatchStatus(control.StatusRequest(), timeout=30))

    @refusals()
    def horizon(self):
        return plain(self.client.horizon())
