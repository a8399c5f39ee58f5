"""What differs between the major versions of the standard. The rest of the driver uses the names of 2.1."""

from collections.abc import Mapping
from typing import NamedTuple

from rmfs_ros.drivers.vda5050.incoming import State, State3
from rmfs_ros.settings.vda5050 import Profile


class Dialect(NamedTuple):
    major: int
    state: type[State]
    second_digits: int  # of a timestamp, after the point
    renamed: Mapping[str, str]
    sections: Mapping[str, str]  # of the text, by subject

    def word(self, name: str) -> str:
        """This version's name for a field or an action."""
        return self.renamed.get(name, name)

    def cite(self, subject: str) -> str:
        return f"section {self.sections[subject]}"


_SUBJECTS = ("rejection", "actions", "instant actions", "state", "traversal", "base", "message")
_DIALECTS = {
    2: Dialect(2, State, 2, {}, dict(zip(_SUBJECTS, ("6.6.4", "6.8.2", "6.9", "6.10", "6.10.2", "6.6.2", "6.10.6")))),
    3: Dialect(
        3,
        State3,
        3,
        {"maxSpeed": "maximumSpeed", "initPosition": "initializePosition"},
        dict(zip(_SUBJECTS, ("6.1.4", "6.2.3.2", "6.2.1", "6.6", "6.6.2", "6.1.2", "7.8"))),
    ),
}


def dialect_of(profile: Profile) -> Dialect:
    return _DIALECTS[profile.major]
