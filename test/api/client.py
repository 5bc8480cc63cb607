"""Calls every method of both example services. Usage: client.py <address>, with generated code on the path."""

import importlib
import sys

import grpc
from google.rpc import error_details_pb2
from grpc_status import rpc_status

channel = grpc.insecure_channel(sys.argv[1], options=[("grpc.enable_http_proxy", 0)])


def exercise(package, name, fields, change):
    messages = importlib.import_module(f"{package}.{name.lower()}service_pb2")
    stubs = importlib.import_module(f"{package}.{name.lower()}service_pb2_grpc")
    stub = getattr(stubs, f"{name}ServiceStub")(channel)

    def call(method, **request):
        return getattr(stub, method)(getattr(messages, f"{method}{name}Request")(username="py", **request))

    watch = call("Watch")
    watch.initial_metadata()
    record = call("Create", payload=[fields]).payload[0]
    assert call("Retrieve", id=record.id).payload[0] == record
    assert list(call("Retrieve", filter=f'id = "{record.id}"').payload) == [record]
    call("Update", payload=[record])
    patched = call("Patch", id=record.id, payload=[change]).payload[0]
    assert all(getattr(patched, key) == value for key, value in change.items())
    deleted = call("Delete", id=record.id).deleted
    changes = list(call("History", id=record.id).changes)
    assert [next(watch) for _ in changes] == changes
    watch.cancel()
    print(name, deleted, [change.record.record_info.version for change in changes])

    try:
        call("Create")
    except grpc.RpcError as error:
        details = error_details_pb2.BadRequest()
        rpc_status.from_call(error).details[0].Unpack(details)
        print(error.code().name, [violation.field for violation in details.field_violations])


exercise("super", "Dope", {"dope_1": "a", "dope_2": 1, "dope_3": ["x"]}, {"dope_2": 0})
exercise("ledger", "Trade", {"book": "py", "ticket": 2**62 + 1, "side": "sell"}, {"amount": "1.50"})
