"""The help and the packaging, against the files that they describe."""

import ast
import tomllib
from pathlib import Path

import pytest

from aster_lite.cli import _parser, main
from aster_lite.commands._shared.catalogue import Catalogue
from aster_lite.language.keywords.declarations import Block, Choice, Unsupported

ROOT = Path(__file__).parents[2]
CATALOGUE = Catalogue()


def assert_declared(call, block):
    given = {keyword.arg: keyword.value for keyword in call.keywords}
    assert {name for name, declared in block.keywords.items() if declared.required} <= set(given)
    for name, value in given.items():
        declared = block.keywords[name]
        assert not isinstance(declared, Unsupported)
        for item in getattr(value, "elts", [getattr(value, "elt", value)]):
            if isinstance(declared, Block):
                assert_declared(item, declared)
            elif isinstance(declared, Choice):
                assert item.value in declared.choices.split()


@pytest.mark.parametrize("name", CATALOGUE.topics)
def test_each_command_has_help_and_an_example_that_uses_its_keywords(capsys, name):
    command = CATALOGUE[name]
    assert main(["help", name.lower()]) == 0
    assert command.example.splitlines()[0] in capsys.readouterr().out
    calls = [node for node in ast.walk(ast.parse(command.example)) if isinstance(node, ast.Call)]
    own = [call for call in calls if getattr(call.func, "id", "") == name]
    assert own
    for call in own:
        assert_declared(call, command.declaration)


def test_help_lists_every_command_and_corrects_a_slip(capsys):
    assert main(["help"]) == 0
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()[:-2]] == sorted(CATALOGUE.topics)
    assert main(["help", "CALC_MODE"]) == 2
    assert "CALC_MODES" in capsys.readouterr().err


def test_help_gives_the_options_of_an_action(capsys):
    assert main(["help", "wet"]) == 0
    assert "--density RHO" in capsys.readouterr().out


def test_a_negative_number_may_have_an_exponent():
    options = "wet hull.stl --density 1e3 --side outside --level -7e2 --bottom -.1E4 --centre -1e-1 0 -2."
    arguments = _parser().parse_args(options.split())
    assert (arguments.level, arguments.bottom, arguments.centre) == (-700, -1000, [-0.1, 0, -2])


def test_the_package_list_equals_the_folders():
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    folders = {
        ".".join([package, *file.parent.relative_to(ROOT / folder).parts])
        for package, folder in settings["package-dir"].items()
        for file in (ROOT / folder).glob("*.py" if folder == "testcases" else "**/*.py")  # cases ship as data
    }
    assert set(settings["packages"]) == folders
