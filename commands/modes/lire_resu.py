from dataclasses import replace

import numpy as np

from aster_lite.dynamics.system import DynamicSystem
from aster_lite.exchange.imported_modes import NASTRAN_RESULTS, ImportedModes, import_modes, result_format
from aster_lite.exchange.model_file import ModelFile
from aster_lite.exchange.own_model import on_numbering, with_matrices
from aster_lite.journal import note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, Text, Unit, Unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, exactly_one, excludes, together
from aster_lite.language.study.state import Study
from aster_lite.mesh.formats.source import Source
from aster_lite.output.listings import mode_listing
from aster_lite.results.result import Result

from .._shared.agreement import places, same_mesh, same_supports, same_unknowns
from .._shared.steps import STEPS, steps_of
from .._shared.structure import OPTIONAL_STRUCTURE, structure_of
from ..matrices._roles import check_roles
from ._field_results import HISTORIES, NODAL_FIELDS, field_history

FORMATS = {
    "calculix": "CALCULIX",
    "punch": "NASTRAN",
    "op2": "NASTRAN",
    "ideas": "IDEAS",
    "med": "MED",
    "numpy": "NUMPY",
}
OTHER_RESULTS = "EVOL_NOLI EVOL_CHAR EVOL_VARC DYNA_HARMO MODE_MECA_C MODE_EMPI"
FIELD = Choice("The field that holds the shapes.", "DEPL", harmless=True)


@command(
    {
        "TYPE_RESU": Choice(
            "What the file holds. Results other than modes are read from MED files.",
            " ".join(["MODE_MECA", *HISTORIES]),
            refused=OTHER_RESULTS,
            default="MODE_MECA",
        ),
        "FORMAT": Choice(
            "By default the content of the file tells. NASTRAN is a punch or an OP2 file, and IDEAS a universal one.",
            "CALCULIX NASTRAN IDEAS MED NUMPY",
            refused="IDEAS_DS58 ENSIGHT",
        ),
        "UNITE": Unit("The unit of the file. By default, 81 with FORMAT='MED' and 19 otherwise."),
        "UNITE_MAILLAGE": Unit(
            "The unit of the other program's model, for results that lack their mesh or their frames.", default=20
        ),
        "MAILLAGE": Ref("The mesh to put the modes on. Its nodes are matched by number and by position.", "maillage"),
        **OPTIONAL_STRUCTURE,
        "NUME_DDL": Ref("The unknowns to put the modes on, so that matrices can be projected on them.", "nume_ddl"),
        "MATR_RIGI": Ref("The stiffness of the same structure, modelled here.", "matr_asse_depl_r"),
        "MATR_MASS": Ref(
            "The mass of the structure, which gives the modal masses and participation factors.", "matr_asse_depl_r"
        ),
        "MASS_GENE": Real(
            "The modal masses, in place of the file's: one for each of its modes, or one for all.", above=0, many=True
        ),
        "NOM_CHAM": FIELD,
        "FORMAT_MED": Block(
            "A field of a MED file. Modes take by default its one displacement.",
            {
                "NOM_CHAM": Choice("The field that it becomes.", " ".join(NODAL_FIELDS)),
                "NOM_CHAM_MED": Text("Its name in the file."),
                "NOM_RESU": Text("The name of the result that IMPR_RESU wrote."),
                "NOM_CMP_MED": Text("Except for modes: the components to read. By default all.", many=True),
                "NOM_CMP": Text("The names that they get.", many=True),
            },
            [exactly_one("NOM_CHAM_MED", "NOM_RESU"), together("NOM_CMP", "NOM_CMP_MED")],
            many=True,
        ),
        "FORMAT_IDEAS": Unsupported(
            "leave it out: the modes of datasets 55 and 2414 are read in their standard layout"
        ),
        **STEPS,
    },
    [at_least_one("MAILLAGE", "MODELE"), together("MATR_RIGI", "MATR_MASS"), excludes("MATR_MASS", "MASS_GENE")],
    returns=lambda given: given["TYPE_RESU"].lower(),
    example="dry = LIRE_RESU(TYPE_RESU='MODE_MECA', UNITE=21, MAILLAGE=mesh)",
)
def lire_resu(given: Keywords, study: Study) -> Result:
    """Read the modes that another program has computed, or that a test has measured; or fields against time."""
    same_mesh(given, "MAILLAGE", *OPTIONAL_STRUCTURE, "NUME_DDL", "MATR_RIGI")
    same_supports(places(given, "MATR_RIGI", "MATR_MASS"))
    same_unknowns(places(given, "NUME_DDL", "MATR_RIGI"))
    check_roles(given, "MATR_RIGI", "MATR_MASS")
    mesh = given["MAILLAGE"] if "MAILLAGE" in given else given["MODELE"].mesh
    if given["TYPE_RESU"] in HISTORIES:
        return field_history(given, study, mesh)
    imported = _read(given, study)
    if "MASS_GENE" in given:
        with given.blame("MASS_GENE"):
            imported = imported.with_masses(np.array(given["MASS_GENE"]))
    if "MATR_MASS" in given:
        imported = imported.with_masses(np.ones(1), "computed with MATR_MASS")
    with given.blame("UNITE"):
        modes = imported.modes(mesh)
    note(imported.summary)
    modes = modes.take(steps_of(given, modes))
    if "MATR_RIGI" in given:
        with given.blame("MATR_RIGI"):
            modes = with_matrices(modes, DynamicSystem(given["MATR_RIGI"], given["MATR_MASS"]))
    elif "NUME_DDL" in given:
        with given.blame("NUME_DDL"):
            modes = on_numbering(modes, given["NUME_DDL"])
    if given.which("CHAM_MATER", "CARA_ELEM"):
        given.require("MODELE", "its materials or properties")
        structure = structure_of(given)
        with given.blame("MODELE"):
            modes = modes if given.which("MATR_RIGI", "NUME_DDL") else on_numbering(modes, structure.model.numbering)
        modes = replace(modes, structure=structure)
    note(mode_listing(modes))
    return modes


def _read(given: Keywords, study: Study) -> ImportedModes:
    units, folders = study.units, (study.units.study_folder,)
    with given.blame("UNITE"):
        source = Source.open(units.source(given.get("UNITE", 81 if given["FORMAT"] == "MED" else 19)), folders)
    format = result_format(source)
    if format and given.get("FORMAT", FORMATS[format]) != FORMATS[format]:
        raise given.error("FORMAT", f"{source.path.name} is in the format {FORMATS[format]}", "leave FORMAT out")
    name = None
    for med in given["FORMAT_MED"]:
        if name or med.get("NOM_CHAM", "DEPL") != "DEPL":
            raise med.error("NOM_CHAM", "modes are read from one field, DEPL", "derive the others with CALC_CHAMP")
        name = med["NOM_CHAM_MED"] or med["NOM_RESU"].ljust(8, "_") + "DEPL"

    def model() -> ModelFile:
        with given.blame("UNITE_MAILLAGE"):
            return ModelFile.open(units.source(given["UNITE_MAILLAGE"], mesh=True), folders)

    with given.blame("UNITE"):
        if format in NASTRAN_RESULTS or "UNITE_MAILLAGE" in given:
            return import_modes(source, model(), name)
        imported = import_modes(source, field=name)
        return import_modes(source, model(), name) if imported.table.are_local else imported
