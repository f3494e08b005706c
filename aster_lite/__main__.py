"""``python -m aster_lite``."""

import sys

from aster_lite.cli import program

sys.exit(program())
