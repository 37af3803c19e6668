"""A kernel under jupyter_client. Requests come as lines of JSON on stdin, and every message leaves the same way."""

import asyncio
import json
import sys

from jupyter_client.manager import AsyncKernelManager


def say(message):
    print(json.dumps(message, default=str), flush=True)


async def relay(receive):
    while True:
        message = await receive()
        say({"type": message["msg_type"], "parent": message["parent_header"].get("msg_id"), "content": message["content"]})


async def main():
    manager = AsyncKernelManager(kernel_name="quasinorm")
    await manager.start_kernel(stdout=sys.stderr)
    client = manager.client()
    client.start_channels()
    await client.wait_for_ready(timeout=120)
    relays = [asyncio.create_task(relay(receive)) for receive in (client.get_shell_msg, client.get_iopub_msg)]
    say({"type": "ready", "content": {"pid": manager.provisioner.pid}})
    while line := await asyncio.to_thread(sys.stdin.readline):
        request = json.loads(line)
        if request["type"] == "interrupt":
            await manager.interrupt_kernel()
            continue
        message = client.session.msg(request["type"], request["content"])
        message["header"]["msg_id"] = request["id"]
        client.shell_channel.send(message)
    for task in relays:
        task.cancel()
    process = manager.provisioner.process
    await manager.shutdown_kernel()
    say({"type": "ended", "content": {"code": process.returncode}})


asyncio.run(main())
