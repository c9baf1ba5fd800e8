"""Writing a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import shutil
from pathlib import Path

from engine.common.messages import InputError

_REMEDIES = {
    errno.ENOSPC: "The disk is full. Free some space or choose another disk.",
    errno.ENOENT: "Its folder does not exist.",
    errno.EISDIR: "That is a folder. Give a file name.",
    errno.EROFS: "The disk is read-only. Choose another folder.",
    errno.EACCES: "The file is open in another program, or it or its folder is read-only. "
    "Close it there, or choose another name.",
}


def write_atomically(path: Path, content: bytes) -> None:
    """Write beside the target, then rename over it, so that a failure leaves the earlier file intact."""
    target = path.resolve()
    draft = target.with_name(f".{target.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        # A rename would ignore the old file's write protection.
        if target.is_file() and not os.access(target, os.W_OK):
            raise PermissionError(errno.EACCES, "read-only")
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        remedy = _REMEDIES.get(error.errno or 0, f"{error.strerror or error}.")
        raise InputError(f'Could not save "{path}". {remedy} Nothing was overwritten.') from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
