"""Downloads from public services, made only on request. The other readers parse the results."""

import json
import os
import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from http.client import HTTPException
from pathlib import Path
from typing import Any
from urllib.error import HTTPError
from urllib.parse import quote, urlencode
from urllib.request import urlopen

from solar_core.errors import InputError, quoted
from solar_core.files import InputFile

TIMEOUT_S = 16.0
_MOST_BYTES = 20_000_000
_ADDRESSES = {
    "PVGIS": "https://re.jrc.ec.europa.eu/api/v5_3",
    "URDB": "https://api.openei.org",
    "OEDI": "https://oedi-data-lake.s3.amazonaws.com",
}
_BUSY = {
    429: "has had too many requests; wait a moment and try again",
    529: "is overloaded; try again in a minute",
    **dict.fromkeys((500, 502, 503, 504), "is out of service; try again later"),
}


def fetch_weather(latitude: float, longitude: float) -> InputFile:
    """Download the PVGIS typical meteorological year (TMY) for a place, as a CSV file."""
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError("Latitude must be from -90 to 90, and longitude from -180 to 180.")
    query = urlencode({"lat": latitude, "lon": longitude, "outputformat": "csv"})
    return InputFile.from_bytes("PVGIS typical year", _get("PVGIS", f"tmy?{query}"))


def fetch_tariff(rate_id: str, api_key: str) -> InputFile:
    """Download one rate from the Utility Rate Database (URDB), as a JSON file.

    `rate_id` is the 24-character id in the address of the rate's page, or that whole address.
    """
    found = re.search(r"\b[0-9a-f]{24}\b", rate_id.lower())
    if not found or not api_key.strip():
        raise InputError(
            "A URDB rate needs its id (24 letters and digits) and your OpenEI API key."
        )
    query = {
        "version": 8,
        "format": "json",
        "detail": "full",
        "getpage": found[0],
        "api_key": api_key.strip(),
    }
    content = _get("URDB", f"utility_rates?{urlencode(query)}", secret=api_key.strip())
    if re.search(rb'"items"\s*:\s*\[\s*\]|^\s*(\[\s*\]|\{\s*\})\s*$', content):
        raise InputError(f"URDB has no rate with the id {found[0]}.")
    if message := _message(content):
        raise InputError(f"URDB refused: {message.replace(api_key.strip(), '(key)')}")
    return InputFile.from_bytes("URDB rate", content)


def download_systems(
    edition: int, states: list[str], folder: Path, report: Callable[[int, int], object]
) -> Path:
    """Download Tracking the Sun's Parquet files into `folder`, and return the edition's folder.

    An empty `states` means every state. `report` is called with the bytes done and the total. A
    file appears only once it is complete, and complete files are not downloaded again.
    """
    root = f"tracking-the-sun/{edition}/"
    files = []
    for state in list(dict.fromkeys(state.strip().upper() for state in states)) or [""]:
        found = [
            (key, size)
            for key, size in _listing(root + f"state={state}/" * bool(state))
            if re.fullmatch(rf"{root}state=\w\w/[\w=-][\w.=-]*", key) and size
        ]
        if not found:
            raise InputError(
                f"Tracking the Sun has no files for {quoted(state) if state else 'any state'} in its "
                f"{edition} edition, which covers only some states. Nothing was downloaded."
            )
        files += found
    done, total = 0, sum(size for _, size in files)
    for key, size in files:
        target = folder / (key if key.endswith(".parquet") else f"{key}.parquet")
        if not (target.is_file() and target.stat().st_size == size):
            _save(key, size, target, lambda written, before=done: report(before + written, total))  # type: ignore[misc]
        done += size
        report(done, total)
    return folder / root


