"""A study is cut in two and saved. A second process, with no input file, goes on to the results of the first."""

import ast
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers.saved import assert_same
from helpers.tanks import tank

import aster_lite
from aster_lite import journal
from aster_lite.cli.replay import cases
from aster_lite.cli.running import run_study
from aster_lite.cli.saving import Bases
from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.language.keywords.declarations import Block, Output, Ref
from aster_lite.language.study.concepts import Concept
from aster_lite.language.study.state import EndOfDeck
from aster_lite.mesh.formats import write_mesh
from aster_lite.output.report import report

pytestmark = pytest.mark.slow

CUTS = {
    "bundle": "m_wet",
    "cylinders": "m_added",
    "earthquake": "run",
    "exchanger": "risk",
    "fdlv102": "with_trans",
    "fdlv106": "critical",
    "fdlv107": "c_added",
    "hull": "added",
    "pipe": "critical",
    "plate": "wet",
    "tank": "impulsive",
    "three_tubes": "m_added",
    "wet_shell": "m_wet",
}
"""For each case, the variable with which its second part begins."""


def parts_of(deck, variable):
    """The text before the line that first sets ``variable``, and a deck that goes on from there.

    Functions are not saved, so that deck defines them again.
    """
    text = deck.read_text("utf-8")
    lines, statements = text.splitlines(keepends=True), ast.parse(text).body
    cut = next(each for each in statements if ast.unparse(each).startswith(f"{variable} = "))
    earlier = statements[: statements.index(cut)]
    kept = [each for each in earlier if isinstance(each, ast.FunctionDef) or ast.unparse(each).startswith("DEBUT(")]
    opening = "".join(f"{ast.unparse(each)}\n" for each in kept).replace("DEBUT(", "POURSUITE(", 1)
    return "".join(lines[: cut.lineno - 1]), opening + "".join(lines[cut.lineno - 1 :])


def concepts_of(study):
    """By the deck's variables. The names that a run makes up count its commands, so they differ in a second one."""
    listed = {name: each if isinstance(each, list) else [each] for name, each in study.interpreter.variables.items()}
    found = {name: [each for each in items if isinstance(each, Concept)] for name, items in sorted(listed.items())}
    return {name: concepts for name, concepts in found.items() if concepts}


def saved_concepts(file):
    return concepts_of(aster_lite.load(file)._study)


def go_on_in_both_processes(deck, mesh, variable, folder):
    """Return the concepts that were saved at the cut, and the report of the second process."""
    first, second = parts_of(deck, variable)
    (inputs := folder / "inputs").mkdir()
    (inputs / "first.comm").write_text(first, "utf-8")
    study = run_study(inputs / "first.comm", {20: Path(shutil.move(mesh, inputs))}, bases=Bases(save=folder / "cut.h5"))
    assert study.record.error is None, str(study.record.error)
    shutil.rmtree(inputs)
    at_the_cut = saved_concepts(folder / "cut.h5")
    assert_same(concepts_of(study), at_the_cut)

    (folder / "second.comm").write_text(second, "utf-8")
    (folder / "second.export").write_text("F comm second.comm D 1\nR base cut.h5 D 0\nR base end.h5 R 0\n")
    command = [sys.executable, "-m", "aster_lite", "run", folder / "second.export"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    theirs = json.loads((folder / "second.json").read_text("utf-8"))

    before = report(study.record)
    with journal.listening(study.record), pytest.raises(EndOfDeck):
        study.include(folder / "second.comm")
    ours = report(study.record)
    for check in (*ours["checks"], *theirs["checks"]):
        del check["subject"]  # which may hold a name that the run makes up
    for key in ("checks", "alarms"):
        assert_same(ours[key][len(before[key]) :], theirs[key], tolerance=1e-12)
    values, their_values = (
        {name: [concept.value for concept in listed] for name, listed in concepts.items()}
        for concepts in (concepts_of(study), saved_concepts(folder / "end.h5"))
    )
    assert_same(values, their_values, tolerance=1e-12)
    return at_the_cut, theirs


@pytest.mark.parametrize(("name", "export"), cases().items(), ids=list(cases()))
def test_a_case_goes_on_to_the_same_results(name, export, tmp_path):
    mesh = shutil.copy(export.with_suffix(".med"), tmp_path)
    _, resumed = go_on_in_both_processes(export.with_suffix(".comm"), mesh, CUTS[name], tmp_path)
    assert resumed["checks"]


def kinds_named_by(keyword):
    if isinstance(keyword, Block):
        return {kind for each in keyword.keywords.values() for kind in kinds_named_by(each)}
    if isinstance(keyword, Ref):
        return set(keyword.kinds.split())
    return {keyword.kind} if isinstance(keyword, Output) and isinstance(keyword.kind, str) else set()


def test_every_kind_of_concept_goes_on_to_the_same_results(tmp_path):
    """A kind that a command chooses as it runs is known from the keywords that take it."""
    catalogue = Catalogue()
    commands = [catalogue[name] for name in catalogue.names()]
    kinds = {command.returns for command in commands if command.returns and isinstance(command.returns, str)}
    kinds.update(*(kinds_named_by(command.declaration) for command in commands))

    write_mesh(tank(quarter=2, layers=4), mesh := tmp_path / "tank.med", "med")
    saved, _ = go_on_in_both_processes(Path(__file__).with_name("every_kind.comm"), mesh, "used", tmp_path)
    assert {concept.kind for concepts in saved.values() for concept in concepts} == kinds
