import runpy
import shutil

import pytest

from rmfs_ros import bundled


def installed_in(site_packages):
    package = site_packages / "rmfs_ros"
    package.mkdir(parents=True)
    return runpy.run_path(shutil.copy(bundled.__file__, package))["bundled_path"]


def test_a_checkout_uses_its_own_files():
    assert bundled.bundled_path("maps/paper.yaml").is_file()


@pytest.mark.parametrize("site_packages", ["lib/python3.12/site-packages", "lib/python3/dist-packages", "."])
def test_an_installation_uses_the_share_folder_of_its_prefix(tmp_path, site_packages):
    share = tmp_path / "share/rmfs_ros"
    share.mkdir(parents=True)
    (share / "package.xml").touch()
    assert installed_in(tmp_path / site_packages)("maps/paper.yaml") == share / "maps/paper.yaml"


def test_a_broken_installation_says_what_to_do(tmp_path):
    with pytest.raises(FileNotFoundError, match="install the package again"):
        installed_in(tmp_path)("maps/paper.yaml")