def _listing(prefix: str) -> Iterator[tuple[str, int]]:
    """Yield the key and size in bytes of each file under a prefix in OEDI's S3 bucket."""
    from defusedxml import ElementTree

    query = {"list-type": "2", "prefix": prefix}
    for _ in range(100):
        try:
            page = ElementTree.fromstring(_get("OEDI", f"?{urlencode(query)}"))
            yield from [
                (item.findtext("{*}Key") or "", int(item.findtext("{*}Size") or 0))
                for item in page.findall("{*}Contents")
            ]
        except InputError:
            raise
        except (SyntaxError, ValueError):
            raise InputError("OEDI did not answer with a list of files.") from None
        if not (token := page.findtext("{*}NextContinuationToken")):
            return
        query["continuation-token"] = token


def _save(key: str, size: int, target: Path, report: Callable[[int], object]) -> None:
    partial = target.with_name(f".{target.name}.{os.getpid()}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        partial.touch()
    except OSError as error:
        raise InputError(
            f"Cannot write to {quoted(target.parent, 200)}: {error.strerror}."
        ) from None
    try:
        with _opened("OEDI", quote(key)) as response, partial.open("wb") as file:
            while file.tell() <= size and (block := response.read(1 << 20)):
                file.write(block)
                report(min(file.tell(), size))
        if partial.stat().st_size != size:
            raise InputError(
                f"The download of {quoted(key, 100)} was cut short; run it again to go on."
            )
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _get(service: str, path: str, secret: str = "") -> bytes:
    """Return the body of a service's response, or raise `InputError` after `TIMEOUT_S`.

    The request runs in a thread, because a socket's timeout covers neither the DNS lookup nor a
    response that trickles in.
    """
    outcome: list[bytes | InputError] = []

    def fetch() -> None:
        try:
            with _opened(service, path, secret) as response:
                outcome.append(_whole_answer(service, response))
        except InputError as error:
            outcome.append(error)

    worker = threading.Thread(target=fetch, daemon=True)
    worker.start()
    worker.join(TIMEOUT_S)
    result = outcome[0] if outcome else InputError(f"{service} took too long to answer.")
    if isinstance(result, InputError):
        raise result
    return result


def _whole_answer(service: str, response: Any) -> bytes:
    content: bytes = response.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise InputError(
            f"{service} sent more than the {_MOST_BYTES / 1e6:.0f} MB that any answer needs."
        )
    if getattr(response, "length", None):
        raise InputError(f"{service}'s answer was cut short; try again.")
    if not content.strip():
        raise InputError(f"{service} sent an empty answer; try again later.")
    if re.match(rb"\s*<(!doctype html|html)", content, re.IGNORECASE):
        raise InputError(
            f"A web page came in place of {service}'s answer: this network may need a sign-in."
        )
    return content


@contextmanager
def _opened(service: str, path: str, secret: str = "") -> Iterator[Any]:
    """Open a URL of a service, and turn HTTP and network failures into `InputError`.

    The environment variable `SUNLEDGER_<SERVICE>_URL` can name a mirror. Messages never include the
    URL, because it may hold an API key.
    """
    base = os.environ.get(f"SUNLEDGER_{service}_URL", _ADDRESSES[service]).rstrip("/")
    try:
        try:
            with urlopen(f"{base}/{path}", timeout=TIMEOUT_S) as response:
                yield response
        except HTTPError as error:
            said = _message(error.read(10_000))
            said = said.replace(secret, "(key)") if secret else said
            reason = (
                _BUSY.get(error.code)
                or f"refused with status {error.code}{': ' * bool(said)}{said.rstrip('.')}"
            )
            raise InputError(f"{service} {reason}.") from None
    except (OSError, HTTPException):
        raise InputError(
            f"Cannot reach {service}, or it stopped answering. Check the internet connection."
        ) from None


def _message(content: bytes) -> str:
    """Return the message in a JSON or S3 XML error response, or "" if there is none."""
    if in_xml := re.search(rb"<Error>.*?<Message>([^<]{1,200})", content[:2000], re.DOTALL):
        return in_xml[1].decode(errors="replace")
    try:
        body = json.loads(content)
        error = body.get("error", body)
        return " ".join(
            str(error.get("message", "") if isinstance(error, dict) else error).split()
        )[:200]
    except (ValueError, AttributeError, RecursionError):
        return ""
