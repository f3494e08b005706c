import numpy as np

from aster_lite.functions.functions import Curve
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Real, Ref, Text, unsupported
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one, together
from aster_lite.language.study.state import Study

from ._attributes import INTERPOLATION, ORDER, QUANTITY, curve_of, points_of

SOURCES = ("VALE", "VALE_C", "ABSCISSE", "VALE_PARA")


@command(
    {
        "NOM_PARA": Text("The parameter, such as INST, FREQ or X.", required=True),
        "NOM_RESU": QUANTITY,
        "VALE": Real("The points: x1, y1, x2, y2...", many=True),
        "VALE_C": Real("The points of a complex function: x1, real part, imaginary part, x2...", many=True),
        "ABSCISSE": Real("The abscissae, whose values are in ORDONNEE.", many=True),
        "ORDONNEE": Real("The values at ABSCISSE.", many=True),
        "VALE_PARA": Ref("The abscissae as a list, whose values are in VALE_FONC.", "listr8"),
        "VALE_FONC": Ref("The list of the values at VALE_PARA.", "listr8"),
        **INTERPOLATION,
        "VERIF": ORDER,
        **unsupported("NOEUD_PARA MAILLAGE VALE_Y", "give the points with VALE"),
    },
    [exactly_one(*SOURCES), together("ABSCISSE", "ORDONNEE"), together("VALE_PARA", "VALE_FONC")],
    returns=lambda given: "fonction_c" if "VALE_C" in given.written else "fonction",
    example="ramp = DEFI_FONCTION(NOM_PARA='INST', VALE=(0.0, 0.0, 0.1, 1.0), PROL_DROITE='CONSTANT')",
)
def defi_fonction(given: Keywords, study: Study) -> Curve:
    """Define a function of one parameter by its points."""
    source = given.which(*SOURCES)
    if source == "VALE":
        abscissae, values = points_of(given, source)
    elif source == "VALE_C":
        abscissae, real, imaginary = points_of(given, source, 3)
        values = real + 1j * imaginary
    elif source == "ABSCISSE":
        abscissae, values = np.array(given[source]), np.array(given["ORDONNEE"])
    else:
        abscissae, values = given[source].values, given["VALE_FONC"].values
    if len(abscissae) != len(values):
        raise given.error(source, f"found {len(abscissae)} abscissae and {len(values)} values", "give as many of each")
    with given.blame(source):
        return curve_of(given, given["NOM_PARA"], abscissae, values, ordered=given["VERIF"] == "CROISSANT")
