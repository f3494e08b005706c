from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices, Values
from aster_lite.dynamics.seismic.peaks import SpectralPeaks
from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, Text, Yes, YesNo, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_most_one, exactly_one, needs
from aster_lite.language.study.state import Study
from aster_lite.mesh.matching import distinct
from aster_lite.mesh.vectors import padded
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.model.numbering import ROTATIONS, TRANSLATIONS
from aster_lite.results.tables import Table

from .._shared.complex_parts import PARTS
from .._shared.field_names import StoredField
from .._shared.places import NAMED_CELLS, NAMED_NODES, NODES, cells_of, members
from .._shared.results import PHYSICAL_RESULTS, field_at
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, step_columns, steps_holding
from ._fields import as_one_step, at_nodes, components_of

Row = dict[str, Any]


@command(
    {
        "ACTION": Block(
            "Rows to add to the table, for each step.",
            {
                "INTITULE": Text("A label for them.", default=""),
                "OPERATION": Choice(
                    "The value at each node, or their sum with RESULTANTE; the extremes; or the plain mean.",
                    "EXTRACTION EXTREMA MOYENNE_ARITH",
                    refused="MOYENNE",
                    required=True,
                    many=True,
                ),
                "RESULTAT": Ref("A result.", PHYSICAL_RESULTS),
                "NOM_CHAM": StoredField("The field of RESULTAT to read."),
                **STEPS,
                "CHAM_GD": Ref("A field to read, in place of RESULTAT.", "cham_no cham_elem"),
                **NODES,
                "NOM_CMP": Text("The components.", many=True),
                "TOUT_CMP": Yes("Take every component. This is the default.", harmless=True),
                "RESULTANTE": Text("The components to sum over the nodes.", many=True),
                "MOMENT": Choice("Also sum their moments, and these couples.", " ".join(ROTATIONS), many=True),
                "POINT": Real("The point that moments are about.", sizes=(2, 3)),
                "FORMAT_C": Choice(
                    "Which part of complex values.", "MODULE REEL IMAG", default="MODULE", harmless=True
                ),
                "MOYE_NOEUD": YesNo("Take the mean of the cells at a node, or give a row to each.", default="OUI"),
                "REPERE": Choice("The axes.", "GLOBAL", refused="LOCAL POLAIRE UTILISATEUR CYLINDRIQUE", harmless=True),
                **unsupported("INVARIANT ELEM_PRINCIPAUX", "compute SIEQ or EPEQ with CALC_CHAMP"),
                **unsupported("TRAC_DIR TRAC_NOR ANGL_NAUT AXE_Z ORIGINE VECT_Y DIRECTION"),
            },
            [
                exactly_one("RESULTAT", "CHAM_GD"),
                needs("RESULTAT", "NOM_CHAM"),
                needs("MOMENT", "RESULTANTE", "POINT"),
                at_most_one("NOM_CMP", "TOUT_CMP", "RESULTANTE"),
                ONE_WAY_TO_STEPS,
            ],
            required=True,
            many=True,
        ),
    },
    returns="table",
    example="""
        shear = POST_RELEVE_T(
            ACTION=_F(OPERATION='EXTRACTION', RESULTAT=static, NOM_CHAM='REAC_NODA', GROUP_NO='base', RESULTANTE='DX'),
        )
    """,
)
def post_releve_t(given: Keywords, study: Study) -> Table:
    """Tabulate a field at some nodes, or its resultant, or its extremes."""
    rows: list[Row] = []
    for action in given["ACTION"]:
        source, labels = _source(action)
        for operation in action["OPERATION"]:
            compute = _resultant if operation == "EXTRACTION" and "RESULTANTE" in action else OPERATIONS[operation]
            for label, found in zip(labels, compute(action, source), strict=True):
                rows += [{"INTITULE": action["INTITULE"] or None, **label, **row} for row in found]
    return Table.from_rows(rows)


def _source(given: Keywords) -> tuple[Field | CellField, list[Row]]:
    """The field, with a last axis of steps, and the columns that name each step."""
    if "CHAM_GD" in given:
        return as_one_step(given["CHAM_GD"]), [{"CHAM_GD": given.concept("CHAM_GD").nom}]
    result, name = given["RESULTAT"], given["NOM_CHAM"]
    steps, names = steps_holding(given, result, name), {"RESU": given.concept("RESULTAT").nom, "NOM_CHAM": name}
    with given.blame("NOM_CHAM"):
        return field_at(result, name, steps), [names | columns for columns in step_columns(result, steps)]


def _real(given: Keywords, values: Values) -> Floats:
    """NaN, which marks a missing component, stays."""
    return np.where(np.isnan(values), np.nan, PARTS[given["FORMAT_C"]](values)) if np.iscomplexobj(values) else values


def _nodes(given: Keywords, source: Field, names: Sequence[str]) -> Indices:
    """In the order written. Those that are named must have one of the components."""
    mesh = source.numbering.mesh
    nodes = np.concatenate([members(given, mesh, *NAMED_NODES), mesh.nodes_of(members(given, mesh, *NAMED_CELLS))])
    everywhere = "TOUT" in given or not len(nodes)
    nodes = np.arange(mesh.node_count) if everywhere else distinct(nodes)
    present = (source.numbering.unknowns(nodes, names) >= 0).any(axis=1)
    if not (everywhere or present.all()):
        message = f"the field has no {listing(names)} at {mesh.describe_nodes(nodes[~present])}"
        raise given.error(given.which(*NODES), message, "name nodes on which it is computed")
    return nodes[present]


