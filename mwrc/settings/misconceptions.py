"""Keys that people try and that the model has no use for, each with what it has instead."""

import re

_ANSWERS = {
    r"(n|num|number|no)_?(of_)?(user|node|relay)s?|(user|node|relay)_count|users|nodes|relays": (
        "The model has exactly three users and one relay."
    ),
    r".*duplex.*|[ft]dd": "A study takes duplex: half, or duplex: full.",
    r".*direct.*|d2d.*": "The users hear only the relay: the model has no direct links.",
    r".*self_?interference.*|.*cancellation.*": (
        "A study takes cancellation_db: by how much each node cancels its own signal, in all."
    ),
    r".*distortion.*|enob|sinad|sndr": (
        "A study takes evm, and hardware.adc_bits and hardware.dac_bits for the effective bits."
    ),
    r".*(psd|density).*|n_?0|noise_per_hz": (
        "The model takes no density. Give noise as the power over the whole band, or give "
        "link.bandwidth, link.temperature and link.noise_figure_db."
    ),
}


def answer_to(key: str) -> str:
    found = (answer for keys, answer in _ANSWERS.items() if re.fullmatch(keys, str(key).lower()))
    return next(found, "")
