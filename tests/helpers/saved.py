"""Comparing a study with its saved copy."""

import dataclasses
from collections.abc import Mapping

import numpy as np
from scipy import sparse

from aster_lite.language.study.concepts import Concept
from aster_lite.storage.classes import saved_fields


def assert_same(ours, theirs, tolerance=0.0):
    """Bit for bit, with what was one object still one; or within ``tolerance`` of the largest term of each array."""
    seen, pending = {}, [("", ours, theirs)]
    while pending:
        where, one, other = pending.pop()
        if isinstance(one, int | float | str | type(None)):
            if type(one) is type(other) and one == other:
                continue
        elif id(one) in seen:
            if seen[id(one)][1] is other:
                continue
            assert tolerance, f"{where} is no longer shared"
        seen[id(one)] = one, other
        if (parts := _parts(one)) is None:
            _assert_close(np.asarray(one), np.asarray(other), tolerance, where)
            continue
        others = _parts(other)
        assert isinstance(one, Mapping) or type(one) is type(other), where
        assert list(parts) == list(others), where
        pending += [(f"{where}/{key}", parts[key], others[key]) for key in parts]


def _parts(value):
    if isinstance(value, Concept):
        return {"name": value.nom, "kind": value.kind, "value": value.value}
    if dataclasses.is_dataclass(value):
        return {field.name: getattr(value, field.name) for field in saved_fields(type(value))}
    if isinstance(value, list | tuple):
        return dict(enumerate(value))
    if sparse.issparse(value):
        rows = value.tocsr().sorted_indices()
        return {"shape": list(rows.shape), "data": rows.data, "indices": rows.indices, "indptr": rows.indptr}
    return value if isinstance(value, Mapping) else None


def _assert_close(one, other, tolerance, where):
    if one.dtype == other.dtype and np.array_equal(one, other):
        return
    if tolerance and one.dtype.kind in "fc":
        largest = np.abs(one[np.isfinite(one)]).max(initial=0)
        np.testing.assert_allclose(other, one, rtol=0, atol=tolerance * largest, err_msg=where, strict=True)
    else:
        np.testing.assert_array_equal(other, one, err_msg=where, strict=True)
