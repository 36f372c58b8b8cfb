import pytest

import mwrc

TABLE2 = {"mixer": 0.017, "lo_driver": 0.024, "lna": 0.018, "antennas": 16, "adc": 0.406}
TABLE2 |= {"dac": 0.4, "decoder": 0.3, "pa_efficiency": 0.062}
ANALOG, CONVERTERS, DECODER = 0.346 + 0.058, 0.812 + 0.8, 0.3  # Table III


def test_table3_follows_from_table2():
    board = mwrc.Hardware(**TABLE2)
    derived = board.p_rx, board.p_tx, board.p_adc, board.p_dac
    assert derived == pytest.approx((0.346, 0.058, 0.812, 0.8))


@pytest.mark.parametrize(
    ("scheme", "digital_nodes", "decoders"),
    [("af_ian", 3, 3), ("af_snd", 3, 6), ("df", 4, 9), ("nnc", 4, 6.1), ("nnc_pessimistic", 4, 13)],
)
def test_circuit_power_counts_the_blocks_of_all_nodes(scheme, digital_nodes, decoders):
    expected = 4 * ANALOG + digital_nodes * CONVERTERS + decoders * DECODER
    assert mwrc.Hardware(**TABLE2).p_circuit(scheme) == pytest.approx(expected)


def test_the_bound_gets_the_cheapest_circuits_in_a_batch():
    boards = mwrc.Hardware(**TABLE2 | {"adc": [0, 0.1, 10]})
    assert boards.p_circuit("outer").tolist() == boards.p_circuit("af_ian").tolist()
