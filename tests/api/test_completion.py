"""What an editor and a notebook see."""

import inspect
import pydoc
from pathlib import Path

import pytest

import aster_lite
from aster_lite import commands
from aster_lite.commands._python.stubs import stub


def test_the_stub_is_that_of_the_declarations():
    is_current = Path(commands.__file__).with_suffix(".pyi").read_text("utf-8") == stub() + "\n"
    assert is_current, "run make docs"


def test_commands_have_help_and_a_signature():
    assert "CALC_MODES_MOUILLES" in dir(commands)
    assert "Z_SURFACE_LIBRE" in pydoc.render_doc(commands.CALC_MODES_MOUILLES)
    lines = pydoc.render_doc(commands.CALC_MODES, renderer=pydoc.plaintext).splitlines()
    assert lines[2:4] == ["CALC_MODES = <command CALC_MODES>", "    CALC_MODES"]
    assert str(commands.MODE_ITER_SIMULT).startswith("MODE_ITER_SIMULT is run as CALC_MODES")
    assert inspect.signature(commands.CALC_MODES).parameters["OPTION"].default == "PLUS_PETITE"


def test_a_table_draws_itself_and_becomes_a_frame():
    with aster_lite.Session():
        table = commands.CREA_TABLE(LISTE=commands._F(PARA="FREQ", LISTE_R=(1.25, 2.5)))
    assert "&lt;td&gt;1.25&lt;/td&gt;" in table._repr_html_()
    pytest.importorskip("pandas")
    assert table.to_pandas()["FREQ"].tolist() == [1.25, 2.5]
