from collections.abc import Iterator
from itertools import groupby

import numpy as np

from aster_lite.arrays import Floats
from aster_lite.frozen import frozen
from aster_lite.functions.functions import Curve, Function, Sheet
from aster_lite.journal import alarm
from aster_lite.language.command import command
from aster_lite.language.keywords.declarations import Block, Choice, Real, Ref, Text, Unit, harmless
from aster_lite.language.keywords.given import Keywords
from aster_lite.language.keywords.rules import exactly_one, needs, together
from aster_lite.language.study.state import Study
from aster_lite.language.study.units import RESULT_UNIT
from aster_lite.results.tables import Table

from .._shared.complex_parts import PARTS
from ..tables._layout import LAYOUT, laid_out
from ._kinds import ALL_FUNCTIONS

GRACE_UNIT = 29


@frozen(eq=False)
class Series:
    parameter: str
    legend: str
    x: Floats
    y: Floats


@command(
    {
        "COURBE": Block(
            "A curve.",
            {
                "FONCTION": Ref("A function.", ALL_FUNCTIONS),
                "LIST_PARA": Ref("Its abscissae; by default its own points.", "listr8"),
                "PARTIE": Choice("A part of a complex function; by default both REEL and IMAG.", " ".join(PARTS)),
                "FONC_X": Ref("The function that gives the abscissa of a parametric curve.", "fonction formule"),
                "FONC_Y": Ref("The function that gives the ordinate of a parametric curve.", "fonction formule"),
                "LIST_RESU": Ref("The values of a curve at LIST_PARA.", "listr8"),
                "ABSCISSE": Real("The abscissae of a curve given by its points.", many=True),
                "ORDONNEE": Real("The values of the curve at ABSCISSE.", many=True),
                "LEGENDE": Text("Its name."),
                **harmless("STYLE COULEUR MARQUEUR FREQ_MARQUEUR", "Curves keep the default look."),
            },
            [
                exactly_one("FONCTION", "FONC_X", "LIST_RESU", "ABSCISSE"),
                together("FONC_X", "FONC_Y"),
                together("ABSCISSE", "ORDONNEE"),
                needs("LIST_RESU", "LIST_PARA"),
            ],
            many=True,
            required=True,
        ),
        "FORMAT": Choice(
            "Columns, or a file for Grace.", "TABLEAU XMGRACE", default="TABLEAU", refused="AGRAF LISS_ENVELOP"
        ),
        "UNITE": Unit(f"Where to write; by default {RESULT_UNIT}, or {GRACE_UNIT} for Grace."),
        **LAYOUT,
        **harmless("SOUS_TITRE LEGENDE_X LEGENDE_Y", "A label of the plot."),
        **harmless("BORNE_X BORNE_Y ECHELLE_X ECHELLE_Y GRILLE_X GRILLE_Y", "Axes are left to the plotting program."),
        **harmless("PILOTE", "No picture is drawn."),
    },
    solves=True,
    example="IMPR_FONCTION(COURBE=(_F(FONCTION=top), _F(FONCTION=middle)), UNITE=38, SEPARATEUR=';')",
)
def impr_fonction(given: Keywords, study: Study) -> None:
    """Write functions as text. Curves that follow each other on the same abscissae share a table."""
    curves = [series for part in given["COURBE"] for series in _series(part)]
    titles = [line for title in (*given["TITRE"], *given["SOUS_TITRE"]) for line in str(title).splitlines()]
    with given.blame("UNITE"):
        if given["FORMAT"] == "XMGRACE":
            given.ignore(*LAYOUT)
            study.write(given.get("UNITE", GRACE_UNIT), _for_grace(given, curves, titles), ".agr")
            return
        for (parameter, _), group in groupby(curves, lambda series: (series.parameter, series.x.tobytes())):
            columns: dict[str, Floats] = {}
            for series in group:
                columns.setdefault(parameter, series.x)
                legend = "_".join(series.legend.split())
                columns[f"{legend}_{len(columns)}" if legend in columns else legend] = series.y
            text = laid_out(given, Table.from_columns(columns), titles or ["Functions"])
            study.write(given.get("UNITE", RESULT_UNIT), text)


def _series(given: Keywords) -> Iterator[Series]:
    source = given.which("FONCTION", "FONC_Y", "LIST_RESU", "ORDONNEE")
    legend = given.get("LEGENDE", "Y" if source == "ORDONNEE" else given.concept(source).nom)
    with given.blame(source):
        if source == "FONCTION":
            yield from _of_function(given, given[source], legend)
            return
        if source == "FONC_Y":
            at = _abscissae(given, given["FONC_X"])
            x, y = (given[name].evaluate({_parameter(given["FONC_X"]): at}) for name in ("FONC_X", "FONC_Y"))
        elif source == "LIST_RESU":
            x, y = given["LIST_PARA"].values, given[source].values
        else:
            x, y = np.array(given["ABSCISSE"]), np.array(given[source])
    if len(x) != len(y):
        raise given.error(source, f"found {len(y)} values for {len(x)} abscissae", "give as many of each")
    yield Series(given.concept("FONC_X").nom if source == "FONC_Y" else "X", legend, x, y)


def _of_function(given: Keywords, function: Function, legend: str) -> Iterator[Series]:
    if isinstance(function, Sheet):
        for level, curve in zip(function.levels, function.curves, strict=True):
            yield from _of_function(given, curve, f"{legend} {function.parameters[0]}={level:g}")
        return
    x, parameter = _abscissae(given, function), _parameter(function)
    y = function.evaluate({parameter: x})
    if not function.is_complex:
        yield Series(parameter, legend, x, y)
        return
    for part in [given["PARTIE"]] if "PARTIE" in given else ["REEL", "IMAG"]:
        yield Series(parameter, f"{legend} {part}", x, PARTS[part](y))


def _parameter(function: Function) -> str:
    return next(iter(function.parameters), "X")


def _abscissae(given: Keywords, function: Function) -> Floats:
    if "LIST_PARA" in given or (function.parameters and not isinstance(function, Curve)):
        return given.require("LIST_PARA", "a formula").values
    return function.abscissae if isinstance(function, Curve) else np.ones(1)


def _for_grace(given: Keywords, curves: list[Series], titles: list[str]) -> str:
    if any(given["PILOTE"]):
        alarm("NO_PICTURE", "PILOTE is not followed: the file holds the curves as text, for Grace to open.")
    labels = {
        "title": titles[:1],
        "subtitle": titles[1:],
        "xaxis label": given["LEGENDE_X"],
        "yaxis label": given["LEGENDE_Y"],
    }
    lines = [f"@ {name} {_quoted(' '.join(map(str, words)))}" for name, words in labels.items() if words]
    for rank, series in enumerate(curves):
        lines += [f"@ s{rank} legend {_quoted(series.legend)}", "@type xy"]
        lines += [*(f"{x:.12E} {y:.12E}" for x, y in zip(series.x, series.y, strict=True)), "&"]
    return "\n".join(lines) + "\n"


def _quoted(text: str) -> str:
    return '"' + " ".join(text.replace('"', "'").split()) + '"'
