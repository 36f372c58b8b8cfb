"""The schemes that come with mwrc, by name.

Only code that meets a name from outside asks here: a config, a call, or a user's own table. From
there on, a scheme travels as a value.
"""

from mwrc.model import regions
from mwrc.model.arrays import one_of
from mwrc.model.forms import Bottleneck, Cascade
from mwrc.model.regions import Region
from mwrc.model.schemes import Lineup, Role, Scheme

_NNC_FORM = Cascade(alpha=3 / 2, a=1, b=1 / 2, c=1 / 2)
CATALOG = Lineup(
    [
        # It has the least of each part that a relaying scheme here has, so it stays a bound.
        Scheme(
            "outer",
            "Outer bound",
            Bottleneck(a1=3 / 2, alpha1=1, a2=3, alpha2=1),
            regions.CUT_SET,
            Role.BOUND,
            relay_is_digital=False,
            meaning="no relaying beats it",
        ),
        Scheme(
            "df",
            "DF",
            Bottleneck(a1=3 / 2, alpha1=1, a2=1, alpha2=3),
            regions.DECODE_AND_FORWARD,
            user_decoders=2,
            relay_decoders=3,
            meaning="decode and forward",
        ),
        Scheme(
            "nnc",
            "NNC",
            _NNC_FORM,
            regions.NOISY_NETWORK_CODING,
            user_decoders=2,
            relay_encodes_only=True,
            meaning="noisy network coding",
        ),
        Scheme(
            "af_snd",
            "AF-SND",
            Cascade(alpha=3 / 2, a=3 / 2, b=1 / 2, c=1 / 2),
            regions.AMPLIFY_WITH_SND,
            user_decoders=2,
            relay_is_digital=False,
            meaning="amplify, simultaneous non-unique decoding",
        ),
        Scheme(
            "af_ian",
            "AF-IAN",
            Cascade(alpha=1, a=1, b=1 / 3, c=1 / 3),
            regions.AMPLIFY_WITH_IAN,
            relay_is_digital=False,
            meaning="amplify, interference as noise",
        ),
        # The dashed line of Fig. 7. `Hardware` counts its decoders.
        Scheme(
            "nnc_pessimistic",
            "NNC, pessimistic",
            _NNC_FORM,
            role=Role.VARIANT,
            meaning="with more decoders",
            label_in_sentence="NNC (pessimistic)",
        ),
        Scheme(
            "af_best",
            "AF, best decoders",
            region=regions.AMPLIFY_WITH_EITHER,
            relay_is_digital=False,
            meaning="amplify, each user chooses",
            label_in_sentence="AF (best decoders)",
            label_in_column="AF, best",
        ),
        Scheme(
            "tdma",
            "TDMA",
            region=regions.ONE_AT_A_TIME,
            role=Role.BASELINE,
            relay_decoders=1,
            meaning="one message at a time",
        ),
        Scheme(
            "direct",
            "Direct",
            region=regions.ONE_AT_A_TIME,
            role=Role.BASELINE,
            uses_relay=False,
            meaning="one message at a time, no relay",
        ),
    ]
)
SCENARIO_SCHEMES = CATALOG.where(lambda scheme: scheme.form is not None)
SYMMETRIC_SCHEMES = SCENARIO_SCHEMES.where(lambda scheme: not scheme.is_variant)  # Table I
STUDY_SCHEMES = CATALOG.where(lambda scheme: scheme.region is not None)
DEFAULT_STUDY_SCHEMES = STUDY_SCHEMES.where(lambda scheme: scheme.role is not Role.BASELINE)
SHIPPED_NAMES = ("xor", "df_xor", "lattice")  # the written ones, in formulas/shipped.yaml


def look_up(scheme: str | Scheme, among: Lineup = CATALOG, argument: str = "scheme") -> Scheme:
    """A scheme that a caller gave as a value, or by its name."""
    if isinstance(scheme, Scheme):
        return scheme
    if among is CATALOG and scheme in SHIPPED_NAMES:
        raise ValueError(f"{scheme} is a written scheme. Pass define_scheme(extends={scheme!r}).")
    one_of(argument, scheme, among.names)
    return among[scheme]


def form_of(scheme: str | Scheme) -> Bottleneck | Cascade:
    found = look_up(scheme, SYMMETRIC_SCHEMES)
    if found.form is None:
        problem = "has no sum rate for three equal users, and needs an AsymmetricNetwork"
        raise ValueError(f"scheme {found.name!r} {problem}")
    return found.form


def region_of(scheme: str | Scheme) -> Region:
    found = look_up(scheme, STUDY_SCHEMES)
    if found.region is None:
        raise ValueError(f"scheme {found.name!r} has no rate region for an AsymmetricNetwork")
    return found.region
