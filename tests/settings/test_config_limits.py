import pytest

from mwrc.settings import yaml_files
from mwrc.settings.yaml_files import MAX_BYTES, MAX_DEPTH, overlay, read_config
from mwrc.user_input import InputError


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "mine.yaml").write_text(text)
        return read_config(tmp_path / "mine.yaml")

    return read


def chain(first, link, length):
    """Each line refers to the one before it wherever `link` has an @."""
    lines = (f"a{at + 1}: &a{at + 1} {link.replace('@', f'*a{at}')}" for at in range(length))
    return "\n".join([f"a0: &a0 {first}", *lines])


FAULTS = {
    "lists of aliases": (
        chain("x", "[@, @, @, @, @, @, @, @, @]", 10),
        "line 7: .* 500,000 values",
    ),
    "merges": (chain("{a: 1}", "{<<: [@, @, @, @]}", 30), "500,000 values"),
    "a long text": (chain("x" * 50_000, "[@, @, @, @, @, @]", 4), "500,000 values"),
    "brackets": ("a: " + "[" * 5000 + "]" * 5000, "line 1: .* maximum of 100 levels"),
    "nested aliases": (chain("x", "[@]", 500), "line 101: .* maximum of 100 levels"),
    "a loop": ("a: &a [*a]", r"line 1: \*a needs a whole anchor"),
    "size": ("#" * (MAX_BYTES + 1), "maximum of 2 MB"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_config_past_a_limit_is_refused_by_name(read, fault):
    text, message = FAULTS[fault]
    with pytest.raises(InputError, match=rf"mine\.yaml.*{message}"):
        read(text)


def test_a_config_at_the_limits_is_read(read, monkeypatch):
    assert "a" in read("a: " + "[" * (MAX_DEPTH - 1) + "]" * (MAX_DEPTH - 1))
    monkeypatch.setattr(yaml_files, "MAX_VALUES", 9)
    assert read("a: &a [1, 2]\nb: *a") == {"a": ["1", "2"], "b": ["1", "2"]}
    with pytest.raises(InputError, match="9 values"):
        read("a: &a [1, 2]\nb: [*a]")


def test_ordinary_anchors_work(read):
    tree = read("a: &base {noise: &n 1 mW, phi: 3}\nb: {<<: *base, phi: 4}\nc: *n")
    assert (tree["b"], tree["c"]) == ({"noise": "1 mW", "phi": "4"}, "1 mW")


def test_the_keys_of_a_channel_file_go_with_it():
    below = {"file": "a.mat", "uplink": "H"}
    assert overlay(below, {"values": "gain_db"}) == below | {"values": "gain_db"}
    assert overlay(below | {"values": "gain_db"}, {"fading": "rician"}) == {"fading": "rician"}
    assert overlay({"fading": "rician"}, below) == below
