"""Hatch's hooks for the platform wheel, which the root's pyproject.toml describes."""

import runpy
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.core import load_toml
from hatchling.metadata.plugin.interface import MetadataHookInterface

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]

# Hatch loads this file by its path, so its neighbours cannot simply be imported.
_client = runpy.run_path(str(HERE.parent / "hatch_build.py"))
_java = runpy.run_path(str(HERE / "java_home.py"))
_platform = runpy.run_path(str(HERE / "platform_tag.py"))


class ClientsDependencies(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        client = load_toml(str(ROOT / "python/pyproject.toml"))
        metadata["dependencies"] = [*client["project"]["dependencies"], "pandas>=2"]
        # pip asks for the metadata first, so this spares the wait for every dependency.
        _java["find_tools"]()


class CarryJava(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            sys.exit(
                "mmq cannot be editable: use `pip install -e python`, and put ./mmq on the PATH"
            )
        self._scratch = tempfile.TemporaryDirectory()
        scratch = Path(self._scratch.name)
        home = _java["build"](ROOT, scratch)
        client = _copy_client(scratch)
        build_data["force_include"] |= {
            str(home): "mmq_runtime/home",
            str(client): "mmq_runtime/client/mmq_client",
            str(_stubs_of(client)): "mmq_client-stubs",
        }
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{_platform['tag_of'](home)}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


def _copy_client(scratch: Path) -> Path:
    client, generated = scratch / "client", scratch / "generated"
    leftovers = shutil.ignore_patterns("__pycache__", "_pb.py*")
    shutil.copytree(ROOT / "python/src/mmq_client", client, ignore=leftovers)
    generated.mkdir()
    _client["generate"](ROOT / _client["PROTO_ROOT"], generated)
    for file in generated.glob("_pb.py*"):
        shutil.copy(file, client)
    return client


def _stubs_of(client: Path) -> Path:
    """Editors and type checkers cannot follow mmq_client.py, but read these in its place."""
    stubs = client.with_name("stubs")
    shutil.copytree(client, stubs, ignore=shutil.ignore_patterns("_pb.py", "py.typed"))
    for source in list(stubs.rglob("*.py")):
        source.rename(source.with_suffix(".pyi"))
    return stubs
