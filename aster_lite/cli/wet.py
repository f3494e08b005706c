"""``aster-lite wet``."""

from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from aster_lite import journal
from aster_lite.cli import report_error
from aster_lite.cli.progress import progress_bars
from aster_lite.dynamics.reduction.projection import ShapeSpace
from aster_lite.errors import InputError, Location
from aster_lite.exchange.export import Export
from aster_lite.exchange.imported_modes import ImportedModes, import_modes, result_format
from aster_lite.exchange.mode_table import NoModes
from aster_lite.exchange.model_file import ModelFile
from aster_lite.exchange.placement import placement
from aster_lite.exchange.surroundings import Surroundings
from aster_lite.exchange.wetting import wet_dry_modes, wet_rigid_body
from aster_lite.files import write_text
from aster_lite.fluid.modes.refinement import truncation_of
from aster_lite.fluid.modes.truncation import WITHOUT_MATRICES
from aster_lite.language.study.units import Units
from aster_lite.mesh import Mesh
from aster_lite.mesh.formats.source import Source
from aster_lite.model.coupling.accuracy import STRUCTURE_MESH, Errors
from aster_lite.model.matrices import Matrix
from aster_lite.output.comparison import print_comparison
from aster_lite.output.error_tables import error_listing
from aster_lite.output.listings import mesh_listing
from aster_lite.output.message import Message
from aster_lite.output.record import Record
from aster_lite.output.report import report_text
from aster_lite.output.summary import summary

_OPTIONS = {
    "give the mesh of these modes too": "name the mesh first, and the modes after --modes",
    "give the modal masses": "give them with --modal-masses",
    "give the acceleration of gravity": "model the tank in a deck, with PESA_Z",
    "give the speed of sound": "mesh the fluid in a deck, with CELE_R",
    "give the centre of the rotations": "give that, or another point, with --centre",
    "give its planes of symmetry": "wet it in a deck, with PLAN_SYME",
    "ask for finer panels": "give a smaller --precision",
    "ask for both sides": "give --side both",
    WITHOUT_MATRICES: "compute more dry modes, or keep only the wet modes below these, with --count",
}


def main(arguments: Namespace) -> int:
    file: Path = arguments.file
    model = ModelFile.open(file)  # a mistyped path gets no outputs beside it
    inputs = {path.resolve() for path in (file, arguments.modes) if path}
    outputs = Units(file.stem, file.parent, arguments.output or file.parent, protected=inputs)
    record, results = Record(Message(), Location(str(file)), glossary=_OPTIONS), dict[str, Any]()
    record.message.open(outputs.own_file(".mess"))
    with journal.listening(record), progress_bars():
        with record.catching():
            _compute(arguments, model, record, results)
        if arguments.html:
            from aster_lite.output.html import page

            with record.catching(), journal.progress("HTML report"):
                write_text(outputs.own_file(".html"), page(file.stem, record, results))
    with record.catching():
        write_text(outputs.own_file(".json"), report_text(record))
    record.finish()
    if results or record.alarms:
        print(summary(record, outputs.own_file(".mess")))
    if arguments.html and (report := outputs.own_file(".html")).is_file():
        print(f"Report: {report}")
    if record.error:
        report_error(record.error, arguments)
    elif arguments.export:
        print(f"Written: {arguments.export}")
    return record.exit_status


def _compute(arguments: Namespace, model: ModelFile, record: Record, results: dict[str, Any]) -> None:
    """``results`` are filled as they come, so that a failure to write the export leaves them in the reports."""
    levels = arguments.level, arguments.bottom
    surroundings = Surroundings(arguments.density, arguments.side, *levels, arguments.group, arguments.precision)
    export = Export(arguments.export) if arguments.export else None
    _refuse_other_file_of_job(arguments, model)
    if imported := _modes(arguments, model):
        dry = imported.modes()
        record.print(imported.summary)
        record.note(mesh_listing(mesh := dry.fields["displacement"].numbering.mesh))
        _require_groups(arguments, mesh, model)
        if export:
            imported.require_model_numbers()
        wetting = wet_dry_modes(dry, surroundings, imported.table.thickened, arguments.count, bool(export))
        assert wetting.wet is not None
        print_comparison(record, dry, wetting.wet, truncation_of(wetting.wet))
        if STRUCTURE_MESH not in Errors.among(wetting.wet.parameters).parts:
            record.print("The errors leave out that of the dry modes themselves: check it on a finer mesh.")
        results |= {"dry": dry, "wet": wetting.wet}
    else:
        record.note(mesh_listing(model.mesh))
        centre = "({:g}, {:g}, {:g})".format(*arguments.centre) if arguments.centre else "the origin"
        record.print(
            f"The file holds no modes. This is the added mass of its translations, then rotations about {centre}."
        )
        if (beside := arguments.file.with_suffix(".frd")).is_file():
            record.print(f"For wet modes, add --modes {beside}.")
        wetting = wet_rigid_body(model.mesh, surroundings, bool(export), arguments.centre)
    record.print(placement(wetting.source, wetting.fluids.interface.numbering.mesh))
    _print_errors(record, wetting.added)
    results["added"] = wetting.added
    record.fluid(record.location, wetting.fluids.contents)
    for name, value in results.items():
        record.result(name, value)
    if export:
        export.write(wetting.fluids, imported.model if imported else model)


def _print_errors(record: Record, added: Matrix) -> None:
    """Of each rigid motion, and by part: the worst term may be one that the reader has no use for."""
    if added.errors and isinstance(added.space, ShapeSpace):
        names = np.array(added.space.labels)
        record.print(error_listing("the diagonal terms", "motion", names, added.errors, record.worded))


def _refuse_other_file_of_job(arguments: Namespace, model: ModelFile) -> None:
    """CalculiX leaves several files of one name, and only one has the modes."""
    results = arguments.file.with_suffix(".frd")
    if not model.format and arguments.file.suffix.lower() in (".dat", ".sta", ".cvg", ".12d") and results.is_file():
        raise InputError("this file of CalculiX holds neither its mesh nor its shapes", f"give {results}")


def _modes(arguments: Namespace, model: ModelFile) -> ImportedModes | None:
    imported, format = None, result_format(model.source)
    if arguments.modes:
        imported = import_modes(Source.open(arguments.modes), model, arguments.field)
    elif format in ("ideas", "med"):  # which may be bare meshes
        with suppress(NoModes):
            imported = import_modes(model.source, field=arguments.field)
    elif format:
        imported = import_modes(model.source, field=arguments.field)
    if not imported and (arguments.modal_masses or arguments.field or arguments.count):
        raise InputError(
            "the file holds no modes", "give them with --modes, or leave out the options that are for them"
        )
    if imported and arguments.centre:
        raise InputError("--centre is for the rigid motions of a mesh without modes", "leave it out")
    return imported.with_masses(np.array(arguments.modal_masses)) if imported and arguments.modal_masses else imported


def _require_groups(arguments: Namespace, mesh: Mesh, model: ModelFile) -> None:
    if model.format == "calculix" and (lacking := [name for name in arguments.group if name not in mesh.cell_groups]):
        file = arguments.file
        remedy = f"name its model too: aster-lite wet {file.with_suffix('.inp')} --modes {file} ..."
        raise InputError(f"a .frd has a group for each material, and no set {lacking[0]}", remedy)
