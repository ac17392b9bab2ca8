"""Lets the Jest tests drive a kernel through jupyter_client, one JSON object a line."""

import json
import sys
from typing import Any

import zmq
from jupyter_client.manager import KernelManager
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from jupyter_client.session import Session


def report(event: dict[str, Any]) -> None:
    print(json.dumps(event, default=str), flush=True)


def main() -> None:
    manager = KernelManager(kernel_name="pccx")
    manager.start_kernel(stdout=sys.stderr)
    client = manager.blocking_client()
    client.start_channels(hb=False)
    client.wait_for_ready(timeout=100)
    session: Session = client.session
    sockets: dict[str, Any] = {
        "shell": client.shell_channel.socket,
        "control": client.control_channel.socket,
        "stdin": client.stdin_channel.socket,
        "iopub": client.iopub_channel.socket,
        "hb": manager.connect_hb(),
    }
    poller = zmq.Poller()
    for socket in sockets.values():
        poller.register(socket, zmq.POLLIN)
    # Unbuffered, so that no order is read ahead where the poller cannot see it.
    orders = open(sys.stdin.fileno(), "rb", buffering=0)
    poller.register(orders.fileno(), zmq.POLLIN)
    assert isinstance(manager.provisioner, LocalProvisioner)
    process = manager.provisioner.process
    assert process is not None
    report({"channel": "ready", "pid": process.pid})

    def obey(order: dict[str, Any]) -> None:
        socket = sockets[order["channel"]]
        if order["channel"] == "hb":
            socket.send(b"ping")
            return
        signer = Session(key=order["key"].encode()) if "key" in order else session
        message = signer.msg(order["type"], order["content"])
        message["header"]["msg_id"] = order["id"]
        signer.send(socket, message, buffers=[bytes(each) for each in order.get("buffers", [])])

    def receive(channel: str) -> None:
        frames = sockets[channel].recv_multipart()
        if channel == "hb":
            report({"channel": channel})
            return
        message = session.deserialize(session.feed_identities(frames)[1])
        report(
            {
                "channel": channel,
                "type": message["msg_type"],
                "parent": message["parent_header"].get("msg_id"),
                "content": message["content"],
                "buffers": [list(buffer) for buffer in message["buffers"]],
            }
        )

    while True:
        ready = dict(poller.poll(100))
        if not ready and process.poll() is not None:
            report({"channel": "exit", "status": process.returncode})
            manager.cleanup_resources()
            return
        for channel, socket in sockets.items():
            if socket in ready:
                receive(channel)
        if orders.fileno() in ready:
            line = orders.readline()
            if not line:
                manager.shutdown_kernel()
                return
            obey(json.loads(line))


main()
