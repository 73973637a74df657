"""From MODULE:NAME or FILE.py:NAME to something that makes the environment."""

import ast
import difflib
import functools
import hashlib
import importlib
import importlib.metadata
import json
import pkgutil
import sys
import types
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import gymnasium
import pettingzoo

from mmq_client._host.faults import Fault, raised


class Source:
    """Imports the user's code."""

    def __init__(self, env: str, options: Mapping[str, str]) -> None:
        where, _, name = env.rpartition(":")
        if not where or not name:
            raise Fault(
                "an environment is named as MODULE:NAME or FILE.py:NAME,"
                " such as gymnasium:CartPole-v1 or my_env.py:make"
            )
        self._arguments = {key: option_value(text) for key, text in options.items()}
        self._name = name
        sys.argv = [where]  # Our arguments are not for a script that parses its own on import.
        self._module = _run_file(Path(where)) if where.endswith(".py") else _import(where)
        self._maker = _find(self._module, where, name)

    def make(self, **more: Any) -> Any:
        try:
            return self._maker(**{**self._arguments, **more})
        except (Exception, SystemExit) as error:
            raise raised(f"{self._name}()", error) from None

    def versions(self, made: Any) -> dict[str, str]:
        """The versions of the packages that make `made`, and the digests of the user's files."""
        found = {}
        owners = importlib.metadata.packages_distributions()
        kind = type(getattr(made, "unwrapped", made)).__module__
        for module in (self._module, sys.modules.get(kind)):
            if module is None or not getattr(module, "__file__", None):
                continue
            top = module.__name__.partition(".")[0]
            if _installed(str(module.__file__)) and top in owners:
                found.update({name: importlib.metadata.version(name) for name in owners[top]})
            else:
                found.update(_digests(module))
        return dict(sorted(found.items()))


def option_value(text: str) -> Any:
    """3, 0.5, true, None and [1, 2] are what they look like, and anything else is text."""
    readers: tuple[Callable[[str], Any], ...] = (json.loads, ast.literal_eval)
    for read in readers:
        try:
            return read(text)
        except (ValueError, SyntaxError, TypeError, RecursionError):
            pass
    return float(text) if text in ("inf", "-inf") else text


def _import(name: str) -> types.ModuleType:
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        if error.name and f"{name}.".startswith(f"{error.name}."):
            raise Fault(
                f"{sys.executable} has no module {error.name!r}; {_advice(error.name)}"
            ) from None
        raise raised(f"importing {name}", error) from None
    except (Exception, SystemExit) as error:
        raise raised(f"importing {name}", error) from None


def _advice(missing: str) -> str:
    """Packages of environments drop a module when they raise its version."""
    package, _, name = missing.rpartition(".")
    folders = getattr(sys.modules.get(package), "__path__", [])
    others = [module.name for module in pkgutil.iter_modules(folders)]
    if near := difflib.get_close_matches(name, others, 1):
        return f"did you mean '{package}.{near[0]}'?"
    return "install it there, or name another Python in MMQ_PYTHON"


def _run_file(given: Path) -> types.ModuleType:
    file = given.expanduser().absolute()
    try:
        code = file.read_bytes()
    except OSError as error:
        raise Fault(f"cannot read {file}: {error.strerror}") from None
    sys.path.insert(0, str(file.parent))
    name = file.stem if file.stem not in sys.modules else f"{file.stem}_env"
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(file)
    try:
        # Not through Python's cache, which misses an edit that keeps the file's size and second.
        exec(compile(code, str(file), "exec"), module.__dict__)
    except (Exception, SystemExit) as error:
        raise raised(f"importing {given}", error) from None
    return module


def _find(module: types.ModuleType, where: str, name: str) -> Callable[..., Any]:
    found: Any = module
    for part in name.split("."):
        found = getattr(found, part, None)
    if callable(found):
        return found  # type: ignore[no-any-return]
    if name in gymnasium.registry:
        # Gymnasium's checker warns of a team's list of rewards, and we check more closely.
        return functools.partial(gymnasium.make, name, disable_env_checker=True)
    ids = [*gymnasium.registry]
    for kind in ("parallel", "aec"):  # PettingZoo has had registries only in its later versions.
        ids += (registry := getattr(pettingzoo, f"{kind}_registry", ()))
        if name in registry:
            return functools.partial(pettingzoo.make, kind, name)
    if found is not None:
        raise Fault(f"{name} must be a function or class that makes a new environment at each call")
    known = [key for key, value in vars(module).items() if callable(value)]
    near = difflib.get_close_matches(name, [*known, *ids], 1)
    hint = f"; did you mean {near[0]!r}?" if near else ""
    raise Fault(f"{where} has no function, class or registered id {name!r}{hint}")


def _installed(file: str) -> bool:
    return "site-packages" in file or "dist-packages" in file


def _digests(module: types.ModuleType) -> dict[str, str]:
    """Of the module's file, and of those in or below its folder that have been imported."""
    top = sys.modules.get(module.__name__.partition(".")[0], module)
    root = Path(str(getattr(top, "__file__", None) or module.__file__)).parent
    files = {Path(str(module.__file__))}
    for other in list(sys.modules.values()):
        file = getattr(other, "__dict__", {}).get("__file__")
        if not isinstance(file, str) or _installed(file):
            continue
        ours = "mmq_client" in file or file.startswith(sys.base_prefix + "/lib")
        if not ours and Path(file).is_relative_to(root) and Path(file).is_file():
            files.add(Path(file))
    base = root.parent if hasattr(top, "__path__") else root
    return {
        file.relative_to(base).as_posix(): "sha256:"
        + hashlib.sha256(file.read_bytes()).hexdigest()[:16]
        for file in files
    }
