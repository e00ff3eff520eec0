"""Serve JupyterLab until standard input closes.

The first line of standard input is a JSON list of JupyterLab's arguments: on the
command line, other users of the machine could read the token. The one argument
names a file, to which the port is written once the server listens.
"""

import json
import os
import signal
import sys
import threading
from pathlib import Path

from jupyterlab.labapp import LabApp


def stop_with_parent() -> None:
    while os.read(sys.stdin.fileno(), 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> None:
    announcement = Path(sys.argv.pop())
    server = LabApp.initialize_server(argv=json.loads(sys.stdin.readline()))

    def announce() -> None:
        state = {"port": server.port, "redirect": server.browser_open_file}
        announcement.write_text(json.dumps(state))

    threading.Thread(target=stop_with_parent, daemon=True).start()
    # The server binds its port in a callback of its own, queued before this one.
    server.io_loop.add_callback(announce)
    server.start()


if __name__ == "__main__":
    main()
