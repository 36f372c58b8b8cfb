"""Keys that people try and that the model has no use for, each with what it has instead."""

import re

_ANSWERS = {
    r"(n|num|number|no)_?(of_)?(user|node|relay)s?|(user|node|relay)_count|users|nodes|relays": (
        "The model has exactly three users and one relay."
    ),
    r".*duplex.*|[ft]dd": "A study takes duplex: half, or duplex: full.",
    r".*direct.*|d2d.*": (
        "The relaying schemes use no direct links. For a baseline without the relay, a study takes "
        "channels.positions, channels.direct_loss_db, and direct among its schemes."
    ),
    r"(channels\.)?positions\..*|channels\.positions": (
        "A sweep can move the relay, by channels.relay_x, .relay_y and .relay_z, and no user."
    ),
    r".*\.\d+": (
        "Only a sweep takes one user's value. Write .1, .2 or .3 after channels.distances, "
        "min_rate, noise_user, p_saved_when_silent, p_user_max, phi or traffic."
    ),
    r".*self_?interference.*|.*cancellation.*": (
        "A study takes cancellation_db: by how much each node cancels its own signal, in all."
    ),
    r".*(eirp|dbd|cable|feeder|sensitivity|sampl(e|ing)_?rate).*": (
        "The table of a data sheet's terms in docs/config.md says where it goes."
    ),
    r".*distortion.*|.*(enob|sinad|sndr).*": (
        "A study takes evm, and hardware.adc_bits and hardware.dac_bits for the effective bits."
    ),
    r"(relay\.)?battery": "It changes no optimum. A study's answer gives each battery's life.",
    r"(relay\.)?hardware\.supply": (
        "Only a study takes it. Write a child study for each voltage, or vary the parts' powers."
    ),
    r".*(psd|density).*|n_?0|noise_per_hz": (
        "The model takes no density. Give noise as the power over the whole band, or give "
        "link.bandwidth, link.temperature and link.noise_figure_db."
    ),
}


def answer_to(key: str) -> str:
    found = (answer for keys, answer in _ANSWERS.items() if re.fullmatch(keys, str(key).lower()))
    return next(found, "")