def _samples(
    given: Keywords, source: Field | CellField, names: Sequence[str], by_cell: bool
) -> tuple[dict[str, Any], Floats]:
    """Columns that name some places, and the real values there: (places, components, steps)."""
    if isinstance(source, Field) or not by_cell:
        if isinstance(source, CellField) and source.where != "nodes":
            raise given.error("NOM_CHAM", "this field has no values at nodes", "take its _ELNO or _NOEU form")
        nodal = at_nodes(source)
        nodes, mesh = _nodes(given, nodal, names), nodal.numbering.mesh
        return {"node": nodes, "NOEUD": mesh.node_names.array[nodes]}, _real(given, nodal.at(nodes, names, np.nan))
    mesh, pieces = source.mesh, []
    for part in source.parts:
        count, points = part.values.shape[:2]
        cells = np.repeat(part.block.cells, points)
        spots = part.block.connectivity.ravel() if source.where == "nodes" else np.tile(np.arange(points), count)
        kept = np.isin(cells, cells_of(given, mesh)) if given.which(*NAMED_CELLS) else np.ones(len(cells), dtype=bool)
        if source.where == "nodes" and given.which(*NAMED_NODES):
            kept &= np.isin(spots, members(given, mesh, *NAMED_NODES))
        pieces.append((cells[kept], spots[kept], part.picked(names).reshape(len(cells), len(names), -1)[kept]))
    cells, spots, values = map(np.concatenate, zip(*pieces, strict=True))
    given.ignore("TOUT")
    if np.isnan(values).all():
        raise given.error("", f"the field has no {listing(names)} there", "name places on which it is computed")
    places = {"node": spots, "NOEUD": mesh.node_names.array[spots]} if source.where == "nodes" else {"POINT": spots + 1}
    return {"MAILLE": mesh.cell_names.array[cells], **places}, _real(given, values)


def _extraction(given: Keywords, source: Field | CellField) -> Iterator[list[Row]]:
    names = components_of(given, "NOM_CMP", source)
    places, values = _samples(given, source, names, by_cell=not given["MOYE_NOEUD"])
    if "node" in places and source.mesh:
        points = source.mesh.coordinates[places.pop("node")]
        places["ABSC_CURV"] = np.append(0.0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum())
        places |= dict(zip(("COOR_X", "COOR_Y", "COOR_Z"), points.T, strict=True))
    for step in np.where(np.isnan(values), None, values).T:  # type: ignore[call-overload]
        yield list(Table.from_columns(places | dict(zip(names, step, strict=True))).rows)


def _resultant(given: Keywords, source: Field | CellField) -> Iterator[list[Row]]:
    if not isinstance(source, Field):
        raise given.error("RESULTANTE", "this is a field of cells", "sum a nodal field, such as REAC_NODA")
    names: Sequence[str] = components_of(given, "RESULTANTE", source)
    nodes = _nodes(given, source, names)
    if isinstance(given["RESULTAT"], SpectralPeaks) and len(nodes) > 1:
        alarm(
            "PEAKS_SUMMED",
            "Peaks have no sign and do not come together, so their sum is not the peak of the resultant. "
            "COMB_SISM_MODAL reports that one.",
        )
    if "MOMENT" not in given:
        sums = source.at(nodes, names).sum(axis=0)
    else:
        if not set(names) <= set(TRANSLATIONS):
            raise given.error("RESULTANTE", f"found {listing(names)}", "with MOMENT, give DX, DY and DZ")
        if left_out := set(source.components) & set(TRANSLATIONS) - set(names):
            note(f"These moments leave out the forces along {listing(sorted(left_out))}.")
        forces = source.at(nodes, [name if name in names else "" for name in TRANSLATIONS])
        couples = source.at(nodes, [name if name in given["MOMENT"] else "" for name in ROTATIONS])
        arms = source.numbering.mesh.coordinates[nodes] - padded(given["POINT"])
        moments = couples + np.cross(arms[:, :, None], forces, axis=1)
        sums = np.concatenate([forces[:, [TRANSLATIONS.index(name) for name in names]], moments], axis=1).sum(axis=0)
        names = [*(f"RESULT_{name[1]}" for name in names), "MOMENT_X", "MOMENT_Y", "MOMENT_Z"]
    return ([dict(zip(names, step, strict=True))] for step in _real(given, sums).T)


def _extrema(given: Keywords, source: Field | CellField) -> Iterator[list[Row]]:
    """Over all the components together. A field of cells is not averaged."""
    names = components_of(given, "NOM_CMP", source)
    places, values = _samples(given, source, names, by_cell=True)
    places.pop("node", None)
    for step in np.moveaxis(values, -1, 0):
        rows, sizes = [], np.abs(step)
        for word, among, pick in (
            ("MAX", step, np.nanargmax),
            ("MIN", step, np.nanargmin),
            ("MAXI_ABS", sizes, np.nanargmax),
            ("MINI_ABS", sizes, np.nanargmin),
        ):
            place, rank = divmod(int(pick(among)), len(names))
            where = {column: cells[place] for column, cells in places.items()}
            rows.append({"EXTREMA": word, **where, "CMP": names[rank], "VALE": among[place, rank]})
        yield rows


def _mean(given: Keywords, source: Field | CellField) -> Iterator[list[Row]]:
    names = components_of(given, "NOM_CMP", source)
    _, values = _samples(given, source, names, by_cell=True)
    for step in values.T:
        present = [(name, own) for name, own in zip(names, step, strict=True) if not np.isnan(own).all()]
        yield [{"CMP": name, "MOYENNE": np.nanmean(own)} for name, own in present]


OPERATIONS: dict[str, Callable[[Keywords, Field | CellField], Iterator[list[Row]]]] = {
    "EXTRACTION": _extraction,
    "EXTREMA": _extrema,
    "MOYENNE_ARITH": _mean,
}
