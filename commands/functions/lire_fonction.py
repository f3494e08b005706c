import numpy as np

from aster_lite.arrays import Floats
from aster_lite.errors import InputError, Location
from aster_lite.files import read_text
from aster_lite.functions.functions import Curve, Sheet
from aster_lite.functions.peer_records import read_peer_record
from aster_lite.functions.text_reader import RecordFile
from aster_lite.journal import alarm
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Integer, Keyword, Text, Unit
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import needs
from aster_lite.language.study.state import Study

from .._shared.agreement import Place
from ._attributes import CURVE_INTERPOLATION, INTERPOLATION, ORDER, QUANTITY, curve_of, interpolation_of, sheet_of

SIZE_LIMIT = 200_000_000
COMPLEX_COLUMNS = {"REEL_IMAG": ("INDIC_REEL", "INDIC_IMAG"), "MODULE_PHASE": ("INDIC_MODU", "INDIC_PHAS")}


DEFAULT_COLUMNS = {"INDIC_PARA": 1, "INDIC_RESU": 2, "INDIC_REEL": 2, "INDIC_IMAG": 3, "INDIC_MODU": 2, "INDIC_PHAS": 3}


def _column(name: str, what: str) -> dict[str, Keyword]:
    help = f"The block and the column of {what}; by default (1, {DEFAULT_COLUMNS[name]})."
    return {name: Integer(help, sizes=(2,), at_least=1)}


@command(
    {
        "UNITE": Unit("The text file. Each run of lines of numbers is a block.", required=True),
        "FORMAT": Choice("Text.", "LIBRE", default="LIBRE", refused="NUMPY"),
        "TYPE": Choice("What to make.", "FONCTION FONCTION_C NAPPE", default="FONCTION"),
        "SEPAR": Choice("What stands between columns. With 'None' it is found.", "None , ; /", default="None"),
        "SEPAR_DECIMAL": Choice("The decimal mark, where the file leaves a doubt.", ". ,"),
        "NOM_PARA": Text("The parameter, such as INST.", required=True),
        "NOM_RESU": QUANTITY,
        **_column("INDIC_PARA", "the parameter"),
        **_column("INDIC_RESU", "the values"),
        "FORMAT_C": Choice("How complex values are written.", " ".join(COMPLEX_COLUMNS), default="REEL_IMAG"),
        **_column("INDIC_REEL", "the real parts"),
        **_column("INDIC_IMAG", "the imaginary parts"),
        **_column("INDIC_MODU", "the moduli"),
        **_column("INDIC_PHAS", "the phases, in radians"),
        **INTERPOLATION,
        "VERIF": ORDER,
        "NOM_PARA_FONC": Text("For a nappe: the parameter of its curves."),
        "INDIC_ABSCISSE": Integer("The block and the column of the abscissae of those curves.", sizes=(2,), at_least=1),
        "DEFI_FONCTION": Block(
            "For a nappe: each of its curves.",
            {"INDIC_RESU": Integer("The block and the column of its values.", sizes=(2,), at_least=1, required=True)},
            many=True,
        ),
        **CURVE_INTERPOLATION,
    },
    [needs("TYPE=NAPPE", "NOM_PARA_FONC", "INDIC_ABSCISSE", "DEFI_FONCTION")],
    returns=lambda given: given.get("TYPE", "FONCTION").lower(),
    example="record = LIRE_FONCTION(UNITE=18, NOM_PARA='INST', PROL_DROITE='CONSTANT')",
)
def lire_fonction(given: Keywords, study: Study) -> Curve | Sheet:
    """Read a function from columns of numbers, such as a spreadsheet saves, or from a PEER strong-motion record."""
    with given.blame("UNITE"):
        path = study.units.source(given["UNITE"])
        text = read_text(path, SIZE_LIMIT)
        names_columns = given["TYPE"] != "FONCTION" or given.which("INDIC_PARA", "INDIC_RESU")
        if not names_columns and (record := read_peer_record(text, str(path))):
            given.ignore("SEPAR", "VERIF")
            return curve_of(given, given["NOM_PARA"], *record)
        separator = "" if given["SEPAR"] == "None" else given["SEPAR"]
        file = RecordFile(text, str(path), separator, given.get("SEPAR_DECIMAL", ""))
        if given["TYPE"] == "NAPPE":
            return _sheet(given, file)
        names = COMPLEX_COLUMNS[given["FORMAT_C"]] if given["TYPE"] == "FONCTION_C" else ("INDIC_RESU",)
        abscissae, values, *other = _read(given, file, [(given, name) for name in ("INDIC_PARA", *names)])
        if other and given["FORMAT_C"] == "MODULE_PHASE" and (largest := np.abs(other[0]).max()) > 2.001 * np.pi:
            alarm("PHASE_IN_RADIANS", f"Phases are read in radians, and one is {largest:g}. Convert any degrees.")
        if other:
            values = values + 1j * other[0] if given["FORMAT_C"] == "REEL_IMAG" else values * np.exp(1j * other[0])
        return curve_of(given, given["NOM_PARA"], abscissae, values, given["VERIF"] == "CROISSANT")


