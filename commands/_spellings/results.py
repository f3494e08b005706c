"""Restoring and printing results."""

import re

from aster_lite.errors import UnsupportedError, listing
from aster_lite.language.keywords.spellings import Draft, spelling
from aster_lite.language.study.units import MESSAGE_UNIT, RESULT_UNIT

NAMED_FILES = {"MESSAGE": MESSAGE_UNIT, "RESULTAT": RESULT_UNIT}
FORMER_FIELD = re.compile(r"([A-Z]{4})_(ELGA|ELNO|NOEU|ELEM)_(DEPL|TEMP|ELGA|SIGM|EPSI)(?:_C)?")
FIELD_KINDS = {
    "CONTRAINTE": "SIGM SIEF EFGE SIPO",
    "DEFORMATION": "EPSI DEGE",
    "CRITERES": "SIEQ EPEQ",
    "FORCE": "FORC REAC",
    "ENERGIE": "EPOT ECIN",
    "THERMIQUE": "FLUX",
}
TEXT_ONLY = ("FORMAT_R", "FORM_TABL", "IMPR_COOR", "VALE_MAX", "VALE_MIN", "BORNE_SUP", "BORNE_INF")


@spelling("REST_BASE_PHYS", today="REST_GENE_PHYS")
def restitution(call: Draft) -> None:
    """Up to version 8. With SQUELETTE, SOUS_STRUC or SECTEUR it is REST_SOUS_STRUC instead."""
    if call.has("SQUELETTE", "SOUS_STRUC", "SECTEUR"):
        call.translation.command = "REST_SOUS_STRUC"


@spelling("IMPR_RESU IMPR_TABLE ENGENDRE_TEST TEST_RESU TEST_TABLE")
def named_file(call: Draft) -> None:
    """Two files had names without a DEFI_FICHIER."""
    if unit := NAMED_FILES.get(call.word("FICHIER")):
        call.move("FICHIER", "UNITE", unit)


@spelling("TEST_RESU TEST_TABLE")
def file_of_verdicts(call: Draft) -> None:
    if _names_a_listing(call):
        call.drop("UNITE", "verdicts go to both MESSAGE and RESULTAT")


@spelling("IMPR_RESU")
def printed_format(call: Draft) -> None:
    """FORMAT was 'RESULTAT' by default up to version 12, and is 'MED' since."""
    parts = call.blocks("RESU")
    if len(parts) == 1 == len(call.items_at("RESU")):
        call.move("RESU.FORMAT", "FORMAT")
    elif any(part.has("FORMAT") for part in parts):
        formats = {part.word("FORMAT") or call.word("FORMAT") or "RESULTAT" for part in parts}
        if len((formats | {call.word("FORMAT")}) - {""}) > 1:
            raise call.error("RESU", f"found the formats {listing(sorted(formats))}", "write an IMPR_RESU for each")
        for part in parts:
            part.drop("FORMAT", "it is now the command's")
        call.assume("FORMAT", formats.pop(), "each RESU asks for it")
    if _names_a_listing(call) or any(part.has(*TEXT_ONLY) for part in parts):
        call.assume("FORMAT", "RESULTAT", "it was the default up to version 12, and this call asks for text")
    else:
        call.assume("FORMAT", "MED", "it is the default since version 13. For a listing, write FORMAT='RESULTAT'")


@spelling("CALC_ELEM CALC_NO", today="CALC_CHAMP")
def derived_fields(call: Draft) -> None:
    """Up to version 10. OPTION is split by kind, and names lose their suffix: EFGE_ELNO_DEPL is EFGE_ELNO."""
    sorted_out: dict[str, list[str]] = {}
    for old in call.items_at("OPTION"):
        name = _field_name(str(old).strip())
        keyword = next((keyword for keyword, stems in FIELD_KINDS.items() if name[:4] in stems.split()), None)
        if keyword is None:
            remedy = "aster-lite help CALC_CHAMP lists the fields"
            raise call.error("OPTION", f"{old!r} is not supported", remedy, UnsupportedError)
        sorted_out.setdefault(keyword, []).append(name)
    for keyword, names in sorted_out.items():
        call["OPTION"] = names
        call.move("OPTION", keyword, tuple(names))
    call.drop("SOLVEUR", "nothing is solved")
    if parts := call.blocks("REPE_COQUE"):
        raise parts[0].error("", "REPE_COQUE is not supported", "pick the level with POST_CHAMP", UnsupportedError)


@spelling("TEST_RESU IMPR_RESU CREA_CHAMP POST_RELEVE_T RECU_FONCTION")
def field_names(call: Draft) -> None:
    """Up to version 10, the name of a derived field ended with what it was computed from."""
    for holder in (call, *call.blocks("RESU", "ACTION")):
        names = holder.items_at("NOM_CHAM")
        if names != (renamed := [_field_name(name) if isinstance(name, str) else name for name in names]):
            holder["NOM_CHAM"] = tuple(renamed)
            holder.note(f"NOM_CHAM is now {listing(renamed)}.")


def _field_name(old: str) -> str:
    if not (found := FORMER_FIELD.fullmatch(old)):
        return old
    stem, place, source = found.groups()
    if stem == "EQUI":
        stem = {"SIGM": "SIEQ", "EPSI": "EPEQ"}.get(source, stem)
    return f"{stem}_{place}"


def _names_a_listing(call: Draft) -> bool:
    return call.items_at("UNITE") in ([MESSAGE_UNIT], [RESULT_UNIT])
