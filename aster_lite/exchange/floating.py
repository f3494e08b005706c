"""What a program for waves needs of a floating structure: its wetted faces, their motion, its mass and stiffness."""

import numpy as np
from scipy import sparse

from aster_lite import journal
from aster_lite.arrays import Floats, Indices
from aster_lite.dynamics.modal.modes import Modes
from aster_lite.errors import InputError, UnsupportedError
from aster_lite.exchange.surroundings import Surroundings
from aster_lite.fluid.bem.geometry.regions import Regions
from aster_lite.fluid.bem.preparation import boundary_element_fluid
from aster_lite.fluid.bem.steady_pressure import hydrostatic_wall
from aster_lite.fluid.gravity.restoring import RIGID, restoring_matrix
from aster_lite.fluid.interface.body import Body
from aster_lite.frozen import frozen
from aster_lite.model.fields import Field
from aster_lite.model.numbering import TRANSLATIONS
from aster_lite.model.placement import rigid_translations

BALANCE = 0.02  # between the mass of the structure and that of the water it displaces


@frozen(eq=False)
class FloatingStructure:
    """``faces``, (faces, 4), are rows of ``points`` and face the water. A triangle repeats its last corner.

    They are wet, wholly or in part, and ``motions``, (modes, faces, 3), are the means over that part. The matrices are
    on the modes.
    """

    points: Floats
    faces: Indices
    motions: Floats
    mass: Floats
    elastic_stiffness: Floats
    hydrostatic_stiffness: Floats
    centre_of_mass: Floats

    @classmethod
    def of(cls, dry: Modes, sea: Surroundings, gravity: float, centre_of_mass: Floats | None) -> "FloatingStructure":
        shapes = dry.fields["displacement"]
        body = Body("the modes", shapes.numbering)
        if (source := sea.on(body, dry)).dimension != 3:
            raise UnsupportedError("waves need a hull in space", "give a mesh of its surface")
        fluid = boundary_element_fluid(source, body, len(dry))
        regions = fluid.wetted.regions
        if (thin := regions.senses == 0).any():
            message = f"Capytaine takes no plate or fin without a thickness, such as {regions.panels.describe(thin)}"
            raise UnsupportedError(message, "name the groups of the hull alone")
        rigid_mass = _rigid_mass(dry, fluid.wetted.wetted_nodes)
        if rigid_mass is not None:
            _check_balance(rigid_mass[0, 0], fluid.contents.mass)
        if centre_of_mass is None:
            if rigid_mass is None:
                message = "the modes do not start with six rigid ones, which would tell the centre of mass"
                raise InputError(message, "give centre_of_mass")
            centre_of_mass = rigid_mass[[1, 2, 0], [5, 3, 4]] / rigid_mass[0, 0]
        masses = dry.parameters["modal_mass"]
        restoring = restoring_matrix(hydrostatic_wall(fluid, gravity), shapes, centre_of_mass)
        elastic = masses * np.maximum(dry.parameters["eigenvalue"], 0)
        faces, motions = _wet_faces(regions, shapes)
        points = shapes.numbering.mesh.coordinates
        return cls(points, faces, motions, np.diag(masses), np.diag(elastic), restoring, centre_of_mass)


def _rigid_mass(dry: Modes, nodes: Indices) -> Floats | None:
    """(6, 6), about the origin, if the first six modes are rigid motions."""
    if len(dry) < 6:
        return None
    shapes = dry.fields["displacement"]
    rigid = rigid_translations(shapes.numbering.mesh.coordinates[nodes], 3).reshape(-1, 6)
    values = shapes.at(nodes, TRANSLATIONS)[..., :6].reshape(-1, 6) / np.sqrt(dry.parameters["modal_mass"][:6])
    amplitudes = np.linalg.lstsq(rigid, values)[0]
    misfits = np.linalg.norm(values - rigid @ amplitudes, axis=0)
    if (misfits > RIGID * np.linalg.norm(values, axis=0)).any() or np.linalg.matrix_rank(amplitudes) < 6:
        return None
    return np.linalg.inv(amplitudes @ amplitudes.T)


def _check_balance(mass: float, displaced: float) -> None:
    if abs(displaced / mass - 1) > BALANCE:
        journal.alarm(
            "NOT_AFLOAT",
            f"The structure has the mass {mass:.5g}, and displaces {displaced:.5g} of water (limit {BALANCE:.0%}). Its "
            "hydrostatic stiffness takes them as equal: check the level, the density and the ballast.",
        )


def _wet_faces(regions: Regions, shapes: Field) -> tuple[Indices, Floats]:
    panels = regions.panels
    ranks, owners = np.unique(panels.ranks, return_inverse=True)
    corners = np.vstack(
        [block.connectivity[:, [0, 1, 2, block.type.corner_count - 1]] for block in panels.faces.blocks]
    )
    faces, mesh = corners[ranks], shapes.numbering.mesh
    weights = sparse.csr_array(
        (panels.areas / np.bincount(owners, panels.areas)[owners], (owners, np.arange(len(owners))))
    )
    a, b, c, d = np.moveaxis(mesh.coordinates[faces], 1, 0)
    is_backwards = np.vecdot(np.cross(c - a, d - b), weights @ (regions.senses[:, None] * panels.normals)) < 0
    is_triangle = faces[:, 2] == faces[:, 3]
    turned = np.where(is_triangle[:, None], faces[:, [0, 2, 1, 1]], faces[:, [0, 3, 2, 1]])
    nodal = shapes.at(np.arange(mesh.node_count), TRANSLATIONS).reshape(mesh.node_count, -1)
    means = weights @ panels.sampling(np.full((1, 3), 1 / 3)) @ nodal
    return np.where(is_backwards[:, None], turned, faces), np.moveaxis(means.reshape(len(faces), 3, -1), -1, 0)
