"""Reading text as people save it, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import logging
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from psg_patrol.errors import PatrolError

SMALL_MB, LARGE_MB = 16, 256
"""The limits for what describes a patrol, and for traces, incident records and images."""

_BLOCK = 1 << 20
_CODE_PAGE = "PSG_PATROL_CODE_PAGE"
# Western text has few accents in a row, and not the pairs that UTF-8 or Asian scripts turn into.
_NOT_WESTERN = re.compile(
    "\ufffd|[^\0-\x7f]{4}|[ÂÃ][\x80-\xbf]|[\xa1-\xbf][\xa1-\xaf\xb1\xb4-\xba]"
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most_mb: int = LARGE_MB) -> bytes:
    """The file's content, unless that is more than so many megabytes."""
    most = most_mb * 10**6
    try:
        with path.open("rb") as stream:
            size, blocks = os.fstat(stream.fileno()).st_size, []
            while size <= most and (block := stream.read(_BLOCK)):  # a pipe tells no size
                blocks.append(block)
                size = max(size, _BLOCK * (len(blocks) - 1) + len(block))
    except FileNotFoundError:
        raise PatrolError("no such file; check the path") from None
    except OSError as error:
        raise PatrolError(f"cannot be read: {error.strerror}") from None
    if size > most:
        raise PatrolError(f"is larger than {most_mb} MB, the limit for such a file")
    return b"".join(blocks)


def read_text(path: Path, most_mb: int = SMALL_MB) -> str:
    """The file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    return decoded(path, read_bytes(path, most_mb))


def decoded(path: Path, data: bytes) -> str:
    """The text of ``data``, which was read from ``path``."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and 0 in data[:2]:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = _legacy_text(path, data)
    if "\0" in text:
        raise PatrolError("is not a text file; save it as UTF-8 text")
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if not text.strip():
        raise PatrolError("the file is empty")
    return text


def _legacy_text(path: Path, data: bytes) -> str:
    """A code page leaves no mark in a file, so take the user's word, or else a plausible guess."""
    if named := os.environ.get(_CODE_PAGE):
        try:
            return data.decode(named)
        except (UnicodeError, LookupError):
            raise PatrolError(f"is neither UTF-8 nor {named}, which {_CODE_PAGE} names") from None
    text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text
    if odd := _NOT_WESTERN.search(text):
        line = text.count("\n", 0, odd.start()) + 1
        raise PatrolError(
            f"line {line}: is in an unknown encoding; save it as UTF-8 text, or name the code "
            f"page, as in {_CODE_PAGE}=cp1251"
        )
    logging.getLogger(__name__).warning(
        "%s is not UTF-8, so it was read as Windows-1252; check names with accents", path
    )
    return text


@contextmanager
def replacing(path: Path, binary: bool = False, permissions: int = 0o666) -> Iterator[IO[Any]]:
    """Open a file that takes the place of ``path`` only if the block ends without an error.

    It has the permissions of the file that it replaces, or else at most ``permissions``.
    """
    how: dict[str, Any] = (
        {"mode": "wb"} if binary else {"mode": "w", "encoding": "utf-8", "newline": ""}
    )
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open(**how) as stream:
                yield stream
            return
        target = path.resolve()
        draft = target.with_name(f".{target.name}.{os.getpid()}.part")
        try:
            draft.touch(mode=permissions)
            with draft.open(**how) as stream:
                if target.exists():
                    shutil.copymode(target, draft)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise PatrolError(f"{path}: cannot be written: {error.strerror}") from None
