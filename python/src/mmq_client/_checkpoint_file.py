"""Reads and checks the file in which a Java agent has saved itself."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from mmq_client._errors import InputError

_FORMAT = "1"
_CHECKSUM = "mmq.crc32c"


class Damaged(InputError):
    """Missing or spoilt, so that an older checkpoint may take its place."""


@dataclass(frozen=True)
class CheckpointFile:
    path: Path
    metadata: dict[str, str]
    tensors: dict[str, NDArray[np.float32]]


def read_checkpoint(path: Path) -> CheckpointFile:
    import safetensors  # Here, so that agents, which have no use for it, start sooner.

    if not path.is_file():
        raise Damaged(f"{path} is missing")
    try:
        with safetensors.safe_open(path, framework="np") as opened:
            tensors = {name: opened.get_tensor(name) for name in opened.keys()}  # noqa: SIM118
            file = CheckpointFile(path, opened.metadata() or {}, tensors)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error}") from None
    except (safetensors.SafetensorError, TypeError) as error:
        raise Damaged(f"{path} is damaged: {error}") from None
    if _checksum(file) != file.metadata.get(_CHECKSUM):
        raise Damaged(f"{path} is damaged: its checksum does not match")
    if (version := file.metadata.get("mmq.format")) != _FORMAT:
        raise InputError(
            f"{path} has format {version}, and this client reads format {_FORMAT}; upgrade it"
        )
    return file


def _checksum(file: CheckpointFile) -> str:
    """As SealedFiles.java has it."""
    import google_crc32c

    parts = [f"{k}\0{v}\0".encode() for k, v in sorted(file.metadata.items()) if k != _CHECKSUM]
    for name, tensor in sorted(file.tensors.items()):
        parts += [f"{name}\0{list(tensor.shape)}".encode(), tensor.tobytes()]
    return f"{google_crc32c.value(b''.join(parts)):x}"
