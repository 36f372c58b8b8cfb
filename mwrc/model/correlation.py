"""How alike the neighbouring rows of a log of channels are.

A mean over n rows of a log varies as much as one over n/τ independent channels, where

    τ = 1 + 2·(the sum of the autocorrelations at all lags)

is the correlation length. It is estimated from the gains, so that it is one number for all schemes
and all points of a sweep. A result follows no more slowly than the slowest gain, if the log is a
Gaussian process in some scale. So the longest length of any link counts, linear or in dB.
"""

import numpy as np

from mwrc.model.arrays import Floats

# Independent rows give a first autocorrelation of about ±1/√n. This is in units of that.
_MORE_THAN_CHANCE = 2.6


def correlation_length(gains: Floats) -> float:
    """Of gains by row and link. It is 1 unless the rows are more alike than chance explains."""
    longest = 1.0
    for gain in gains.T:
        if np.ptp(gain) > 0:
            alive = gain[gain > 0]
            level = np.log(np.maximum(gain, alive.min() / 10))
            longest = max(longest, _length_of(gain / alive.max()), _length_of(level))
    return float(f"{longest:.3g}")  # the same on every processor


def _length_of(series: Floats) -> float:
    count = len(series)
    spectrum = np.fft.rfft(series - series.mean(), 2 * count)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[:count]
    if covariances[1] <= covariances[0] * _MORE_THAN_CHANCE / np.sqrt(count):
        return 1.0
    correlations = covariances[1:] / covariances[0]
    # From the first that is not positive, they are mostly noise. A centred series has one.
    return float(1 + 2 * correlations[: np.argmax(correlations <= 0)].sum())
