from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from aster_lite.errors import listing
from aster_lite.journal import alarm, note
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Harmless, Ref, Text, Unit, YesNo, harmless
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import at_least_one, at_most_one
from aster_lite.language.study.state import Study
from aster_lite.language.study.units import MESSAGE_UNIT, RESULT_UNIT
from aster_lite.mesh import Mesh
from aster_lite.model.cell_fields import CellField
from aster_lite.model.fields import Field
from aster_lite.model.numbering import WAVE_HEIGHT
from aster_lite.output.listings import mesh_listing
from aster_lite.output.result_files import ResultFile, Series
from aster_lite.results.result import Result

from .._shared.complex_parts import PARTS
from .._shared.field_names import StoredField
from .._shared.results import FIELDS, PHYSICAL_RESULTS, field, field_names
from .._shared.steps import ONE_WAY_TO_STEPS, STEPS, steps_holding, steps_of
from ._fields import as_one_step, components_of, for_viewer
from ._listing import LISTING, field_listing, parameter_listing, step_title

FILES = {"MED": (80, ".rmed"), "VTU": (81, ".vtu"), "XDMF": (82, ".xdmf"), "GMSH": (37, ".pos"), "ASTER": (26, ".ast")}
"""The usual unit and the suffix of each format."""

SOURCES = ("MAILLAGE", "CHAM_GD", "RESULTAT")


@command(
    {
        "FORMAT": Choice(
            "MED for Salome, VTU or XDMF for ParaView, GMSH, a text listing, or ASTER for a mesh alone.",
            f"{' '.join(FILES)} RESULTAT",
            refused="IDEAS CASTEM ENSIGHT",
            default="MED",
        ),
        "UNITE": Unit(
            "The unit of the file. By default 80 for MED, 81 for VTU, 82 for XDMF, 37 for GMSH, 26 for ASTER and 8 "
            "for text."
        ),
        "RESU": Block(
            "What to write. Its mesh is written too.",
            {
                "MAILLAGE": Ref("A mesh.", "maillage squelette"),
                "CHAM_GD": Ref("A field.", "cham_no cham_elem"),
                "RESULTAT": Ref(
                    "A result. Of generalised modes, a listing gives the parameters.", f"{PHYSICAL_RESULTS} mode_gene"
                ),
                "NOM_CHAM": StoredField("The fields of RESULTAT to write.", many=True),
                "TOUT_CHAM": YesNo("Without NOM_CHAM: all of them, or none.", default="OUI", harmless=True),
                **STEPS,
                "NOM_CMP": Text("The components. By default all.", many=True),
                "PARTIE": Choice(
                    "Which part of complex values. By default the real and the imaginary.", " ".join(PARTS)
                ),
                "NOM_CHAM_MED": Text("A name for each field in the file.", many=True),
                "NOM_RESU_MED": Text("The start of the name of each field in the file."),
                **LISTING,
                **harmless("TOUT TOUT_CMP INFO_MAILLAGE IMPR_NOM_VARI CARA_ELEM TYPE_CHAM", "No effect."),
            },
            [at_least_one(*SOURCES), at_most_one("CHAM_GD", "RESULTAT"), ONE_WAY_TO_STEPS],
            many=True,
        ),
        "CONCEPT": Harmless("Materials, properties or loads, to look at. They are not written, and an alarm says so."),
        **harmless("MODELE PROC0 VERSION VERSION_MED FICHIER_UNIQUE", "A MED file is always one, of version 3.3."),
    },
    [at_least_one("RESU", "CONCEPT")],
    solves=True,
    example="IMPR_RESU(FORMAT='MED', UNITE=80, RESU=_F(RESULTAT=modes))",
)
def impr_resu(given: Keywords, study: Study) -> None:
    """Write meshes and fields to a file. Successive calls on one unit add to it."""
    if "CONCEPT" in given:
        alarm("OUTPUT_SKIPPED", "aster-lite cannot write the CONCEPT of IMPR_RESU, and the run goes on without it.")
    if "RESU" not in given:
        given.ignore("FORMAT", "UNITE")
        return
    for part in given["RESU"]:
        is_generalised = "RESULTAT" in part and part.concept("RESULTAT").kind == "mode_gene"
        if is_generalised and (given["FORMAT"] != "RESULTAT" or _chosen(part)):
            remedy = "list their parameters with TOUT_CHAM='NON', use IMPR_GENE, or restore them with REST_GENE_PHYS"
            raise part.error("RESULTAT", "generalised modes have no field on a mesh", remedy)
    if given["FORMAT"] == "RESULTAT":
        for part in given["RESU"]:
            study.write(given.get("UNITE", RESULT_UNIT), "".join(_listing(part)))
        return
    usual, suffix = FILES[given["FORMAT"]]
    unit, format = given.get("UNITE", usual), given["FORMAT"].lower()
    if unit in (MESSAGE_UNIT, RESULT_UNIT):
        note(f"Unit {unit} holds a listing, so this goes to unit {usual}.")
        unit = usual
    content = study.units.held.setdefault(unit, ResultFile(format))
    if not isinstance(content, ResultFile) or content.format != format or study.units.holds_text(unit):
        raise given.error("UNITE", f"unit {unit} already holds something in another format", "choose another unit")
    for part in given["RESU"]:
        for keyword in filter(part.__contains__, SOURCES):
            mesh: Mesh = getattr(part[keyword], "mesh", part[keyword])
            name = study.store.name_of(mesh) or "MESH"
            if format == "med" or tuple(part["NOM_CHAM"]) != ("VAGUE",):
                with part.blame(keyword):
                    content.hold(name, mesh)
        for series in _series(part, name, format):
            if series.source.mesh is content.meshes.get(name) or series.components != (WAVE_HEIGHT,):
                content.add(series)
            else:
                _add_wave(part, content, series)
    if format == "aster" and content.series:
        raise given.error("FORMAT", "this format holds a mesh and no field", "use 'MED'")
    content.write(path := study.units.target(unit, suffix, usual=unit == usual))
    note(f"{path} holds {listing([*content.meshes, *dict.fromkeys(series.name for series in content.series)], 20)}.")


