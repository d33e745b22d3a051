"""One worker: `python -m solar_ui.server.room PORT`, started by `workers.py`."""

import gc
import sys

if __name__ == "__main__":
    gc.disable()  # until the engine is loaded, as in the command
    from solar_core.subprocesses import end_with_parent
    from solar_ui.server.launcher import run_streamlit

    end_with_parent()
    options = ["--server.headless=true", "--logger.hideWelcomeMessage=true"]
    sys.exit(run_streamlit("127.0.0.1", int(sys.argv[1]), options))
