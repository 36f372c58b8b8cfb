"""What a written scheme may say, and how a fault in one is shown."""

import re

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from writing import turns

import mwrc
from mwrc.formulas.define import formulas_in
from mwrc.formulas.known import shipped
from mwrc.formulas.names import study_scheme
from mwrc.formulas.printing import as_yaml
from mwrc.model.catalog import SHIPPED_NAMES

DOWN = "R[k] <= C(y[k+1])"
HOPS = {
    "up": {"send": ["k"], "constraints": ["a[k] <= C(x[k])"]},
    "down": {"listen": ["k+1"], "constraints": ["b[k] <= C(y[k+1])"]},
}


def refusal(**keys):
    with pytest.raises(ValueError, match=r".") as caught:
        mwrc.define_scheme(**keys)
    return str(caught.value)


@pytest.mark.parametrize(
    ("constraint", "problem"),
    [
        ("R[k] <= C(x[k]) * 9**9**9**9", "exponent beyond 16"),
        ("R[k] <= " + "C(" * 5000 + "x[k]" + ")" * 5000, "the maximum is 500"),
        ("R[k] <= " + "C(" * 25 + "x[k]" + ")" * 25, "more than 20 brackets"),
        ("R[k] <= " + "-" * 450 + "x[k]", "too many operations"),
        ("R[k] <= C(x[k]) * 1e999", "number beyond"),
        ("R[k] <= __import__('os')", "has the character"),
        ("R[k] <= x.real", "cannot have this"),
        ("R[k] <= C(x[k]^2)", "Write ** for a power"),
        ("R[k] <= C(2x[k])", "Write * between"),
        ("R[k] <= log(1 + x[k])", "Write log2"),
        ("R[k] <= c(x[k])", "Did you mean C?"),
        ("R[k] <= C(x[k]/gapp)", "Did you mean gap?"),
        ("R[k] <= C(x[4])", "names no user"),
        ("R[k] <= C(x[k+3])", "names no user"),
        ("R[k] <= C(x_k)", "Write x[k]"),
        ("R[k] <= C(gap x[k])", "Write * between"),
        ("R[k] <= C(x[k]*y[k])", "user 1 does not listen"),
        ("R[k] <= log2(x[k] - 1)", "a logarithm needs a value that is never negative"),
        ("R[k] <= sqrt(x[k] - y[k+1])", "a root needs"),
        ("R[k] <= x[k]/(1 - x[k])", "a divisor needs"),
        ("R[k] <= x[k]/x[k+1]", "divides by 0"),
        ("R[k] <= 2**x[k]", "exponent must be a number"),
        ("C(x[k]) >= R[k]", "No phase can use up a flow"),
        ("R[k] = C(x[k])", "has <= between"),
        ("R[k] - R[k+1] <= C(x[k])", "needs a sum of flows"),
        ("R[k] <= min(x[k]", "YAML cuts a formula at a comma"),
        ("R[k] <= t_up*C(x[k])", "in some constraints only"),
        ("R[k] <= C(0*x[k])", "no constraint with x[1] while user 1 sends"),
        ("R[k] + R[k+2] <= C(x[k])", "R[1] does not cross both hops"),
    ],
    ids=lambda text: text[:30],
)
def test_a_bad_constraint_is_refused_with_its_cause(constraint, problem):
    assert problem in refusal(**turns(constraint, DOWN))


def test_a_fault_shows_its_place_in_the_formula():
    first, formula, mark = refusal(**turns("R[k] <= C(x[k] + noise)", DOWN)).splitlines()
    assert first.startswith("phases.turn.constraints: has the unknown name noise")
    assert formula[mark.index("^") : len(mark)] == "noise"


