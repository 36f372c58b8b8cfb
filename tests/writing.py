"""Written schemes and networks that several tests share."""

import mwrc

UNEQUAL = {
    "uplink_gain": [3, 1, 0.4],
    "downlink_gain": [0.5, 2, 1],
    "p_user_max": 10,
    "p_relay_max": 10,
}
NETWORK = mwrc.AsymmetricNetwork(**UNEQUAL, min_rate=0.1)


def turns(*constraints, **keys):
    """The keys of a scheme whose users send one at a time."""
    phase = {"send": ["k"], "listen": ["k+1"], "constraints": list(constraints), **keys}
    return {"relay": "decodes", "phases": {"turn": phase}}
