from dataclasses import replace

import numpy as np

from aster_lite.arrays import Indices
from aster_lite.fluid.fem.laplace import NoFixedPressure, PressureProblem
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, MeshNames, Output, Real, Ref, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one, excludes, needs
from aster_lite.language.study.state import Study
from aster_lite.model.cell_map import CellMap
from aster_lite.model.conduction import Flux, steady_state
from aster_lite.model.fields import Field
from aster_lite.model.loads.load import Load
from aster_lite.model.materials import Material
from aster_lite.model.model import MissingData, Model, Structure
from aster_lite.model.numbering import TEMPERATURE

from .._shared.places import CELLS, NAMED_NODES, SOME_NAMED_NODES, cells_of, members
from ..loads._imposed import imposed_values
from ..model.affe_modele import FAMILIES, require_plane
from ._added import QUANTITIES, SETTINGS, added_matrices, added_matrix, pressure_problem
from ._drive import DRIVE, SUPPORTS, added_force
from ._shapes import FIELDS, MODES, shape_rules, wall_shapes

OUTPUTS = {f"MATR_{option}": option for option in QUANTITIES}


@command(
    {
        "MAILLAGE": Ref("The mesh of the fluid.", "maillage", required=True),
        "GROUP_MA_FLUIDE": MeshNames("The cells of the fluid.", required=True),
        "GROUP_MA_INTERF": MeshNames("The cells of the wetted wall.", required=True),
        "MODELISATION": Choice("The kind of fluid model.", "PLAN AXIS 3D", required=True),
        "FLUIDE": Block(
            "A density. With several, each names its cells, wall cells included.",
            {"RHO": Real("The density.", required=True, at_least=0), **CELLS},
            required=True,
            many=True,
        ),
        "DDL_IMPO": Block(
            "Nodes where the pressure is zero, or where the potential of the flow is fixed.",
            {
                **NAMED_NODES,
                "PRES_FLUIDE": Real("Any value: the pressure is zero here."),
                "PRES_SORTIE": Real("The potential of the flow."),
            },
            [SOME_NAMED_NODES, at_least_one("PRES_FLUIDE", "PRES_SORTIE")],
            required=True,
            many=True,
        ),
        "ECOULEMENT": Block(
            "The steady flow, for damping and stiffness.",
            {
                "GROUP_MA_1": MeshNames("The inlet.", required=True),
                "VNOR_1": Real("The outward speed there: negative.", required=True),
                "GROUP_MA_2": MeshNames("The outlet.", required=True),
                "VNOR_2": Real("The outward speed there."),
                **unsupported("POTENTIEL", "Code_Aster never reads it: give it to CALC_MATR_AJOU"),
            },
        ),
        **MODES,
        "DEPL_IMPO": FIELDS,
        **{
            name: Output(f"A name for the added {QUANTITIES[option]}.", "matr_asse_gene_r")
            for name, option in OUTPUTS.items()
        },
        **SETTINGS,
        "FORC_AJOU": Block(
            "The force on the modes for a unit acceleration of the supports, as CALC_FORC_AJOU gives it.",
            {"VECTEUR": Output("A name for it.", "vect_asse_gene", required=True), **DRIVE},
            many=True,
        ),
        **SUPPORTS,
    },
    [
        *shape_rules("DEPL_IMPO"),
        at_least_one(*OUTPUTS, "FORC_AJOU"),
        exactly_one(*SUPPORTS, when="FORC_AJOU"),
        excludes("FORC_AJOU", "DEPL_IMPO"),
        needs("MATR_AMOR_AJOU", "ECOULEMENT"),
        needs("MATR_RIGI_AJOU", "ECOULEMENT"),
    ],
    solves=True,
    example="""
        MACRO_MATR_AJOU(
            MAILLAGE=mesh,
            GROUP_MA_FLUIDE='water',
            GROUP_MA_INTERF='wall',
            MODELISATION='3D',
            FLUIDE=_F(RHO=1000.0),
            DDL_IMPO=_F(GROUP_NO='top', PRES_FLUIDE=0.0),
            MODE_MECA=modes,
            NUME_DDL_GENE=amplitudes,
            MATR_MASS_AJOU=CO('added'),
        )
    """,
)
def macro_matr_ajou(given: Keywords, study: Study) -> None:
    """Compute added matrices from a mesh and a density, without building the fluid's models by hand."""
    mesh = given["MAILLAGE"]
    volume, interface = (
        members(given, mesh, "GROUP_MA_FLUIDE"),
        np.unique(members(given, mesh, "GROUP_MA_INTERF")),
    )
    fluid = _fluid(given, np.concatenate([volume, interface]))
    _require_faces(given, "GROUP_MA_INTERF", fluid, interface)
    shapes = wall_shapes(given, fluid, interface, "DEPL_IMPO")
    try:
        problem = _pressure_problem(given, study, fluid)
        potential = _steady_flow(given, volume) if "ECOULEMENT" in given else None
        for part in given["DDL_IMPO"]:
            part.ignore("PRES_SORTIE", *NAMED_NODES)
        matrices = added_matrices(given, problem, shapes, potential)
        for keyword, option in OUTPUTS.items():
            if keyword in given:
                study.publish(given, keyword, added_matrix(given, matrices, option, shapes))
        for drive in given["FORC_AJOU"]:
            study.publish(drive, "VECTEUR", added_force(given, drive, shapes, matrices))
    except NoFixedPressure as error:
        raise given.error("DDL_IMPO", error.message, f"{error.remedy}, with PRES_FLUIDE") from None
    except MissingData as error:
        raise given.error("FLUIDE", error.message, "name them in the GROUP_MA of a FLUIDE") from None


