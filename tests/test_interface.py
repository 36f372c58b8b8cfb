import subprocess
import sys

import numpy as np
import pytest

import mwrc
from mwrc.solvers.maximize import maximize_rate

LIMITS = {"p_user_max": 1, "p_relay_max": 1}
GAINS = {"uplink_gain": 1, "downlink_gain": 1}
NETWORK = mwrc.Network(**LIMITS)
bad_numbers = pytest.mark.parametrize("bad", [-1, np.nan, np.inf, [1, 1, -1], "1 W", None])


@bad_numbers
@pytest.mark.parametrize("name", vars(NETWORK))
def test_a_bad_field_is_named(name, bad):
    with pytest.raises(ValueError, match=name):
        mwrc.Network(**LIMITS | {name: bad})
    with pytest.raises(ValueError, match=name):
        mwrc.AsymmetricNetwork(**GAINS | LIMITS | {name: bad})


@bad_numbers
@pytest.mark.parametrize("name", ["p_user", "p_relay", "noise_user", "noise_relay"])
def test_a_bad_argument_of_the_rate_is_named(name, bad):
    with pytest.raises(ValueError, match=name):
        mwrc.sum_rate("df", **{"p_user": 1, "p_relay": 1, name: bad})


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        (
            {"scheme": "nnc", "method": "dinkelbach"},
            "method 'dinkelbach' does not fit scheme 'nnc'",
        ),
        ({"scheme": "df", "method": "monotonic"}, "method"),
        ({"scheme": "df", "method": "global"}, "method"),
        ({"scheme": "af_best"}, "scheme"),
        ({"scheme": "df", "rtol": 0}, "rtol"),
        ({"scheme": "df", "max_iterations": 0.5}, "max_iterations"),
        ({"scheme": "df", "equal_rates": "no"}, "equal_rates must be True or False"),
        ({"scheme": "df", "release_idle_receivers": None}, "release_idle_receivers"),
        *(({"scheme": "df", "workers": bad}, "workers") for bad in (0, -2, 1.5, True, None)),
    ],
)
def test_a_bad_option_is_named(arguments, named):
    with pytest.raises(ValueError, match=named):
        mwrc.maximize_gee(NETWORK, **arguments)


@pytest.mark.parametrize("method", ["dinkelbach", "alternating", "monotonic", "polyblock"])
def test_only_exact_takes_a_symmetric_floor_or_maximises_the_rate(method):
    scheme = "df" if method == "dinkelbach" else "nnc"
    with pytest.raises(ValueError, match=f"'{method}' cannot honour min_rate; use 'exact'"):
        mwrc.maximize_gee(mwrc.Network(**LIMITS, min_rate=[0, 0.1]), scheme, method)
    with pytest.raises(ValueError, match=f"maximize_rate must be one of exact; got '{method}'"):
        maximize_rate(NETWORK, scheme, method)


@pytest.mark.parametrize(("floor", "named"), [(0, "equal_rates"), (1, "equal_rates or min_rate")])
def test_asymmetric_alternating_refuses_by_name(floor, named):
    network = mwrc.AsymmetricNetwork(**GAINS, **LIMITS, min_rate=[0, floor, 0])
    with pytest.raises(ValueError, match=f"'alternating' cannot honour {named}; use 'global'"):
        mwrc.maximize_gee(network, "df", "alternating", equal_rates=True)


@pytest.mark.parametrize("workers", [3, -1])
@pytest.mark.parametrize(
    ("gains", "scheme", "method"),
    [
        ({}, "nnc", "exact"),
        ({}, "df", "dinkelbach"),
        ({}, "nnc", "monotonic"),
        (GAINS, "af_best", "global"),
        (GAINS, "af_snd", "alternating"),
    ],
)
def test_workers_change_no_byte(gains, scheme, method, workers):
    kind = mwrc.AsymmetricNetwork if gains else mwrc.Network
    network = kind(**gains, p_user_max=3, p_relay_max=np.geomspace(0.1, 100, 14).reshape(2, 7))
    alone = mwrc.maximize_gee(network, scheme, method).columns()
    shared = mwrc.maximize_gee(network, scheme, method, workers=workers).columns()
    assert [v.tobytes() for v in shared.values()] == [v.tobytes() for v in alone.values()]


def test_misshapen_input_is_named():
    with pytest.raises(ValueError, match=r"p_user_max \(2,\), p_relay_max \(3,\)"):
        mwrc.Network(p_user_max=[1, 2], p_relay_max=[1, 2, 3])
    with pytest.raises(ValueError, match="uplink_gain needs a last axis of 3"):
        mwrc.AsymmetricNetwork(**GAINS | LIMITS | {"uplink_gain": [1, 2]})
    with pytest.raises(ValueError, match="p_relay_start"):
        mwrc.find_equilibrium(NETWORK, "df", p_circuit_users=1, p_circuit_relay=1, p_relay_start=2)


@pytest.mark.parametrize("shape", [(), (0,), (2, 1, 4)])
def test_results_have_the_shape_of_the_batch(shape):
    limits = {"p_user_max": 1, "p_relay_max": np.ones(shape)}
    assert mwrc.maximize_gee(mwrc.Network(**limits), "nnc").converged.shape == shape
    assert mwrc.maximize_gee(mwrc.AsymmetricNetwork(**GAINS, **limits), "df").rates.shape == (
        *shape,
        3,
    )


def test_the_paper_needs_only_numpy():
    script = (
        "import sys, mwrc; mwrc.maximize_gee(mwrc.Network(p_user_max=1, p_relay_max=1), 'nnc');"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "numpy" in loaded
    assert not loaded & {"concurrent.futures", "tqdm"}
    assert not loaded & {"cvxpy", "matplotlib", "numba", "pandas", "pyarrow", "scipy", "snakemake"}
