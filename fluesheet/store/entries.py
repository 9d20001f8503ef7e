"""Entries as files. One that is missing, damaged or cannot be written is made anew, so no fault here is an error."""

import hashlib
import os
import re
import secrets
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from fluesheet.cache import cache_folder
from fluesheet.store.fingerprints import installation

MOST_BYTES = 300_000_000
"""Beyond this, the entries that were used longest ago go."""

_LEAST_BYTES = 4096
"""What a small file takes on a disk."""
_OWN_FILE = re.compile(r"[0-9a-f]{40}(\.[0-9a-f]{8})?\.entry")
_lent: dict[str, bytes] = {}


def read(key: str) -> bytes | None:
    if key in _lent:
        return _lent[key]
    if path := _path_of(key):
        with suppress(OSError, zlib.error):
            data = path.read_bytes()
            if data[:32] == _seal(path, data[32:]):
                with suppress(OSError):
                    os.utime(path)
                return zlib.decompress(data[32:])
    return None


def write(key: str, content: bytes) -> None:
    path = _path_of(key)
    if path is None or not installation.is_unchanged():
        return
    packed, draft = zlib.compress(content, 1), path.with_suffix(f".{secrets.token_hex(4)}.entry")
    try:
        # Entries hold machine code, so nobody else may write here.
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        draft.write_bytes(_seal(path, packed) + packed)
        draft.replace(path)
        _shrink_to(MOST_BYTES)
    except OSError:
        with suppress(OSError):
            draft.unlink()


def is_on() -> bool:
    return _folder() is not None


def lend(entries: Mapping[str, bytes]) -> None:
    """Entries from another process with the same source, as a worker gets them. They replace the last ones."""
    _lent.clear()
    _lent.update(entries)


def usage() -> tuple[Path | None, int, int]:
    """The folder, if the store is on, with the number of entries and their bytes."""
    files = _files()
    return _folder(), len(files), sum(size for _, size, _ in files)


def clear() -> None:
    _shrink_to(0)


def _folder() -> Path | None:
    folder = cache_folder()
    return folder and folder / "compiled"


def _path_of(key: str) -> Path | None:
    folder = _folder()
    return folder and folder / f"{hashlib.sha256(f'{installation.digest} {key}'.encode()).hexdigest()[:40]}.entry"


def _seal(path: Path, packed: bytes) -> bytes:
    """It covers the name too, so that one entry cannot pass for another."""
    return hashlib.sha256(path.name.encode() + packed).digest()


def _files() -> list[tuple[float, int, str]]:
    """When each was last used, its size and its path."""
    files, folder = [], _folder()
    with suppress(OSError):
        for entry in list(os.scandir(folder)) if folder else ():
            with suppress(OSError):
                if _OWN_FILE.fullmatch(entry.name):
                    files.append((entry.stat().st_mtime, max(entry.stat().st_size, _LEAST_BYTES), entry.path))
    return files


def _shrink_to(most_bytes: int) -> None:
    total = 0
    for _, size, path in sorted(_files(), reverse=True):
        total += size
        if total > most_bytes:
            with suppress(OSError):
                Path(path).unlink()
