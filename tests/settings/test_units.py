import pytest

from mwrc.model.grids import grid_values
from mwrc.model.quantities import (
    BIT_RATE,
    COUNT,
    DECIBELS,
    ENERGY_PER_BIT,
    FACTOR,
    FREQUENCY,
    LENGTH,
    POWER,
    TEMPERATURE,
)
from mwrc.settings.ranges import GridOf

KINDS = {
    POWER: {
        "2 mW": 2e-3,
        "2 milliwatts": 2e-3,
        "40 MW": 4e7,
        "30 dBm": 1,
        "3 pJ/s": 3e-12,
        "2 pJ/ns": 2e-3,
    },
    FREQUENCY: {
        "25 GHz": 25e9,
        "0.2THz": 2e11,
        "15 kilohertz": 15e3,
        "32 GBd": 32e9,
        "2 Mbaud": 2e6,
        "3.84 Mcps": 3.84e6,
        "1 gigabaud": 1e9,
    },
    BIT_RATE: {
        "50 Gb/s": 5e10,
        "50 Mbps": 5e7,
        "2 gigabits/second": 2e9,
        "2 Kibit/s": 2048,
        "25 GB/s": 2e11,
        "2 bit/ns": 2e9,
    },
    ENERGY_PER_BIT: {"5 pJ/bit": 5e-12, "2 nJ/b": 2e-9},
    TEMPERATURE: {"290 K": 290, "-40 °C": 233.15, "-40 degF": 233.15, "20 mK": 0.02},
    LENGTH: {"10 cm": 0.1, "3.5 in": 0.0889, "252 pt": 0.0889, "2 kilometres": 2e3, "1 ft": 0.3048},
    FACTOR: {"10 %": 0.1},
    DECIBELS: {"-3 dB": -3},
    COUNT: {},
}


@pytest.mark.parametrize("quantity", KINDS, ids=lambda quantity: quantity.example)
def test_a_quantity_takes_its_own_units_and_no_others(quantity):
    assert {typed: quantity(typed) for typed in KINDS[quantity]} == KINDS[quantity]
    for typed in (typed for other in KINDS.keys() - {quantity} for typed in KINDS[other]):
        with pytest.raises(ValueError, match="cannot take the unit"):
            quantity(typed)


@pytest.mark.parametrize(
    ("quantity", "typed", "fix"),
    [
        (BIT_RATE, "50 mbps", "Did you mean Mbps?"),
        (BIT_RATE, "50 mbit/s", "Did you mean Mbit/s?"),
        (BIT_RATE, "50 gb/s", "Did you mean Gb/s or GB/s?"),
        (BIT_RATE, "50 Gbaud", "50 Gbit/s"),
        (FREQUENCY, "20 mHz", "Did you mean MHz?"),
        (FREQUENCY, "20 rad/s", "25 GHz"),
        (FREQUENCY, "20 cycle/s", "25 GHz"),
        (POWER, "3 PW", "Did you mean pW?"),
        (POWER, "3 dBu", "dBm"),
        (POWER, "1e5 dBm", "at most"),
        (LENGTH, "3 Mm", "Did you mean mm?"),
        (TEMPERATURE, "3 kK", "323 K"),
    ],
)
def test_a_unit_of_doubtful_meaning_is_refused(quantity, typed, fix):
    with pytest.raises(ValueError) as raised:
        quantity(typed)
    assert fix in str(raised.value)


@pytest.mark.parametrize("step", ["10 K", "10 °C", "10 celsius", "18 fahrenheit"])
def test_a_step_of_temperature_is_a_difference(step):
    grid = GridOf(TEMPERATURE)({"start": "0 °C", "stop": "20 °C", "step": step})
    assert grid_values(grid).tolist() == [273.15, 283.15, 293.15]
