"""Write a set of files so that a failure leaves the earlier ones as they were."""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from derive.errors import InputError


def check_folder(folder: Path) -> None:
    """Refuse before the work starts, not after it."""
    existing = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not os.path.isdir(existing):
        raise InputError(f"cannot write to {folder}: {existing} is not a folder")


def read_if_there(path: Path) -> bytes | None:
    try:
        return path.read_bytes()
    except OSError:
        return None


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write every file in full beside its place; only then rename them into it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name in files:
            if (folder / name).is_dir():
                raise InputError(f"cannot write {folder / name}: a folder is in the way")
        with tempfile.TemporaryDirectory(dir=folder, prefix=".derive-") as staging:
            for number, (name, content) in enumerate(files.items()):
                (folder / name).parent.mkdir(exist_ok=True)
                Path(staging, str(number)).write_bytes(content)
            for number, name in enumerate(files):
                Path(staging, str(number)).replace(folder / name)
    except OSError as error:
        raise InputError(f"cannot write to {folder}: {error.strerror}") from None


def figure_format(path: Path) -> str:
    if (kind := path.suffix.lower().removeprefix(".")) not in ("png", "pdf", "svg"):
        raise InputError(f"cannot draw {path}: the name must end in .png, .pdf or .svg")
    return kind
