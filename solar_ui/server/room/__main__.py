"""The entry point of a worker, which `workers.py` runs: `python -m solar_ui.server.room PORT`."""

import gc
import sys

if __name__ == "__main__":
    gc.disable()  # speeds up imports; the launcher enables it once the engine is loaded
    from solar_core.subprocesses import end_with_parent
    from solar_ui.server.launcher import run_streamlit

    end_with_parent()
    options = ["--server.headless=true", "--logger.hideWelcomeMessage=true"]
    sys.exit(run_streamlit("127.0.0.1", int(sys.argv[1]), options))
