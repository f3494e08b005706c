"""Departures: the places where a number differs from Code_Aster's on purpose."""

from aster_lite.errors import Location
from aster_lite.frozen import frozen


@frozen
class Departure:
    """A kind of departure. ``theirs`` follows the words "Code_Aster", and ``ours`` the words "aster-lite"."""

    matter: str
    theirs: str
    ours: str

    def __str__(self) -> str:
        return f"{self.matter}: Code_Aster {self.theirs}; aster-lite {self.ours}."


@frozen
class Announcement:
    """A departure that changes the numbers of this run."""

    identifier: str
    text: str
    location: Location
