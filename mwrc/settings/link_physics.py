"""Links that cannot exist. A `Setup` may hold a sweep's corners, of which the worst is named."""

from collections.abc import Iterator

import numpy as np

from mwrc.model.arrays import Floats, Numbers, from_db
from mwrc.model.geometry import direct_gain, mean_gain, relay_distances
from mwrc.model.hardware import BOLTZMANN, free_space_gain_db
from mwrc.model.parameters import PATH_LOSS_ABOVE_DB
from mwrc.model.schemes import Lineup
from mwrc.model.setup import Setup
from mwrc.settings.typed import Slip

NOISES = ("noise", "noise_relay", "noise_user")
_STANDARD_TEMPERATURE = 290.0  # in K; a noise figure refers to it
_MATTERS_DB = 0.5  # less may come from a rounded number, such as -174 dBm/Hz
_COLDEST_DB = 20  # even a receiver in liquid helium is not this far below the standard temperature
_ROUNDING_DB = 0.05  # a smaller excess would be shown as 0.0 dB
_NOISE_OF_RADIOS = 1e-6  # in W: 100 GHz of bandwidth at a noise figure of 30 dB have less
_BARE_LENGTH = "A bare distance is in m: write 0.2 km."


def link_slips(setup: Setup, schemes: Lineup, *, modelled: bool) -> Iterator[Slip]:
    """With keys inside the entry. `modelled` gains follow from the link."""
    if modelled:
        yield from _gain_above_one(setup, schemes)
        if setup["link.frequency"] is not None and "reference_gain_db" not in setup.given:
            yield from _against_free_space(setup)
    yield from _band_beyond_carrier(setup)
    yield from _noise_figure_off_standard(setup)


def _is_physical(setup: Setup) -> bool:
    """Otherwise its gains are normalised, and may have any size."""
    has_a_radios_noise = np.all(np.less(setup.noise_at("relay"), _NOISE_OF_RADIOS))
    has_a_radios_keys = {"link.frequency", "link.temperature"} & setup.given.keys()
    return bool(np.any(setup.gain < 1) or has_a_radios_keys or has_a_radios_noise)


def gains_above_one(highest: Numbers, setup: Setup) -> list[str]:
    """What to say of typed or stored gains. `highest` is by uplink, then by downlink."""
    link = int(np.argmax(highest))
    if not _is_physical(setup) or highest[link] <= from_db(_ROUNDING_DB):
        return []
    return [
        f"gives user {link % 3 + 1} a gain of up to {_db(highest[link]):+.1f} dB, so more arrives "
        "than is sent. Check that these numbers are whole power gains, and no SNRs or raw readings."
    ]


def _gain_above_one(setup: Setup, schemes: Lineup) -> Iterator[Slip]:
    if not _is_physical(setup):
        return
    typed = [key for key in ("reference_gain_db", "link.gain_db") if key in setup.given]
    if typed and np.all(setup[typed[0]] > PATH_LOSS_ABOVE_DB):  # that has its own warning
        return
    gain = np.max(mean_gain(setup))
    direct = direct_gain(setup)
    if schemes.without_relay and direct is not None:
        gain = max(gain, np.max(direct))
    if gain <= from_db(_ROUNDING_DB):
        return
    if typed and np.any(setup.gain > 1):
        key, fix = typed[0], "Give a loss of 10 dB as -10."
    elif relay_distances(setup) is None:
        key, fix = "link", "Check frequency and antenna_gain_db."
    else:
        key = "channels.positions" if setup.has_positions else "channels.distances"
        fix = f"{_BARE_LENGTH} Check the link's numbers too."
    yield Slip(key, f"gives a gain of {_db(gain):+.1f} dB, so more arrives than is sent. {fix}")


