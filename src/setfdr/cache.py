"""Downloads, kept in a folder that the environment variable SETFDR_CACHE can name."""

import logging
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from setfdr.errors import InputError

_TIMEOUT_SECONDS = 30.0


def cache_folder() -> Path:
    import pooch

    return Path(os.environ.get("SETFDR_CACHE") or pooch.os_cache("setfdr")).expanduser()


def fetch(
    url: str,
    file_name: str,
    *,
    sha256: str | None = None,
    check: Callable[[Path], object] | None = None,
) -> Path:
    """The cached file, downloaded if need be. It enters the cache only after it passes `check`."""
    import pooch
    import requests

    folder = cache_folder()
    if sha256 is None and (folder / file_name).exists():
        return folder / file_name
    pooch.get_logger().addFilter(_is_news)
    try:
        return Path(pooch.retrieve(url, sha256, file_name, folder, downloader=_downloader(check)))
    except requests.HTTPError as error:
        reason = f"the server answered {error.response.status_code}; check the name and release"
    except requests.Timeout:
        reason = "the server took too long"
    except requests.RequestException:
        reason = "the connection failed or broke off"
    except InputError as error:
        reason = f"what came is not the expected file. {str(error).rstrip('.')}"
    except ValueError:
        reason = "what came has the wrong checksum"
    except OSError as error:
        reason = (
            f"the cache cannot be written ({error.strerror}); set SETFDR_CACHE to another folder"
        )
    finally:
        pooch.get_logger().removeFilter(_is_news)
    if (folder / file_name).exists():
        reason += ", and the copy in the cache is damaged"
    raise InputError(
        f"Could not download {url}: {reason}. Without a network, fetch that file elsewhere and "
        f"save it as {folder / file_name}."
    )


def _downloader(check: Callable[[Path], object] | None) -> Callable[[str, str, Any], None]:
    import pooch

    def download(url: str, target: str, owner: Any) -> None:
        headers = []
        hooks = {"response": lambda response, **_: headers.append(response.headers)}
        get = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS, chunk_size=2**16, hooks=hooks)
        get(url, target, owner)
        if check is None:
            return
        check(Path(target))
        # With no length declared, only the last line's end shows that a text arrived whole.
        delimited = "Content-Length" in headers[-1] or "Transfer-Encoding" in headers[-1]
        if not delimited and not Path(target).read_bytes().endswith(b"\n"):
            raise InputError("It is cut off.")

    return download


def _is_news(record: logging.LogRecord) -> bool:
    """pooch advises pinning each hash, which a user of setfdr cannot do."""
    return "known_hash" not in record.getMessage()
