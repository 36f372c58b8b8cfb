"""Name the text formats that look like tables of channels, and are none."""

import re

from mwrc.channels.file import ChannelFile

SAVE_V7 = "Save it in Octave with `save -v7`"
_TOUCHSTONE_SUFFIX = re.compile(r"\.s\d+p", re.IGNORECASE)
_SPACED_NUMBERS = re.compile(r"#?[\d\s.eE+-]*")
_OPTION = r"[kmg]?hz|[syzhg]|db|ma|ri|r\s+[\d.e+]+"
# Without a parameter or a resistance, `# GHz dB dB dB` is a table's row of units.
_OPTION_LINE = re.compile(
    rf"#(?=.*(hz\s+[syzhg]\s+(db|ma|ri)|\br\s+\d))(\s*({_OPTION})\b){{2,4}}", re.IGNORECASE
)
_VERSION_LINE = re.compile(r"\[version\]\s+2\.\d", re.IGNORECASE)
_OCTAVE_TYPE = re.compile(r"^[#%] name: .*\n[#%] type: (.*)", re.MULTILINE | re.IGNORECASE)
_PLAIN_MATRIX = re.compile(r"(global )?(float |u?int\d+ )?matrix", re.IGNORECASE)


def refuse_touchstone(text: str, file: ChannelFile) -> None:
    """Its rows hold frequencies, reflections and phases, which would pass for gains."""
    lines = (line.partition("!")[0].strip(' \t,;"') for line in text.split("\n"))
    first = next(filter(None, lines), "")
    has_its_start = _OPTION_LINE.fullmatch(first) or _VERSION_LINE.fullmatch(first)
    # It may leave out that line. Then only its name tells it from a table of bare numbers.
    is_named = _TOUCHSTONE_SUFFIX.fullmatch(file.path.suffix) and _SPACED_NUMBERS.fullmatch(first)
    if has_its_start or is_named:
        or_rename = "" if has_its_start else " If it does hold gains, rename it to .txt."
        raise file.error(
            "is a Touchstone file of network parameters, not a table of gains. With the relay at "
            "port 1 and the users at ports 2 to 4, scikit-rf makes each frequency a channel:\n"
            "    import numpy, skrf\n"
            f"    s = skrf.Network({str(file.path)!r}).s\n"
            "    numpy.savez('channels.npz', up=s[:, 0, 1:4], down=s[:, 1:4, 0])\n"
            "Read that with `uplink: up` and `downlink: down`. With a two-port file per user, "
            "save s[:, 1, 0] of each, and list the three under `uplink`." + or_rename
        )


def refuse_octave(text: str, file: ChannelFile) -> None:
    """One plain matrix is let through: it is bare numbers below some comments."""
    types = [kind.strip() for kind in _OCTAVE_TYPE.findall(text)]
    is_plain = all(map(_PLAIN_MATRIX.fullmatch, types)) and "# ndims:" not in text
    if types and (len(types) > 1 or not is_plain):
        raise file.error(f"is in Octave's text format. {SAVE_V7}.")
