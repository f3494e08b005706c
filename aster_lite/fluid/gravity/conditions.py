"""What a user may say of a fluid beside its place and its density."""

from math import inf

from aster_lite.frozen import frozen


@frozen
class Conditions:
    """``gravity`` acts against the last axis. ``pressure`` is the steady one, at the top of the fluid.

    ``sloshing_count`` modes are asked for, beside any that an earthquake drives. With 0 there is none at all.
    """

    gravity: float = 0.0
    pressure: float = 0.0
    sound_speed: float = inf
    sloshing_count: int | None = None
