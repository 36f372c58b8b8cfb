"""Section III and Fig. 3. These claims have no parameters."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from mwrc.claims.claim import ROUNDING, Claim, judge
from mwrc.claims.searches import crossing_db, peak
from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.catalog import CATALOG, region_of
from mwrc.model.rates import sum_rate
from mwrc.model.regions import DECODES, Mode, Region
from mwrc.solvers.asymmetric.problem import ModeProblem
from mwrc.table import Table

_HIGH_DB = 200.0
# Statements about all SNRs are tried on every pair of these, for the uplink and the downlink.
_AXIS_DB = np.linspace(-30, 60, 46)
_UP, _DOWN = (from_db(axis).ravel() for axis in np.meshgrid(_AXIS_DB, _AXIS_DB))
_EVERYWHERE = "at each hop's SNR from −30 to 60 dB"


def _rate(scheme: str, snr_db: Numbers) -> Floats:
    return sum_rate(scheme, from_db(snr_db), from_db(snr_db))


def _gap(first: str, second: str, snr_db: Numbers) -> Floats:
    return _rate(first, snr_db) - _rate(second, snr_db)


def _largest_gap(scheme: str) -> float:
    return _gap("outer", scheme, np.linspace(-50, _HIGH_DB, 501)).max()


def _degrees_of_freedom(scheme: str) -> Floats:
    return (_rate(scheme, _HIGH_DB + 10) - _rate(scheme, _HIGH_DB)) / np.log2(10)


def _least_ratio(first: str, *others: str) -> float:
    return min(np.min(sum_rate(first, _UP, _DOWN) / sum_rate(s, _UP, _DOWN)) for s in others)


def _from_region(
    region: Region, up: Floats, down: Floats, users: Numbers = 1.0, q: Numbers = None
) -> Floats:
    """The best sum rate in a region of Section V, with each user's power as a multiple of P_S."""
    uplinks, downlinks = (np.repeat(snr[:, None], 3, axis=1) for snr in (up, down))
    problem = ModeProblem.ideal(region, uplinks, downlinks)
    point = problem.point(np.append(np.broadcast_to(users, 3), 1), q)
    return problem.rates(point).sum(axis=1) / np.log(2)


def _mismatch(formula: Floats, region: Region, users: Numbers = 1.0, q: Numbers = None) -> float:
    return np.max(np.abs(_from_region(region, _UP, _DOWN, users, q) / formula - 1))


def _region_error(scheme: str, users: Numbers = 1.0, q: Numbers = None) -> float:
    return _mismatch(sum_rate(scheme, _UP, _DOWN), region_of(scheme), users, q)


def _partial_exchange_error() -> float:
    """DF's uplink, with the most that any downlink carries if each user wants one message."""
    uplink = [each for each in region_of("df").modes[0].constraints if not each.receivers]
    downlink = [each for each in region_of("outer").modes[0].constraints if each.receivers]
    return _mismatch(sum_rate("df", _UP, _DOWN), Region(DECODES, (Mode((*uplink, *downlink)),)))


def _best_quantization_error() -> float:
    up, down = 30.0, 5.0

    def rate(q: Floats) -> Floats:
        return _from_region(region_of("nnc"), np.full_like(q, up), np.full_like(q, down), q=q)

    return float(peak(rate, limit=1e6)) / ((1 + 2 * up) / down)


def _time_sharing_lead(users: Numbers) -> float:
    without = _from_region(region_of("af_ian"), _UP, _DOWN, users)
    return np.min(sum_rate("af_ian", _UP, _DOWN) / without)


def _theorem1_error() -> float:
    holds = np.less_equal(_DOWN, (1 + 3 * _UP) ** (2 / 3) - 1)
    return np.max(1 - (sum_rate("df", _UP, _DOWN) / sum_rate("outer", _UP, _DOWN))[holds])