def _sheet(given: Keywords, file: RecordFile) -> Sheet:
    (levels,) = _read(given, file, [(given, "INDIC_PARA")])
    places = [(given, "INDIC_ABSCISSE"), *((curve, "INDIC_RESU") for curve in given["DEFI_FONCTION"])]
    abscissae, *columns = _read(given, file, places)
    if len(columns) != len(levels):
        message = f"found {len(columns)} curves for {len(levels)} values of {given['NOM_PARA']}"
        raise given.error("DEFI_FONCTION", message, "give one for each")
    order, rules = np.argsort(abscissae), interpolation_of(given, "_FONC")
    curves = [Curve(abscissae[order], values[order], rules, parameters=(given["NOM_PARA_FONC"],)) for values in columns]
    return sheet_of(given, given["NOM_PARA"], levels, curves, ordered=False)


def _read(given: Keywords, file: RecordFile, places: list[Place]) -> list[Floats]:
    """Columns of one length, of which the first holds abscissae."""
    indices = [holder[name] or (1, DEFAULT_COLUMNS[name]) for holder, name in places]
    columns, lines = file.columns([(block - 1, column - 1) for block, column in indices])
    for (holder, name), column in zip(places, columns, strict=True):
        if len(column) != len(lines):
            raise holder.error(name, f"found {len(column)} values for {len(lines)} abscissae", "name another block")
    if given["VERIF"] == "CROISSANT" and len(faults := np.flatnonzero(np.diff(columns[0]) <= 0)):
        before, after = columns[0][faults[0] : faults[0] + 2]
        remedy = "correct the line, or save more digits; put # before a title made of numbers"
        where = Location(file.file, lines[faults[0] + 1])
        raise InputError(f"the abscissa {after:.12g} follows {before:.12g}, and must be greater", remedy, where)
    if not any(name in holder for holder, name in places):
        _warn_of_the_rest(file, lines[-1], len(places))
    return columns


def _warn_of_the_rest(file: RecordFile, last_line: int, count: int) -> None:
    """The deck has named no block and no column, and the file offers a choice."""
    if (later := file.blocks[-1].lines[-1]) > last_line:
        alarm(
            "NUMBERS_NOT_READ",
            f"{file.file} is read to line {last_line}, and has more numbers down to line {later}. "
            "Name the block that is meant with INDIC_PARA and INDIC_RESU.",
        )
    elif count > 1 and (width := file.blocks[0].number_count) > count:
        alarm(
            "NUMBERS_NOT_READ",
            f"{file.file} has {width} columns, and the first {count} are read. "
            "Name those that are meant with INDIC_PARA and INDIC_RESU.",
        )