def _against_free_space(setup: Setup) -> Iterator[Slip]:
    """Beyond the reference distance, walls can guide a wave. So only nearer users are judged."""
    reference = setup["channels.reference_distance"]
    distances = relay_distances(setup)
    if distances is None:
        yield Slip(
            "link.frequency",
            f"has no distance to act on, so every user is {reference:g} m from the relay. "
            "Give channels.distances or channels.positions.",
        )
        return
    free_db = free_space_gain_db(setup["link.frequency"], distances)
    antennas_db = setup["link.antenna_gain_db"] + setup["relay.antenna_gain_db"]
    excess_db = _db(mean_gain(setup)) - free_db - antennas_db
    excess, distance = _worst(np.where(distances < reference, excess_db, 0), distances)
    if excess > _ROUNDING_DB:
        yield Slip(
            "channels.reference_distance",
            f"= {reference:g} m lies beyond a user at {distance:.4g} m, whose link is then "
            f"{excess:.1f} dB better than free space. Give a smaller one. {_BARE_LENGTH}",
        )


def _band_beyond_carrier(setup: Setup) -> Iterator[Slip]:
    if (frequency := setup["link.frequency"]) is None:
        return
    ratio, bandwidth, carrier = _worst(setup.bandwidth / frequency, setup.bandwidth, frequency)
    if ratio >= 2:
        yield Slip(
            "link.bandwidth",
            f"of {bandwidth / 1e6:g} MHz does not fit around a frequency of {carrier / 1e6:g} MHz: "
            "the band would reach down to 0 Hz. Check the units of both.",
        )


def _noise_figure_off_standard(setup: Setup) -> Iterator[Slip]:
    if (temperature := setup["link.temperature"]) is None or "noise" in setup.given:
        return
    of_users = setup["link.noise_figure_db"]
    figures = {"user": of_users, "relay": setup.given.get("relay.noise_figure_db", of_users)}
    found = []
    for node, figure_db in figures.items():
        if f"noise_{node}" not in setup.given:
            matching_db = _db(1 + (from_db(figure_db) - 1) * _STANDARD_TEMPERATURE / temperature)
            found.append(_worst(abs(figure_db - matching_db), temperature, figure_db, matching_db))
    if found and max(found)[0] > _MATTERS_DB:
        error, kelvin, typed, matching = max(found)
        density_dbm = _db(BOLTZMANN * kelvin) + matching + 30
        yield Slip(
            "link.temperature",
            f"of {kelvin:g} K with a noise figure of {typed:g} dB gives a noise k_B·T·B·F that is "
            f"{error:.1f} dB {'above' if typed > matching else 'below'} k_B·B·(T + (F − 1)·290 K), "
            "which a data sheet's figure means. If yours is one, give that noise in place of "
            f"the two. It is {density_dbm:.1f} dBm/Hz times the bandwidth.",
        )


def noise_below_thermal(setup: Setup, *, is_swept: bool = False) -> Iterator[Slip]:
    """Without a temperature, one typed noise may be a cooled receiver's."""
    if not setup.link:
        return
    given = setup.given.get("link.temperature", _STANDARD_TEMPERATURE)
    temperature = np.minimum(given, _STANDARD_TEMPERATURE)  # a typed noise may assume 290 K
    may_be_cooled = not is_swept and "link.temperature" not in setup.given
    for key in (key for key in NOISES if key in setup.given):
        below_db = _db(BOLTZMANN * temperature * setup.bandwidth / np.asarray(setup[key]))
        below, bandwidth, kelvin = _worst(below_db, setup.bandwidth, temperature)
        if below > (_COLDEST_DB if may_be_cooled else _MATTERS_DB):
            where = " at some point of the sweep" if is_swept else ""
            cause = (
                "A typed noise does not follow the bandwidth." if is_swept else "Is it a density?"
            )
            yield Slip(
                key,
                f"lies {below:.0f} dB below k_B·T·B{where}, the thermal noise of "
                f"{bandwidth / 1e6:g} MHz at {kelvin:g} K. {cause} Give the power over the whole "
                "band, or remove it and give link.temperature: 290 K and link.noise_figure_db.",
            )


def _worst(badness: Numbers, *others: Numbers) -> tuple[float, ...]:
    """The highest `badness`, and the `others` at the same point."""
    arrays = np.broadcast_arrays(badness, *others)
    return tuple(float(array.flat[np.argmax(arrays[0])]) for array in arrays)


def _db(ratio: Numbers) -> Floats:
    with np.errstate(divide="ignore"):  # the air can absorb all
        return 10 * np.log10(ratio)
