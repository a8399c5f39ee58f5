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


class OwnRule(NamedTuple):
    """`folder` is searched for the module first. `digest` changes with its code, and that of its neighbours."""

    module: str
    function: str
    folder: str
    digest: str = ""

    def load(self) -> "Rule":
        """Runs the module anew, so that what a rule remembers of one run does not reach the next."""
        if self.folder not in sys.path:
            sys.path.insert(0, self.folder)
        importlib.invalidate_caches()
        sys.modules.pop(self.module, None)
        rule: Rule = getattr(importlib.import_module(self.module), self.function)
        return rule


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
