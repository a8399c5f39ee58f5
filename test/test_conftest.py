import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

SKIPS = {
    "in a test": "import pytest\ndef test_it(): pytest.skip('no broker')",
    "of a module": "import pytest\npytest.skip('no broker', allow_module_level=True)",
}


@pytest.mark.parametrize("skip", SKIPS)
@pytest.mark.parametrize("ci", ["true", ""])
def test_a_skip_says_why_and_fails_only_in_ci(tmp_path, skip, ci):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_skips.py").write_text(SKIPS[skip])
    (tmp_path / "test_passes.py").write_text("def test_it(): assert True")
    environment = {**os.environ, "CI": ci, "PYTHONPATH": os.pathsep.join(map(str, Path(__file__).parents[:2]))}
    command = [sys.executable, "-m", "pytest", "-rs"]
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "no broker" in run.stdout
    assert (run.returncode != 0) == bool(ci)
