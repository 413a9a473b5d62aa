"""A client of Evenkeel's gRPC API, which grpcio builds from the .proto files as it is imported.

    pip install grpcio grpcio-tools

To use it outside this repository, also copy proto/ and point EVENKEEL_PROTO at the copy.
docs/reference/api.md describes the calls.
"""

import math
import os
import sys
import threading
import time
import uuid
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import grpc

sys.path.append(
    os.environ.get("EVENKEEL_PROTO") or str(Path(__file__).resolve().parents[2] / "proto")
)
messages, services = grpc.protos_and_services("evenkeel/v1/services.proto")
control = grpc.protos("evenkeel/v1/control.proto")
protocol = grpc.protos("evenkeel/v1/protocol.proto")
updates = grpc.protos("evenkeel/v1/update.proto")

# These errors are temporary, so a call that fails with one of them may be repeated.
PASSING = {
    grpc.StatusCode.UNAVAILABLE,
    grpc.StatusCode.DEADLINE_EXCEEDED,
    grpc.StatusCode.ABORTED,
    grpc.StatusCode.RESOURCE_EXHAUSTED,
}
RETRY_SECONDS = 0.2


def series(values: float | Iterable[float]) -> dict[str, list[float]]:
    """Builds a series for an update, from one number for all periods or from one for each."""
    return {"values": list(values) if isinstance(values, Iterable) else [values]}


@dataclass(frozen=True)
class Schedule:
    """A setpoint and its time of arrival, from which a device can run without the cluster."""

    setpoint: Any
    received: float = field(default_factory=time.monotonic)

    def at(self, now: float) -> float | None:
        """Returns the x that is due at `now`, a time.monotonic(), or None if there is none yet."""
        setpoint, age = self.setpoint, now - self.received
        if setpoint.state == protocol.SETPOINT_STATE_WAITING:
            return None
        index = 0
        if setpoint.HasField("next_period_in") and age >= setpoint.next_period_in:
            index = 1 + math.floor((age - setpoint.next_period_in) / setpoint.period_seconds)
        expired = setpoint.HasField("valid_for") and age >= setpoint.valid_for
        if not expired and index < len(setpoint.x):
            return float(setpoint.x[index])
        fallback = setpoint.fallback or setpoint.x
        return float(fallback[min(index, len(fallback) - 1)])


class Client:
    """Calls the coordinator, or with `agent_process` an agent's own process.

    `tls` is a folder from `evenkeel certs`: the agent's own, or the operator's.
    """

    def __init__(self, address: str, *, agent_process: bool = False, tls: Path | None = None):
        options: list[tuple[str, int | str]] = [
            ("grpc.enable_http_proxy", 0),
            ("grpc.initial_reconnect_backoff_ms", 100),
            ("grpc.max_reconnect_backoff_ms", 1000),
            ("grpc.max_receive_message_length", -1),
            # Without pings a stream would wait for ever on a machine that has lost its power.
            ("grpc.keepalive_time_ms", 10_000),
            ("grpc.http2.max_pings_without_data", 0),
        ]
        if tls is None:
            self.channel = grpc.insecure_channel(address, options)
        else:
            pems = [(tls / name).read_bytes() for name in ("ca.crt", "tls.key", "tls.crt")]
            role = "agent" if agent_process else "coordinator"
            options.append(("grpc.ssl_target_name_override", f"{role}.evenkeel"))
            self.channel = grpc.secure_channel(
                address, grpc.ssl_channel_credentials(*pems), options
            )
        stub = services.AgentServiceStub if agent_process else services.CoordinatorServiceStub
        self.stub = stub(self.channel)
        self.closed = threading.Event()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Closes the connection. This also ends a `watch` that is running on another thread."""
        self.closed.set()
        self.channel.close()

    def update(self, patience: float = 10, **fields: Any) -> Any:
        """Sends an UpdateRequest, and returns once it is durable.

            client.update(agent={"name": "battery", "battery": {"initial": 12.5}})
            client.update(total=series([40, 55]), time="2025-04-15T13:00")

        After a temporary error it is repeated for up to `patience` seconds. All attempts have the
        same id, so the update is applied at most once.
        """
        request = updates.UpdateRequest(**{"id": uuid.uuid4().hex, **fields})
        deadline = time.monotonic() + patience
        while True:
            try:
                # The timeout leaves the coordinator time to say which agent it could not reach.
                return self.stub.Update(request, timeout=max(patience, 5))
            except grpc.RpcError as error:
                if error.code() not in PASSING or time.monotonic() >= deadline:
                    raise
            time.sleep(RETRY_SECONDS)

    def watch(self, *agents: str) -> Iterator[Schedule]:
        """Yields the agents' current setpoints and each new one, and reconnects until `close`."""
        request = control.WatchSetpointsRequest(agents=agents)
        while not self.closed.is_set():
            try:
                yield from map(Schedule, self.stub.WatchSetpoints(request))
            except (grpc.RpcError, ValueError) as error:
                # If another thread has closed the channel, gRPC raises either of these.
                passing = isinstance(error, grpc.RpcError) and (
                    error.code() in PASSING or error.code() == grpc.StatusCode.CANCELLED
                )
                if not passing and not self.closed.is_set():
                    raise
            self.closed.wait(RETRY_SECONDS)

    def horizon(self) -> Any:
        """Returns the current period, and the number and length of the periods."""
        return self.stub.GetHorizon(messages.HorizonRequest(), timeout=10)

    def status(self) -> Any:
        """Returns the cluster's status. Only the coordinator serves it, and only to an operator."""
        return self.stub.GetStatus(control.StatusRequest(), timeout=10)
