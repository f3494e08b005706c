"""The sections of some shell elements, from their properties and their materials together."""

from functools import cached_property

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask, ratio
from aster_lite.elements.laminate import Rigidities, plane_stress
from aster_lite.frozen import frozen
from aster_lite.model import levels
from aster_lite.model.anisotropy import Anisotropy, Laminate
from aster_lite.model.materials import anisotropic_laws
from aster_lite.model.model import Elements


@frozen(eq=False)
class Profile:
    """How the stresses vary through the thickness, in the section's axes. Arrays are (cells, levels, ...).

    At the height z, the plane stress is ``on_stretch`` eps + z ``on_curvature`` kappa, eps being the stretch of the
    mid-surface, and the transverse shear stress is div(``shear_shapes`` M).
    """

    on_stretch: Floats
    on_curvature: Floats
    shear_shapes: Floats


@frozen(eq=False)
class ShellSections:
    """Arrays have a row for each cell. Those that have levels need cells with one number of layers."""

    elements: Elements

    def given(self, attribute: str) -> Floats:
        """An attribute of ``ShellSection``."""
        return self.elements.gather(self.elements.structure.properties.shells, attribute, "thickness")

    @cached_property
    def laws(self) -> list[tuple[Anisotropy, Indices]]:
        """Each anisotropic law, with the rows of its cells."""
        return anisotropic_laws(self.elements.structure.materials, self.elements.block.cells)

    @property
    def laminates(self) -> list[tuple[Laminate, Indices]]:
        return [(law, rows) for law, rows in self.laws if isinstance(law, Laminate)]

    @cached_property
    def is_anisotropic(self) -> Mask:
        return self._among([rows for _, rows in self.laws])

    @property
    def is_laminated(self) -> Mask:
        return self._among([rows for _, rows in self.laminates])

    @cached_property
    def thickness(self) -> Floats:
        """A laminate has that of its plies."""
        thickness = self.given("thickness")
        for laminate, rows in self.laminates:
            thickness[rows] = laminate.thickness
        return thickness

    @cached_property
    def layer_counts(self) -> Indices:
        """The layers of a laminate are its plies."""
        counts = self.given("layer_count").astype(int)
        for laminate, rows in self.laminates:
            counts[rows] = len(laminate.plies)
        return counts

    @property
    def areal_mass(self) -> Floats:
        return self.elements.material("density") * self.thickness

    @cached_property
    def rigidities(self) -> Rigidities:
        """About the mid-surface, in the section's axes."""
        young, poisson = self.elements.isotropic("young_modulus"), self.elements.isotropic("poisson_ratio")
        compliance = np.multiply.outer(ratio(2 + 2 * poisson, young), np.eye(2))
        whole = Rigidities.homogeneous(plane_stress(young, poisson), compliance, self.thickness)
        for law, rows in self.laws:
            for matrix, own in zip(whole.matrices, law.rigidities(self.thickness[rows]).matrices, strict=True):
                matrix[rows] = own
        return whole

    @cached_property
    def faces(self) -> Floats:
        """(cells, layers + 1): the heights of the layers' faces above the mid-surface."""
        faces = np.outer(self.thickness, self._even_faces)
        for laminate, rows in self.laminates:
            faces[rows] = laminate.stack.faces
        return faces

    @cached_property
    def heights(self) -> Floats:
        """(cells, levels), above the mid-surface."""
        heights = np.outer(self.thickness, levels.heights(self._even_faces)[0])
        for laminate, rows in self.laminates:
            heights[rows] = levels.heights(laminate.stack.faces)[0]
        return heights

    @property
    def simpson_weights(self) -> Floats:
        """(cells, layers, 3): they integrate through the thickness."""
        return np.multiply.outer(np.diff(self.faces), levels.SIMPSON)

    @cached_property
    def profile(self) -> Profile:
        """A section that is no laminate counts as homogeneous: its stress is N / h + 12 z M / h^3."""
        h, count = self.thickness[:, None], self.heights.shape[1]
        on_stretch = (self.rigidities.membrane / h[..., None])[:, None].repeat(count, axis=1)
        on_curvature = (self.rigidities.bending * 12 / h[..., None] ** 3)[:, None].repeat(count, axis=1)
        shapes = np.multiply.outer(1.5 / h * (1 - (2 * self.heights / h) ** 2), np.eye(3))
        for laminate, rows in self.laminates:
            heights, plies = levels.heights(laminate.stack.faces)
            on_stretch[rows] = on_curvature[rows] = laminate.stack.laws[plies]
            shapes[rows] = laminate.stack.shear_shapes(plies, heights)
        return Profile(on_stretch, on_curvature, shapes)

    @property
    def _even_faces(self) -> Floats:
        return np.linspace(-0.5, 0.5, self.layer_counts[0] + 1)

    def _among(self, row_sets: list[Indices]) -> Mask:
        return np.isin(np.arange(len(self.elements)), np.concatenate([np.zeros(0, dtype=int), *row_sets]))
