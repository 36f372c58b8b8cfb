"""From a data sheet's EVM and bits to the share of a signal that turns into noise."""

import numpy as np

from mwrc.model.arrays import Floats, Numbers

# The mean squared error of the best quantiser of 1 to 5 bits for a Gaussian of variance 1 (Lloyd
# and Max), and of 6 bits by the formula for many.
_MANY_BITS = 6
_FEW_BITS_ERRORS = (0.3634, 0.1175, 0.03454, 0.009497, 0.002499)


def converter_distortion(bits: Numbers) -> Floats:
    """ρ of a converter with so many effective bits, from 1. Between whole ones, log ρ is linear.

    >>> converter_distortion([1, 4.5, 6]).round(5)
    array([0.3634 , 0.00487, 0.00066])
    """

    def of_many(bits: Numbers) -> Floats:
        return np.pi * np.sqrt(3) / 2 * np.float_power(4.0, np.negative(bits))

    errors = np.log(np.append(_FEW_BITS_ERRORS, of_many(_MANY_BITS)))
    of_few = np.float_power(np.e, np.interp(bits, np.arange(1, _MANY_BITS + 1), errors))
    return np.where(np.less(bits, _MANY_BITS), of_few, of_many(bits))


def evm_distortion(evm: Numbers) -> Floats:
    """The error's share of all that is sent. An EVM is its amplitude over that of the signal."""
    return np.square(evm) / (1 + np.square(evm))


def in_series(*distortions: Numbers) -> Floats:
    """Each stage passes the share 1 − its distortion of what is still undistorted."""
    total = np.float64(0)
    for distortion in distortions:
        total = total + (1 - total) * distortion
    return np.asarray(total)[()]
