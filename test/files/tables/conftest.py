import pytest

from rmfs_ros.files.tables.orders import read_orders
from rmfs_ros.settings.input import InputSettings


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_orders, **options):
        path = tmp_path / "table"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path, InputSettings(**{"time_zone": "UTC", **options}))

    return read
