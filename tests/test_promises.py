"""What is never written: an upload to disk, or anything inside the package."""

import asyncio
import os
import subprocess
import sys

from starlette.datastructures import Headers
from starlette.formparsers import MultiPartParser

from solar_ui.server import process


def test_a_large_upload_stays_in_memory():
    async def body():
        yield b'--x\r\nContent-Disposition: form-data; name="a"; filename="a.csv"\r\n\r\n'
        yield b"1" * 3_000_000
        yield b"\r\n--x--\r\n"

    process.prepare()
    headers = Headers({"content-type": "multipart/form-data; boundary=x"})
    upload = asyncio.run(MultiPartParser(headers, body()).parse())["a"]
    with upload.file:
        # A spooled file has a name, or a descriptor, only once it is on disk.
        assert (upload.size, upload.file.name) == (3_000_000, None)


def test_compiled_code_stays_out_of_the_package_when_the_cache_cannot_be_written(tmp_path):
    (tmp_path / "not-a-folder").touch()
    (package := tmp_path / "package").mkdir()
    (package / "loop.py").write_text(
        "from solar_core.storage.compiling import compiled\n@compiled\ndef twice(x):\n    return 2 * x\n"
    )
    settings = {"SUNLEDGER_CACHE": str(tmp_path / "not-a-folder"), "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, "-B", "-c", "import loop; print(loop.twice(2))"]
    done = subprocess.run(
        command, cwd=package, env=os.environ | settings, capture_output=True, check=True
    )
    assert (done.stdout.strip(), [path.name for path in package.iterdir()]) == (b"4", ["loop.py"])
