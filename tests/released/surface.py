#!/usr/bin/env python3
"""Lists what a program written against Evenkeel can depend on, one item a line.

    tests/released/surface.py PROGRAM PROTO_FOLDER > tests/released/COMMIT.txt

The items are the commands with their flags, the scenario's fields, and all that the .proto files
define. Record a list at each release. tests/end_to_end/test_released.py checks that today's program
still has every item of every list.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from google.protobuf.descriptor_pb2 import FieldDescriptorProto, FileDescriptorSet


def output(*command: str | Path) -> bytes:
    return subprocess.check_output(command)


def commands(program: Path) -> Iterator[str]:
    listed = output(program, "--help").decode().split("\nExamples:")[0]
    for command in re.findall(r"^  ([a-z]+)  ", listed, re.M):
        yield f"command {command}"
        text = output(program, command, "--help").decode()
        for names, value in re.findall(r"^  (-[\w,-]+)( [A-Z])?", text, re.M):
            for name in names.split(","):
                yield f"flag {command} {name}{' VALUE' if value else ''}"


def schema_fields(node: Any, path: str) -> Iterator[str]:
    """The names that a scenario may use, which include short forms that no .proto file has."""
    if isinstance(node, list):
        for item in node:
            yield from schema_fields(item, path)
    elif isinstance(node, dict):
        yield from (f"scenario {path} = {word}" for word in node.get("enum", []))
        for key, inner in node.items():
            if key in ("properties", "$defs", "definitions"):
                for name, definition in inner.items():
                    yield f"scenario {path}/{name}"
                    yield from schema_fields(definition, f"{path}/{name}")
            else:
                yield from schema_fields(inner, path)


def definitions(scope: str, messages: Any, enums: Any) -> Iterator[str]:
    for enum in enums:
        yield from (f"enum {scope}.{enum.name} {each.name} = {each.number}" for each in enum.value)
    for message in messages:
        name = f"{scope}.{message.name}"
        yield f"message {name}"
        for field in message.field:
            kind = field.type_name or FieldDescriptorProto.Type.Name(field.type)[5:].lower()
            if field.label == field.LABEL_REPEATED:
                kind = f"repeated {kind}"
            elif field.HasField("oneof_index"):
                kind = f"{kind} in {message.oneof_decl[field.oneof_index].name}"
            yield f"field {name}.{field.name} = {field.number}: {kind}"
        yield from definitions(name, message.nested_type, message.enum_type)


def protos(folder: Path) -> Iterator[str]:
    described = output("protoc", "-I", folder, "-o/dev/stdout", *folder.rglob("*.proto"))
    for file in FileDescriptorSet.FromString(described).file:
        yield f"file {file.name}"
        yield from definitions(file.package, file.message_type, file.enum_type)
        for service in file.service:
            for call in service.method:
                takes = "stream " * call.client_streaming + call.input_type
                gives = "stream " * call.server_streaming + call.output_type
                yield f"rpc {file.package}.{service.name}.{call.name}({takes}): {gives}"


def surface(program: Path, proto_folder: Path) -> set[str]:
    schema = json.loads(output(program, "schema"))
    items = {*commands(program), *schema_fields(schema, ""), *protos(proto_folder)}
    return {re.sub(r"\.?evenkeel\.v1\.", "v1.", item) for item in items}


if __name__ == "__main__":
    print(*sorted(surface(Path(sys.argv[1]), Path(sys.argv[2]))), sep="\n")
