"""How each of our processes joins ROS 2."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rmfs_ros.errors import InputError

_PROFILE = Path(__file__).with_name("fastdds.xml")
_PROFILE_VARIABLES = ("FASTDDS_DEFAULT_PROFILES_FILE", "FASTRTPS_DEFAULT_PROFILES_FILE")


@contextmanager
def starting_ros() -> Iterator[None]:
    """Goes round `rclpy.init` and the first node. Turns Fast DDS 3's type lookup off, unless the user has a profile.

    That service asks one peer for a type, once. If the peer ends just then, the asker never hears those who had
    announced the type meanwhile. It can also crash a process that ends soon after it began.
    """
    ours = not any(map(os.environ.get, _PROFILE_VARIABLES)) and not os.path.exists("DEFAULT_FASTDDS_PROFILES.xml")
    if ours:
        os.environ[_PROFILE_VARIABLES[0]] = str(_PROFILE)
    try:
        yield
    except RuntimeError as error:
        raise InputError(f"ROS 2 did not start: {str(error).splitlines()[0]}") from None
    finally:
        if ours:
            del os.environ[_PROFILE_VARIABLES[0]]
