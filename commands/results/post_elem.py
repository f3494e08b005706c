from collections.abc import Iterator
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices
from aster_lite.journal import departure, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.mesh_names import find_in_mesh
from aster_lite.language.keywords.rules import at_least_one, at_most_one, exactly_one
from aster_lite.language.study.state import Study
from aster_lite.mesh import Mesh
from aster_lite.mesh.vectors import padded
from aster_lite.model.departures import announce_inertia
from aster_lite.model.fields import Field
from aster_lite.model.inertia import Inertia, inertia
from aster_lite.model.model import Structure
from aster_lite.output.listings import table_listing
from aster_lite.results.postprocessing import energy
from aster_lite.results.result import Result
from aster_lite.results.states import State
from aster_lite.results.tables import Table

from .._shared.agreement import same_mesh
from .._shared.places import CELLS, SOME_CELLS
from .._shared.results import PHYSICAL_RESULTS
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, step_columns, steps_of
from .._shared.structure import OPTIONAL_STRUCTURE, explaining_gaps, structure_for, structure_of
from ._fields import as_one_step


@command(
    {
        **OPTIONAL_STRUCTURE,
        "RESULTAT": Ref("For energies: a result.", PHYSICAL_RESULTS),
        **STEPS,
        "CHAM_GD": Ref("A lone field: a displacement or, for ENER_CIN without FREQ, a velocity.", "cham_no"),
        "ENER_POT": Block(
            "Strain energy: a row for each group and step. AXIS counts one radian.", CELLS, [SOME_CELLS], many=True
        ),
        "ENER_CIN": Block(
            "The kinetic energy of the structure, at its peak in a harmonic motion.",
            {**CELLS, "OPTION": Choice("Consistent or lumped mass.", "MASS_MECA MASS_MECA_DIAG", default="MASS_MECA")},
            [SOME_CELLS],
            many=True,
        ),
        "MASS_INER": Block(
            "Mass, centre and inertia: a row for each group. AXIS counts the whole turn.",
            {**CELLS, "ORIG_INER": Real("Also give the inertia about this point.", sizes=(2, 3))},
            [SOME_CELLS],
            many=True,
        ),
        "GEOMETRIE": Choice("The shape to measure.", "INITIALE", refused="DEFORMEE", harmless=True),
        "MODE_FOURIER": Harmless("No supported element depends on it."),
        **unsupported("ENER_ELAS ENER_TOTALE INTEGRALE MINMAX NORME CARA_GEOM CARA_POUTRE"),
    },
    [
        exactly_one("MASS_INER", "ENER_POT", "ENER_CIN"),
        at_least_one("MODELE", "RESULTAT"),
        at_most_one("RESULTAT", "CHAM_GD"),
        ONE_WAY_TO_STEPS,
    ],
    returns="table",
    example="masses = POST_ELEM(MODELE=model, CHAM_MATER=materials, MASS_INER=_F(TOUT='OUI'))",
)
def post_elem(given: Keywords, study: Study) -> Table:
    """Integrate quantities over the elements of a model."""
    structure = structure_for(given, given["RESULTAT"]) if "RESULTAT" in given else structure_of(given)
    return _masses(given, structure, study) if "MASS_INER" in given else _energies(given, structure, study)


def _energies(given: Keywords, structure: Structure, study: Study) -> Table:
    """POUR_CENT is the share of the whole model's."""
    (result, labels), keyword = _motion(given), given.which("ENER_POT", "ENER_CIN")
    totals = []
    for part in given[keyword]:
        lumped = part.get("OPTION", "") == "MASS_MECA_DIAG"
        quantity = "stiffness" if keyword == "ENER_POT" else "lumped mass" if lumped else "mass"
        with given.blame(keyword), explaining_gaps(given):
            found = energy(State(result, structure), quantity)
        by_cell = np.zeros((structure.mesh.cell_count, len(result)))
        for values in found.parts if found else ():
            by_cell[values.block.cells] = values.values[:, 0, 0]
        places = _places(part, structure.mesh, study)
        totals += [(place, by_cell[cells].sum(axis=0), by_cell.sum(axis=0)) for place, cells in places]
    named = np.concatenate([cells for part in given[keyword] for _, cells in _places(part, structure.mesh, study)])
    if np.delete(by_cell, named, axis=0).sum() > 1e-9 * by_cell.sum():
        departure("ENERGY_SHARE")
    if keyword == "ENER_CIN" and result.fluid_terms:
        note("This kinetic energy leaves out that of the fluid.")
    return Table.from_rows(
        label | place | {"TOTALE": own[step], "POUR_CENT": 100 * own[step] / whole[step] if whole[step] else 0.0}
        for step, label in enumerate(labels)
        for place, own, whole in totals
    )


