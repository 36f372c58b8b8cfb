"""Sum rates of the symmetric network (Section III)."""

import numpy as np

from mwrc.model.arrays import Floats, Numbers, common_shape, non_negative, positive
from mwrc.model.catalog import form_of
from mwrc.model.schemes import Scheme


def sum_rate(
    scheme: str | Scheme,
    p_user: Numbers,
    p_relay: Numbers,
    noise_user: Numbers = 1.0,
    noise_relay: Numbers = 1.0,
) -> Floats:
    """Sum rate in bit/s/Hz when each user sends with `p_user` and the relay with `p_relay`.

    `scheme` is `outer` (1), `af_ian` (2), `af_snd` (7), `df` (8) or `nnc` (10). `noise_user` is
    N_S, the noise at each user; `noise_relay` is N_R. All four are in W and broadcast.

    >>> sum_rate("df", [1, 21], [3, 255]).round(3)
    array([2., 6.])
    """
    form = form_of(scheme)
    given = {
        "p_user": non_negative("p_user", p_user),
        "p_relay": non_negative("p_relay", p_relay),
        "noise_user": positive("noise_user", noise_user),
        "noise_relay": positive("noise_relay", noise_relay),
    }
    common_shape({name: value.shape for name, value in given.items()})
    uplink = given["p_user"] / given["noise_relay"]
    downlink = given["p_relay"] / given["noise_user"]
    return form.rate(uplink, downlink) / np.log(2)
