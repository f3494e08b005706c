"""Arrays as compact text. ``assets/unpack.js`` reads them back."""

import base64
import zlib
from typing import Any

import numpy as np

from aster_lite.arrays import Floats, Indices, Mask


def pack(table: Indices | Mask, step: float = 1.0) -> dict[str, Any]:
    """Integers, (rows, columns), that stand for multiples of ``step``.

    Down each column only the differences are kept, with their sign in the lowest bit. Their four bytes are then
    stored plane by plane, so that smooth data leaves long runs of zeros to deflate.
    """
    gaps = np.diff(table.T.astype(np.int32).ravel(), prepend=np.int32(0))
    planes = ((gaps << 1) ^ (gaps >> 31)).astype("<i4").view(np.uint8).reshape(-1, 4).T
    text = base64.b64encode(zlib.compress(planes.tobytes())).decode("ascii")
    return {"columns": table.shape[1], "step": step, "text": text}


def pack_reals(table: Floats, bits: int) -> dict[str, Any]:
    """Reals, (rows, columns), each rounded to a multiple of the largest over 2 ** ``bits``."""
    step = float(np.abs(table).max(initial=0)) / 2**bits or 1.0
    return pack(np.rint(table / step).astype(np.int32), step)