def _motion(given: Keywords) -> tuple[Result, list[dict[str, Any]]]:
    """The steps picked, and the columns that name them."""
    if "CHAM_GD" in given:
        same_mesh(given, "MODELE", "CHAM_GD")
        name, motion = "displacement" if "ENER_POT" in given else "velocity", as_one_step(given["CHAM_GD"])
        if "ENER_CIN" in given and "FREQ" in given:
            if len(given["FREQ"]) > 1:
                raise given.error("FREQ", f"found {len(given['FREQ'])} values", "give a lone field one frequency")
            motion = motion.mapped(lambda values: 2 * np.pi * given["FREQ"][0] * values)
        assert isinstance(motion, Field)
        return Result(orders=np.ones(1, dtype=int), parameters={}, fields={name: motion}), [{}]
    result = given.require("RESULTAT", "an energy")
    steps = steps_of(given, result)
    return result.take(steps), step_columns(result, steps)


def _masses(given: Keywords, structure: Structure, study: Study) -> Table:
    rows = []
    for part in given["MASS_INER"]:
        for place, cells in _places(part, structure.mesh, study):
            with explaining_gaps(given):
                rows.append(place | _inertia_columns(inertia(structure, cells), part["ORIG_INER"]))
            for elements in structure.elements(cells):
                announce_inertia(elements)
    table = Table.from_rows(rows)
    note(table_listing(Table(("LIEU", "MASSE", "CDG_X", "CDG_Y", "CDG_Z"), table.rows)))
    return table


def _places(given: Keywords, mesh: Mesh, study: Study) -> Iterator[tuple[dict[str, Any], Indices]]:
    if "TOUT" in given:
        yield {"LIEU": study.store.name_of(mesh), "ENTITE": "TOUT"}, np.arange(mesh.cell_count)
    for keyword, what in (("GROUP_MA", "cell group"), ("MAILLE", "cell")):
        for name in given[keyword]:
            with given.blame(keyword):
                cells = find_in_mesh(mesh, what, [name])
            yield {"LIEU": name, "ENTITE": keyword}, cells


def _inertia_columns(body: Inertia, origin: tuple[float, ...]) -> dict[str, Any]:
    columns = {"MASSE": body.mass, **dict(zip(("CDG_X", "CDG_Y", "CDG_Z"), body.centre, strict=True))}
    columns |= _tensor_columns(body, body.centre, "G")
    principal = np.linalg.eigvalsh(body.tensor_about(body.centre))
    columns |= dict(zip(("IX_PRIN_G", "IY_PRIN_G", "IZ_PRIN_G"), principal, strict=True))
    if origin:
        point = padded(origin)
        columns |= dict(zip(("X_P", "Y_P", "Z_P"), point, strict=True)) | _tensor_columns(body, point, "P")
    return columns


def _tensor_columns(body: Inertia, point: Floats, suffix: str) -> dict[str, Any]:
    """Moments about the axes, then the products of inertia, which are the integrals of +xy, +xz and +yz."""
    values = [*body.tensor_about(point).diagonal(), *body.moments_about(point)[np.triu_indices(3, 1)]]
    return {f"I{axes}_{suffix}": value for axes, value in zip(("X", "Y", "Z", "XY", "XZ", "YZ"), values, strict=True)}
