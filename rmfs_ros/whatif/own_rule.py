"""A user's assignment rule, named on the command line as MODULE:FUNCTION or FILE.py:FUNCTION."""

import hashlib
import importlib
import sys
import traceback
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rmfs_ros.errors import InputError

if TYPE_CHECKING:
    from rmfs_ros.assignment.snapshot import Rule

_own_modules: set[str] = set()  # that the rule last loaded has brought in from its folder


class OwnRule(NamedTuple):
    """`folder` is searched for the module first. `digest` changes with its code, and that of its neighbours."""

    module: str
    function: str
    folder: str
    digest: str = ""

    def load(self) -> "Rule":
        """Runs its modules anew: a rule may remember a run, and another folder may have modules of the same names."""
        while _own_modules:
            sys.modules.pop(_own_modules.pop(), None)
        sys.modules.pop(self.module, None)
        sys.path[:] = [self.folder, *(folder for folder in sys.path if folder != self.folder)]
        importlib.invalidate_caches()
        known = set(sys.modules)
        try:
            rule: Rule = getattr(importlib.import_module(self.module), self.function)
        finally:
            _own_modules.update(filter(self._lies_here, sys.modules.keys() - known))
        return rule

    def _lies_here(self, module: str) -> bool:
        package, file = module.partition(".")[0], getattr(sys.modules[module], "__file__", None)
        if not file or package == "rmfs_ros":
            return False
        return Path(file) == Path(self.folder, f"{package}.py") or Path(file).is_relative_to(Path(self.folder, package))


def find_rule(text: str) -> OwnRule:
    module, _, function = text.rpartition(":")
    if not (module and function):
        raise InputError(f"rule {text!r}: give a built-in method, MODULE:FUNCTION or FILE.py:FUNCTION")
    folder = Path.cwd()
    if module.endswith(".py"):
        path = Path(module).expanduser().resolve()
        if not path.is_file():
            raise InputError(f"rule {text!r}: there is no file {module}")
        folder, module = path.parent, path.stem
    if module in sys.stdlib_module_names:
        raise InputError(f"rule {text!r}: Python has a module called {module} itself; rename yours")
    rule = OwnRule(module, function, str(folder))
    try:
        found = rule.load()
    except Exception as error:
        raise InputError(f"rule {text!r}: {described(error, rule)}") from error
    if not callable(found):
        raise InputError(f"rule {text!r}: {function} is no function")
    return rule._replace(digest=_digest(module))


def described(error: Exception, rule: OwnRule) -> str:
    """With the line of the rule's module that it came from."""
    file = getattr(sys.modules.get(rule.module), "__file__", None)
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{type(error).__name__}: {error}" + (f" ({Path(file).name}, line {lines[-1]})" if file and lines else "")


def _digest(module: str) -> str:
    """Of the module, the rest of its package, and the loaded modules that lie beside them."""
    own, digest = Path(str(sys.modules[module].__file__)), hashlib.sha256()
    loaded = {Path(file) for each in list(sys.modules.values()) if (file := getattr(each, "__file__", None))}
    beside = {path for path in loaded if path.parent == own.parent and path.is_file()}
    package = set(own.parent.rglob("*.py")) if (own.parent / "__init__.py").is_file() else set()
    for path in sorted(beside | package):
        digest.update(path.read_bytes())
    return digest.hexdigest()