def _lemmas() -> Iterator[Claim]:
    for number, scheme in ((1, "outer"), (3, "af_snd"), (4, "df"), (5, "nnc")):
        q = (1 + 2 * _UP) / _DOWN if scheme == "nnc" else None
        yield Claim(
            f"lemma{number}_sum_rate",
            f"Lemma {number}: the {CATALOG[scheme].label} formula is the best sum over its rate "
            f"region. Largest relative difference {_EVERYWHERE}.",
            "0",
            partial(_region_error, scheme, q=q),
            ROUNDING,
        )
    yield Claim(
        "lemma5_quantization",
        "Lemma 5: Q = N_S(N_R + 2P_S)/P_R is the best quantisation noise. The Q found by a search "
        "over this one, at SNRs of 30 up and 5 down.",
        "1",
        _best_quantization_error,
        1e-6,
    )
    yield Claim(
        "lemma2_remark2_time_sharing",
        "Lemma 2 and Remark 2: with one user off, (3) sums to (2) however the other two split "
        f"3·P_S. Largest relative difference {_EVERYWHERE}.",
        "0",
        lambda: max(_region_error("af_ian", [0, p, 3 - p]) for p in np.linspace(0, 3, 7)),
        ROUNDING,
    )
    all_on = 3 * np.log1p(_UP * _DOWN / (_UP * _DOWN + _DOWN + 3 * _UP + 1)) / np.log(2)
    one_off = np.log1p(2 * _UP * _DOWN / (_DOWN + 2 * _UP + 1)) / np.log(2)
    for name, statement, formula, users in (
        ("proposition1", "Proposition 1: (6) is the sum of (3) at full power", all_on, 1.0),
        ("remark1", "Remark 1: its formula is the sum of (3) with a user off", one_off, [0, 1, 1]),
    ):
        yield Claim(
            f"{name}_sum_rate",
            f"{statement}. Largest relative difference {_EVERYWHERE}.",
            "0",
            partial(_mismatch, formula, region_of("af_ian"), users),
            ROUNDING,
        )
    yield Claim(
        "remark3_partial_exchange",
        "Remark 3: DF gains nothing from each user wanting only one message. Largest relative "
        f"difference {_EVERYWHERE}.",
        "0",
        _partial_exchange_error,
        ROUNDING,
        repeats="lemma4_sum_rate",
    )
    yield Claim(
        "proposition1_time_sharing",
        f"Proposition 1: (2) is no less than (6), without time sharing. Least ratio {_EVERYWHERE}.",
        ">= 1",
        partial(_time_sharing_lead, 1.0),
        ROUNDING,
    )
    yield Claim(
        "remark1_one_user_off",
        f"Remark 1: (2) beats leaving one user off for good. Least ratio {_EVERYWHERE}.",
        "> 1",
        partial(_time_sharing_lead, [0, 1, 1]),
    )


def _comparisons() -> Iterator[Claim]:
    yield Claim(
        "outer_bound_holds",
        f"Lemma 1: no scheme exceeds its bound. Least ratio of bound to rate {_EVERYWHERE}.",
        ">= 1",
        partial(_least_ratio, "outer", "df", "nnc", "af_snd", "af_ian"),
        ROUNDING,
    )
    yield Claim(
        "theorem1_df_optimal",
        f"Theorem 1: under its condition DF meets the bound. Largest relative gap {_EVERYWHERE}.",
        "0",
        _theorem1_error,
        ROUNDING,
    )
    yield Claim(
        "remark4_df_meets_bound",
        "Remark 4: with equal SNRs, DF meets the outer bound up to this SNR in dB.",
        "8.1",
        lambda: crossing_db(lambda snr_db: _gap("outer", "df", snr_db) - 1e-12),
        0.05,
    )
    for scheme, paper, tolerance in (("nnc", "0.877", 5e-4), ("af_snd", "1.5", 1e-6)):
        yield Claim(
            f"theorem2_gap_{scheme}",
            f"Theorem 2: the largest gap from {CATALOG[scheme].label} to the outer bound, in bit.",
            paper,
            partial(_largest_gap, scheme),
            tolerance,
        )
    degrees = {"outer": "1.5", "nnc": "1.5", "af_snd": "1.5", "df": "1", "af_ian": "1"}
    for scheme, paper in degrees.items():
        yield Claim(
            f"degrees_of_freedom_{scheme}",
            f"{'Remark 5' if paper == '1' else 'Corollary 1'}: the sum degrees of freedom "
            f"({CATALOG[scheme].label}).",
            paper,
            partial(_degrees_of_freedom, scheme),
            1e-6,
            repeats=f"theorem2_gap_{scheme}" if scheme in ("nnc", "af_snd") else "",
        )
    for first, second in (("nnc", "af_snd"), ("af_snd", "af_ian")):
        yield Claim(
            f"proposition2_{first}_over_{second}",
            f"Proposition 2: {CATALOG[first].label} is no slower than {CATALOG[second].label}. "
            f"Least ratio {_EVERYWHERE}.",
            ">= 1",
            partial(_least_ratio, first, second),
            ROUNDING,
        )
    yield Claim(
        "remark6_df_nnc_crossing",
        "Remark 6: the sum rates (8) of DF and (10) of NNC cross at this SNR in dB.",
        "14.27",
        lambda: crossing_db(partial(_gap, "df", "nnc")),
        0.005,
    )
    below = np.linspace(-30, 14.27, 200)
    yield Claim(
        "fig3_df_best_at_low_snr",
        "Fig. 3: DF is the fastest scheme up to 14.27 dB. Its least lead, in bit.",
        "> 0",
        lambda: min(_gap("df", other, below).min() for other in ("nnc", "af_snd", "af_ian")),
    )
    yield Claim(
        "fig3_df_gap_unbounded",
        "Fig. 3: DF's gap to the bound grows without limit. Its rise per 3 dB, in bit.",
        "> 0",
        lambda: _degrees_of_freedom("outer") - _degrees_of_freedom("df"),
        1e-6,
        repeats="degrees_of_freedom_df",
    )
    yield Claim(
        "fig3_df_minus_af_ian",
        "Fig. 3: at high SNR, DF leads AF-IAN by this many bit.",
        "2",
        partial(_gap, "df", "af_ian", _HIGH_DB),
        1e-6,
    )


def check() -> Table:
    return judge([*_lemmas(), *_comparisons()])
