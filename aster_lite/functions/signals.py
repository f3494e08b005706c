"""Records that are evenly sampled in time: their transforms, their bandwidth and their drift."""

from dataclasses import replace

import numpy as np

from aster_lite.arrays import Values
from aster_lite.errors import InputError
from aster_lite.functions import calculus
from aster_lite.functions.functions import Curve

EVEN = 1e-4  # how far a step may be from the mean


def step_of(curve: Curve) -> float:
    steps = np.diff(curve.abscissae)
    if not len(steps) or np.abs(steps / steps.mean() - 1).max() > EVEN:
        raise InputError(f"{curve.title} is not evenly sampled", "tabulate it at a constant step")
    return float(steps.mean())


def transform(curve: Curve, count: int) -> Curve:
    """The unscaled sums of y_n exp(-2 pi i k n / count), at k / (count dt). The record is cut, or padded with zeros."""
    return Curve(np.arange(count) / (count * step_of(curve)), np.fft.fft(curve.values, count))


def inverse_transform(spectrum: Values, step: float) -> Curve:
    """The real record of a whole ``spectrum``, whose frequencies are ``step`` apart."""
    return Curve(np.arange(len(spectrum)) / (len(spectrum) * step), np.fft.ifft(spectrum).real)


def mirrored(half: Values) -> Values:
    """The spectrum of a real record from its lower ``half``. A missing Nyquist term is extrapolated."""
    if len(half) < 3:
        raise InputError(f"the spectrum has {len(half)} points", "give it three at least")
    below, last = (half[:-1], half[-1]) if len(half) % 2 else (half, None)
    if last is None or abs(last.imag) > 1e-6 * abs(last):
        last = (4 * below[-1] - below[-2]).real / 3
    return np.concatenate([below, [last], below[:0:-1].conj()])


def bandwidth(curve: Curve, share: float) -> float:
    """The frequency below which a record has ``share`` of its energy."""
    if len(curve.abscissae) > 1 and np.ptp(steps := np.diff(curve.abscissae)) > EVEN * steps.mean():
        count = int(min(np.ceil(steps.sum() / steps.min()), 1 << 20))
        curve = calculus.resampled(curve, np.linspace(curve.abscissae[0], curve.abscissae[-1], count + 1))
    spectrum = transform(curve, 1 << (len(curve.values) - 1).bit_length())
    energy = np.cumsum(np.abs(spectrum.values[: len(spectrum.values) // 2]) ** 2)
    return float(spectrum.abscissae[np.argmax(energy >= share * energy[-1])])


def fitted(curve: Curve, degree: int) -> np.polynomial.Polynomial:
    """The least-squares polynomial through the points."""
    if degree >= len(curve.abscissae):
        raise InputError(f"{curve.title} has only {len(curve.abscissae)} points", "fit a lower degree")
    return np.polynomial.Polynomial.fit(curve.abscissae, curve.values, degree)


def without_drift(acceleration: Curve, integrals: int) -> Curve:
    """Take a straight line off the record, and off each of its first ``integrals`` integrals."""

    def detrended(curve: Curve) -> Curve:
        return replace(curve, values=curve.values - fitted(curve, 1)(curve.abscissae))

    curve = detrended(acceleration)
    for _ in range(integrals):
        curve = detrended(calculus.integral(curve))
    for _ in range(integrals):
        curve = calculus.derivative(curve)
    return replace(acceleration, values=curve.values)


def high_passed(acceleration: Curve, corner: float) -> Curve:
    """Through the causal filter -f^2 / (corner + i f)^2, with the record taken as periodic."""
    frequencies = np.fft.fftfreq(len(acceleration.values), step_of(acceleration))
    gains = -(frequencies**2) / (corner + 1j * frequencies) ** 2
    return replace(acceleration, values=np.fft.ifft(gains * np.fft.fft(acceleration.values)).real)
