"""Finds the files that ship with the package: `maps/`, `config/` and `launch/`."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def bundled_path(relative: str) -> Path:
    """Where a bundled file or folder, such as `maps/paper.yaml`, is. It need not exist."""
    return _bundle_folder(_PACKAGE) / relative


def _bundle_folder(package: Path) -> Path:
    # A checkout, which editable and symlink installs lead back to.
    if (package.parent / "package.xml").is_file():
        return package.parent
    # pip and colcon put the package below <prefix>, at a depth that varies, and its files in <prefix>/share.
    for prefix in package.parents:
        share = prefix / "share" / package.name
        if (share / "package.xml").is_file():
            return share
    raise FileNotFoundError(f"no share/{package.name} folder above {package}; install the package again")