def _add_wave(given: Keywords, content: ResultFile, series: Series) -> None:
    """VAGUE lies on a mesh of the free surfaces, and only MED holds several meshes."""
    name = f"{given.concept(given.which(*reversed(SOURCES))).nom}_SURFACE"
    if content.format != "med" and set(content.meshes) - {name} and "NOM_CHAM" not in given:
        note("VAGUE lies on the free surface, and is left out. Write it to a unit of its own, with NOM_CHAM='VAGUE'.")
        return
    assert series.source.mesh
    content.hold(name, series.source.mesh)
    content.add(replace(series, mesh=name))


def _chosen(given: Keywords) -> dict[str, tuple[Result | None, Field | CellField]]:
    """Each field with a last axis of steps, and those steps. Unless named, a field may lack some that are picked."""
    if "CHAM_GD" in given:
        return {given.concept("CHAM_GD").nom: (None, as_one_step(given["CHAM_GD"]))}
    if "RESULTAT" not in given:
        return {}
    whole, chosen = given["RESULTAT"], {}
    picked = whole.take(steps_of(given, whole))
    for name in given.get("NOM_CHAM", field_names(picked) if given["TOUT_CHAM"] else ()):
        if "NOM_CHAM" in given:
            result = whole.take(steps_holding(given, whole, name)) if FIELDS.get(name) in whole.partial else picked
        else:
            result = picked.take(picked.steps_with(FIELDS[name])) if FIELDS[name] in picked.partial else picked
        with given.blame("NOM_CHAM"):
            chosen[name] = result, field(result, name)
    return chosen


def _listing(given: Keywords) -> Iterator[str]:
    fields = _chosen(given)
    yield f" ======> {given.concept(given.which(*reversed(SOURCES))).nom}\n"
    if "MAILLAGE" in given and not fields:
        yield mesh_listing(given["MAILLAGE"]) + "\n\n"
    if "RESULTAT" in given:
        yield parameter_listing(given, given["RESULTAT"].take(steps_of(given, given["RESULTAT"])))
    for name, (result, source) in fields.items():
        chosen = source.mapped(PARTS[given["PARTIE"]]) if "PARTIE" in given else source
        for step in range(1 if result is None else len(result)):
            yield f" CHAMP {name}  {'' if result is None else step_title(result, step)}\n"
            yield field_listing(given, chosen.take(step), components_of(given, "NOM_CMP", source, name))
    given.ignore(*LISTING)  # they have nothing to pick from when no field is printed


def _series(given: Keywords, mesh: str, format: str) -> Iterator[Series]:
    fields = _chosen(given)
    prefix = given.get("NOM_RESU_MED", given.concept("RESULTAT").nom.ljust(8, "_")) if "RESULTAT" in given else ""
    names = given.get("NOM_CHAM_MED", [prefix + name for name in fields])
    if len(names) != len(fields):
        raise given.error("NOM_CHAM_MED", f"found {len(names)} names for {len(fields)} fields", "give one for each")
    for name, (key, (result, stored)) in zip(names, fields.items(), strict=True):
        source = for_viewer(key, stored)
        numbers, times = np.array([-1]), np.zeros(1)
        if result is not None:
            numbers = result.orders
            times = result.parameters.get("time", result.parameters.get("frequency", numbers))
        components = components_of(given, "NOM_CMP", source, name)
        if isinstance(source, CellField) and format != "med":
            alarm("FIELD_AVERAGED", f"{name} is written as its mean at each node. FORMAT='MED' keeps it as it is.")
            source = source.averaged()
        parts = {name: given.get("PARTIE", "REEL")}
        if "PARTIE" not in given and np.iscomplexobj(source.all_values()):
            parts = {f"{name}_{part}": part for part in ("REEL", "IMAG")}
        for label, part in parts.items():
            yield Series(label, mesh, source.mapped(PARTS[part]), components, numbers, times)
