"""Model files: bytes to text to tables."""

import codecs
import tomllib
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import Any

from derive import limits
from derive.errors import InputError
from derive.model.physics import Physics
from derive.model.read import make_model
from derive.model.shaft import Shaft


def load_model(
    path: str | PathLike[str], overrides: Mapping[str, Any] | None = None, *, theory: Physics | None = None
) -> Shaft:
    """The shaft in a TOML model file. `overrides` replaces the values of parameters, as `--set` does.

    `theory`, from `load_theory`, replaces the model's own. Raises `InputError`, naming the file,
    the place and the cause.
    """
    path = Path(path)
    try:
        shaft = make_model(_tables(path), overrides, theory=theory)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return replace(shaft, origin=replace(shaft.origin, file_name=path.name))


def _tables(path: Path) -> dict[str, Any]:
    try:
        with path.open("rb") as file:
            raw = file.read(limits.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None
    if len(raw) > limits.FILE_BYTES:
        raise InputError(f"a model file may have at most {limits.FILE_BYTES} bytes")
    text = _decode(raw).replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text, parse_float=Decimal)  # a float would round 0.1
    except (ValueError, ArithmeticError, RecursionError) as error:
        hint = "; the file has no-break spaces, which TOML allows only in quotes" * ("\xa0" in text)
        raise InputError(f"not valid TOML: {error}{hint}") from None


def _decode(raw: bytes) -> str:
    utf_16 = raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return raw.decode("utf-16" if utf_16 else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line} is not UTF-8 text; save the file as UTF-8") from None