@pytest.mark.parametrize(
    ("routes", "problem"),
    [
        ({}, "deliver nothing"),
        ({"r": "a[k] -> R[k]"}, "no constraint with y[2] while user 2 listens"),
        ({"r": "a[k] + b[k+1] -> R[k]"}, "route r[1] gives R[1]"),
        ({"r": "-> R[k]"}, "bits from nothing"),
        ({"r": "a[k] + b[k] -> R[k] + a[k]"}, "could make bits from nothing"),
        ({"r": "a[k] + c[k] -> R[k]"}, "which no phase or route gives"),
        ({"r": "a[k] + b[k] = R[k]"}, "needs one ->"),
        ({True: "a[k] + b[k] -> R[k]"}, "YAML reads on, off"),
    ],
)
def test_bad_routes(routes, problem):
    assert problem in refusal(relay="decodes", phases=HOPS, routes=routes)


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        (turns(DOWN, where={"a": "b", "b": "a"}), "defined by itself"),
        (turns(DOWN, where={"gap": "1"}), "the name gap is taken"),
        (turns(DOWN, where={"a": "min(x[k]", "y[k+1])": None}), "Put it in quotes"),
        (
            turns(
                DOWN,
                where={"v0": "x[k]"} | {f"v{n + 1}": f"C(v{n}) + sqrt(v{n})" for n in range(30)},
            ),
            "too large",
        ),
        (turns(DOWN, choose={"a": [0, "inf"]}), "must be a finite number"),
        (turns(DOWN, choose={"a": [1, 0]}), "must rise"),
        (turns(DOWN, listen=[2]), "both k and numbers"),
        (turns(DOWN, sends=[1]), "Did you mean send?"),
        ({"relay": "amplifies", "phases": HOPS}, "needs both send and listen"),
        ({"extends": "xor", "relay": "amplifies"}, "must stay that of xor"),
        ({"extends": "direct"}, "has no relay"),
        ({"extends": "xor", "name": "df"}, "one of the paper's schemes"),
        ({"extends": "xor", "decoders": {"user": -1}}, "between 0 and 100"),
    ],
)
def test_bad_keys(keys, problem):
    assert problem in refusal(**keys)


def test_one_name_for_a_flow_on_both_hops_shows_the_way():
    phases = {
        name: phase | {"constraints": [re.sub("^[ab]", "R", phase["constraints"][0])]}
        for name, phase in HOPS.items()
    }
    assert "phase down[1] carries R[1]" in refusal(relay="decodes", phases=phases)


def test_a_number_that_yaml_left_as_text_is_a_number():
    scheme = mwrc.define_scheme(**turns("R[k] <= C(a*x[k])", DOWN, choose={"a": ["1e-3", 1]}))
    assert scheme.formulas.phases[0].choose == (("a", 1e-3, 1),)


def test_a_flow_that_no_route_uses_warns():
    with pytest.warns(UserWarning, match=r"no route takes spare\[1\]"):
        mwrc.define_scheme(**turns("R[k] + spare[k] <= C(x[k])", DOWN))


@settings(max_examples=400)
@given(
    st.lists(
        st.sampled_from(
            [
                "x[k]",
                "y[k+1]",
                "x[k+1]",
                "0",
                "2",
                "1e90",
                "-1",
                "0.5",
                "C(",
                "log2(",
                "sqrt(",
                "min(",
                "max(",
                *"(()),+-*/",
                "**",
            ]
        ),
        max_size=12,
    )
)
def test_any_text_is_a_scheme_or_a_clear_fault(words):
    try:
        found = mwrc.define_scheme(
            **turns("R[k] <= C(x[k])", DOWN, "R[k] <= " + " ".join(words))
        ).name
    except ValueError as error:
        found = str(error)
    assert found == "own" or found.startswith("phases.turn.constraints: ")


@pytest.mark.parametrize(
    "name", ["outer", "df", "nnc", "af_snd", "af_ian", "af_best", "tdma", *SHIPPED_NAMES]
)
def test_a_printed_scheme_reads_back_as_itself(name):
    scheme = study_scheme(name)
    ((printed_name, keys),) = yaml.safe_load(as_yaml(scheme))["schemes"].items()
    again = mwrc.define_scheme(printed_name, **keys)
    assert again.formulas == formulas_in(scheme)
    assert (again.user_decoders, again.relay_decoders) == (
        scheme.user_decoders,
        scheme.relay_decoders,
    )


def test_the_papers_phases_are_named_by_their_senders():
    assert [phase.name for phase in formulas_in(study_scheme("af_ian")).phases] == [
        "one",
        "two",
        "three",
    ]
    assert tuple(shipped().names) == SHIPPED_NAMES
