"""The written schemes that come with mwrc, and the library's way to write another."""

import warnings
from functools import cache
from importlib.resources import files
from typing import Any

import yaml

from mwrc.formulas.define import doubts_about, scheme_from
from mwrc.formulas.names import study_scheme
from mwrc.model.schemes import Lineup, Scheme


@cache
def shipped() -> Lineup:
    found: dict[str, Scheme] = {}
    text = (files("mwrc.formulas") / "shipped.yaml").read_text("utf-8")
    for name, keys in yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)).items():
        found[name] = scheme_from(name, keys, found.get(keys.get("extends")))
    return Lineup(found.values())


def define_scheme(name: str = "own", **keys: Any) -> Scheme:
    """A scheme from its formulas, to pass to `maximize_gee` or `maximize_rate` in place of a name.

    The keys are those of a config's `schemes` section, which docs/schemes.md explains: `extends`,
    `label`, `relay`, `decoders`, `phases` and `routes`. `extends` takes a name or a scheme. A
    formula is parsed and never executed. A fault raises a `ValueError` that points to it.

    >>> one_by_one = define_scheme(relay="decodes", phases={"turn": {
    ...     "send": ["k"], "listen": ["k+1"], "constraints": ["R[k] <= C(min(x[k], y[k+1]))"]}})
    >>> from mwrc import AsymmetricNetwork, maximize_gee
    >>> net = AsymmetricNetwork(uplink_gain=1, downlink_gain=1, p_user_max=10, p_relay_max=10)
    >>> print(f"{maximize_gee(net, one_by_one).gee:.2f} {maximize_gee(net, 'tdma').gee:.2f}")
    0.33 0.33
    """
    parent = keys.get("extends")
    scheme = scheme_from(name, keys, None if parent is None else study_scheme(parent, "extends"))
    for doubt in doubts_about(scheme):
        warnings.warn(f"scheme {name}: {doubt}", stacklevel=2)
    return scheme
