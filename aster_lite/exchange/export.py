"""Sending the added mass back to the program that computed the modes."""

from pathlib import Path

from aster_lite import files
from aster_lite.errors import InputError, Location
from aster_lite.exchange.model_file import ModelFile, node_numbers
from aster_lite.exchange.nodal_mass import TITLE, NodalMass
from aster_lite.frozen import frozen
from aster_lite.model.coupling.fluid_model import FluidModel


@frozen
class Export:
    """A file to write, as DMIG (.pch) or Matrix Market (.mtx). It may replace an earlier export, and nothing else."""

    path: Path

    def __post_init__(self) -> None:
        where = Location(str(self.path))
        if self.path.suffix.lower() not in (".pch", ".mtx"):
            raise InputError("cannot tell the format to export", "end the name in .pch for DMIG, or in .mtx", where)
        if self.path.exists():
            with files.reading(self.path) as file:
                if TITLE.encode() not in file.read(200):
                    raise InputError("this file exists, and is no earlier export", "choose another name", where)

    def write(self, fluid: FluidModel, model: ModelFile | None) -> None:
        """DMIG is in the displacement frames of the ``model``, as Nastran reads it."""
        if self.path.suffix.lower() == ".mtx":
            NodalMass.of(fluid).write_matrix_market(self.path)
            return
        if (numbers := node_numbers(fluid.interface.numbering.mesh)) is None or numbers.max() > 99_999_999:
            raise InputError("DMIG needs a number of at most 8 digits for each node", "export to a .mtx file instead")
        mass, axes = NodalMass.of(fluid), model.displacement_axes() if model and model.format == "nastran" else None
        (mass if axes is None else mass.turned(axes)).write_dmig(self.path, numbers)