def _fluid(given: Keywords, cells: Indices) -> Structure:
    mesh = given["MAILLAGE"]
    model = Model.assign(mesh, [(cells, FAMILIES["THERMIQUE"][given["MODELISATION"]])])
    if not len(model.cells()):
        message = f"no cell of the fluid suits MODELISATION='{given['MODELISATION']}'"
        raise given.error("GROUP_MA_FLUIDE", message, "name the cells that fill the fluid")
    for block in mesh.blocks_of(cells[~model.families.covers(cells)]):
        if block.type.dimension >= model.dimension:
            message = f"no element fits the {block.type.name} of {mesh.describe_cells(block.cells)}"
            raise given.error("GROUP_MA_FLUIDE", message, "check MODELISATION, or mesh them with other cells")
    require_plane(given, "MODELISATION", model)
    everywhere = np.arange(mesh.cell_count)
    materials = [(everywhere, Material(conductivity=1.0))]
    for part in given["FLUIDE"]:
        own = cells_of(part, mesh)
        if len(given["FLUIDE"]) == 1:
            own = everywhere  # as in Code_Aster, a lone fluid fills the model whatever its cells
        elif not len(own):
            raise part.error("GROUP_MA", "this keyword is missing", "with several fluids, name the cells of each")
        materials.append((own, Material(conductivity=1.0, fluid_density=part["RHO"])))
    return Structure.of(model, CellMap.assign(mesh.cell_count, materials))


def _pressure_problem(given: Keywords, study: Study, fluid: Structure) -> PressureProblem:
    """That of the last call, already factorised, if it had the same fluid."""
    load = _fixed(given, fluid.model, "PRES_FLUIDE")
    problem = pressure_problem(fluid, load, "PRES_FLUIDE")
    cells = tuple(given[keyword] for keyword in ("MAILLAGE", "MODELISATION", "GROUP_MA_FLUIDE", "GROUP_MA_INTERF"))
    densities = tuple(tuple(part.items.items()) for part in given["FLUIDE"])
    return study.keep((cells, densities, load.constraints.fixed.tobytes()), lambda: problem)


def _require_faces(given: Keywords, keyword: str, fluid: Structure, cells: Indices) -> None:
    if len(others := np.setdiff1d(cells, fluid.model.cells(boundary=True))):
        message = f"{fluid.mesh.describe_cells(others)} cannot bound the fluid"
        raise given.error(keyword, message, "name faces in 3D, and segments in PLAN or AXIS")


def _fixed(given: Keywords, model: Model, keyword: str) -> Load:
    parts = [(part, {TEMPERATURE: part[keyword]}) for part in given["DDL_IMPO"] if keyword in part]
    if not parts:
        raise given.error("DDL_IMPO", f"no DDL_IMPO gives {keyword}", f"add _F(GROUP_NO=..., {keyword}=0.0)")
    return Load(model, imposed_values(model.numbering, parts))


def _steady_flow(given: Keywords, volume: Indices) -> Field:
    mesh, flow = given["MAILLAGE"], given["ECOULEMENT"]
    ends = {end: members(flow, mesh, f"GROUP_MA_{end}") for end in (1, 2)}
    fluid = _fluid(given, np.concatenate([volume, *ends.values()]))
    for end, cells in ends.items():
        _require_faces(flow, f"GROUP_MA_{end}", fluid, cells)
    speeds = [(cells, flow.get(f"VNOR_{end}", 0.0)) for end, cells in ends.items()]
    load = replace(_fixed(given, fluid.model, "PRES_SORTIE"), actions=(Flux(CellMap.assign(mesh.cell_count, speeds)),))
    with given.blame("ECOULEMENT"):
        return steady_state(fluid, [load])
