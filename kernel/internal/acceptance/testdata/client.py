"""Talk to the kernel as an editor would: a JSON request a line, a JSON answer a line.

The kernel is started from the specification that the first argument's folder holds.
"""

import json
import sys
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager


def main() -> None:
    specs = KernelSpecManager(kernel_dirs=[sys.argv[1]])
    manager = KernelManager(kernel_name="ergmnb", kernel_spec_manager=specs)
    manager.start_kernel()
    client = manager.blocking_client()
    client.start_channels()
    client.wait_for_ready(timeout=120)

    def answer(action: str, code: str) -> Any:
        if action in ("complete", "inspect"):
            ask = getattr(client, action)
            reply = ask(code.replace("‸", ""), code.index("‸"), reply=True, timeout=120)
            return reply["content"]
        outputs = []

        def watch(message: dict[str, Any]) -> None:
            outputs.append(message["content"])
            if action == "stop" and "ergmnb-progress" in str(message["content"]):
                manager.interrupt_kernel()

        reply = client.execute_interactive(code, output_hook=watch, timeout=240)
        shown = [output for output in outputs if "code" not in output]
        return {"status": reply["content"]["status"], "outputs": shown}

    try:
        for line in sys.stdin:
            print(json.dumps(answer(*json.loads(line))), flush=True)
    finally:
        manager.shutdown_kernel()


if __name__ == "__main__":
    main()
