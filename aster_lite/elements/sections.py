"""Cross-sections of beams, in their principal axes y and z."""

from dataclasses import replace
from math import inf, nan, pi

import numpy as np

from aster_lite.arrays import Floats, Mask
from aster_lite.errors import InputError
from aster_lite.frozen import frozen

from .flexure import box_shear_coefficient

# The shear coefficient of a tube, against m = inner radius / outer radius. With a null Poisson's ratio it is
# 7/6 + 10 m^2 / (3 (1 + m^2)^2) (Cowper, Journal of Applied Mechanics 33, 1966). Code_Aster interpolates linearly in
# these values, which are within 0.05 % of that formula. The formula itself would move its results by over 1e-6.
_TUBE_SHEAR = {
    0.0: 1.16667, 0.05: 1.17442, 0.1: 1.19877, 0.2: 1.28947, 0.3: 1.41882, 0.4: 1.56277, 0.5: 1.69984,
    0.6: 1.81536, 0.7: 1.90233, 0.8: 1.95983, 0.9: 1.99081, 0.95: 1.99781, 0.99: 1.99992, 1.0: 2.0,
}  # fmt: skip
_NEGLIGIBLE_HOLE = 1e-3


@frozen
class Section:
    """Each field is a scalar or a (cells,) array. NaN marks a value that is not known."""

    area: Floats | float
    iy: Floats | float
    """The integral of z^2."""
    iz: Floats | float
    """The integral of y^2."""
    torsion: Floats | float
    """Saint-Venant's constant J."""
    shear_y: Floats | float = nan
    """Area / shear area for a force along y, so at least 1."""
    shear_z: Floats | float = nan
    fibre_y: Floats | float = nan
    """The distance along y from the centre to the outer fibre."""
    fibre_z: Floats | float = nan
    torsion_radius: Floats | float = nan
    """The largest shear stress under a torque T is T torsion_radius / J."""
    bore_area: Floats | float = nan
    """The area of the hollow, which a fluid may fill."""
    shape: str = "general"
    """A "circle" has the radius ``fibre_y``, and a "rectangle" the half sides ``fibre_y`` and ``fibre_z``."""
    shear_centre_y: Floats | float = 0.0
    """From the centroid."""
    shear_centre_z: Floats | float = 0.0
    offset_y: Floats | float = 0.0
    """From the nodes to the centroid."""
    offset_z: Floats | float = 0.0
    flexibility_y: Floats | float = 1.0
    """In an elbow, which ovalises, the stiffness takes ``iy`` over this."""
    flexibility_z: Floats | float = 1.0
    intensity_y: Floats | float = 1.0
    """In an elbow, the stress of a moment about y is this many times that of a straight pipe."""
    intensity_z: Floats | float = 1.0

    @property
    def is_round(self) -> bool:
        return self.shape == "circle"

    @property
    def is_box(self) -> bool:
        return self.shape == "rectangle" and bool(self.bore_area > _NEGLIGIBLE_HOLE * self.area)

    @property
    def is_offset(self) -> Mask:
        return np.hypot(self.offset_y, self.offset_z) > 0

    @property
    def twists_off_centre(self) -> Mask:
        return np.hypot(self.shear_centre_y, self.shear_centre_z) > 0

    def softened(self) -> "Section":
        """With the inertias that the stiffness takes."""
        iy, iz = self.iy / self.flexibility_y, self.iz / self.flexibility_z
        return replace(self, iy=iy, iz=iz, flexibility_y=1.0, flexibility_z=1.0)


def circle(radius: float, thickness: float | None = None) -> Section:
    """A round bar, or a tube of outer ``radius``."""
    _require_size("radius", radius)
    inner = radius - _wall(thickness, radius, "the radius")
    inertia = pi * (radius**4 - inner**4) / 4
    shear = float(np.interp(inner / radius, list(_TUBE_SHEAR), list(_TUBE_SHEAR.values())))
    area = pi * (radius**2 - inner**2)
    return Section(area, inertia, inertia, 2 * inertia, shear, shear, radius, radius, radius, pi * inner**2, "circle")


def rectangle(hy: float, hz: float, thickness_y: float | None = None, thickness_z: float | None = None) -> Section:
    """A solid rectangle of sides ``hy`` and ``hz``, or a box whose walls are measured along y and z."""
    _require_size("side along y", hy)
    _require_size("side along z", hz)
    if (thickness_y is None) != (thickness_z is None):
        raise InputError("a hollow rectangle has a wall thickness along one axis only", "give both")
    ty, tz = _wall(thickness_y, hy / 2, "half the side"), _wall(thickness_z, hz / 2, "half the side")
    hole_y, hole_z = hy - 2 * ty, hz - 2 * tz
    if min(hole_y / hy, hole_z / hz) <= _NEGLIGIBLE_HOLE:
        shear_y = shear_z = 1.2
        torsion, modulus = _solid_torsion(max(hy, hz) / 2, min(hy, hz) / 2)
    else:
        shear_y, shear_z = box_shear_coefficient(hy, hz, hole_y, hole_z), box_shear_coefficient(hz, hy, hole_z, hole_y)
        torsion, modulus = _box_torsion(hy - ty, hz - tz, ty, tz)
    return Section(
        area=hy * hz - hole_y * hole_z,
        iy=(hy * hz**3 - hole_y * hole_z**3) / 12,
        iz=(hz * hy**3 - hole_z * hole_y**3) / 12,
        torsion=torsion,
        shear_y=shear_y,
        shear_z=shear_z,
        fibre_y=hy / 2,
        fibre_z=hz / 2,
        torsion_radius=torsion / modulus,
        bore_area=hole_y * hole_z,
        shape="rectangle",
    )


def _solid_torsion(a: float, b: float) -> tuple[float, float]:
    """J, and torque / largest stress, for half sides a >= b (Roark's formulas)."""
    constant = a * b**3 * (16 / 3 - 3.36 * b / a * (1 - b**4 / (12 * a**4)))
    return constant, 8 * a**2 * b**2 / (3 * a + 1.8 * b)


def _box_torsion(mean_y: float, mean_z: float, ty: float, tz: float) -> tuple[float, float]:
    """J, and torque / largest stress, for a thin box whose mid-line is ``mean_y`` by ``mean_z`` (Bredt)."""
    enclosed = mean_y * mean_z
    return 2 * enclosed**2 / (mean_y / tz + mean_z / ty), 2 * enclosed * min(ty, tz)


def _wall(thickness: float | None, solid: float, limit: str) -> float:
    if thickness is None:
        return solid
    _require_size("wall thickness", thickness)
    if thickness > solid * (1 + 1e-12):
        raise InputError(
            f"the wall thickness {thickness:g} exceeds {limit}, {solid:g}", "leave it out for a solid section"
        )
    return min(thickness, solid)


def _require_size(name: str, value: float) -> None:
    if not 0 < value < inf:
        raise InputError(f"the section's {name} is {value:g}", "give a positive length")
