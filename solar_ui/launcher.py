"""Starts the dashboard: `python -m solar_ui.launcher HOST PORT`, with port 0 for the first free one."""

import os
import socket
import sys
from pathlib import Path

_PACKAGE = Path(__file__).parent
# A wheel carries the pages inside the package; a checkout has them alongside.
APP_DIR = _PACKAGE / "dashboard" if (_PACKAGE / "dashboard").is_dir() else _PACKAGE.parent
_USUAL_PORTS = range(8501, 8521)


def main(host: str, port: int) -> int:
    try:
        port = _free_port(host, [port] if port else list(_USUAL_PORTS))
    except (OSError, UnicodeError) as error:
        reason = getattr(error, "strerror", None) or "that is not an address"
        print(
            f"sunledger: cannot listen on {host}:{port or _USUAL_PORTS[0]}: {reason}.",
            file=sys.stderr,
        )
        return 2

    from streamlit.web import cli

    os.chdir(APP_DIR)  # where Streamlit finds the settings
    options = [f"--server.address={host}", f"--server.port={port}"]
    return int(cli.main(["run", "app.py", *options], prog_name="streamlit"))


def _free_port(host: str, ports: list[int]) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, ports[0]), family=family).close()
    except OSError:
        if len(ports) == 1:
            raise
        return _free_port(host, ports[1:])
    return ports[0]


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], int(sys.argv[2])))
