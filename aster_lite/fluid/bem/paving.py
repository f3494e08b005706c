"""What an unmeshed fluid keeps of its description, to refine its panels and to judge them."""

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen

from .geometry.facets import Facets
from .geometry.regions import Regions
from .green import Levels

STORED_PANELS = 8000  # up to this many, a fluid that is applied many times keeps its whole matrices


@frozen(eq=False)
class Paving:
    """The panels have the fluid on one ``side``, and are cut at the scaled ``levels``. They aim at a ``precision``.

    ``unwetted_depths``, (faces, 2), is how far in front of each face, and behind it, the true face of its shell lies
    from the panels. The fluid will serve about ``motion_count`` motions: at once, or in ``repeated`` calls.
    """

    side: str
    levels: Levels
    precision: float
    facets: Facets
    unwetted_depths: Floats
    motion_count: int
    repeated: bool

    def storage(self, regions: Regions) -> tuple[bool, bool]:
        """Whether to compress the operators, and whether to store them."""
        compressed = suits_compression(regions, self.motion_count)
        return compressed, self.repeated and not compressed and len(regions.panels) <= STORED_PANELS


def suits_compression(regions: Regions, shape_count: int) -> bool:
    """A dense matrix costs more to form, and less for each shape."""
    return len(regions.panels) > 1800 + 50 * shape_count or regions.jumps.shape[1] > 12_000
