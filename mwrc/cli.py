"""The `mwrc` command: an answer at once, or the workflow from an installed package."""

import argparse
import gc
import hashlib
import json
import os
import re
import sys
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path

from mwrc.settings.home import HOME, USER_CONFIG
from mwrc.settings.yaml_files import read_config
from mwrc.terminal import end_at_once_on_interrupt, end_quietly, fall_back_to_ascii
from mwrc.user_input import InputError, likely_fix

_REPRODUCE_HELP = """\
Run the workflow, and write results/ in the current folder. It reads config/config.yaml there if
that exists, and otherwise the paper's parameters. Any other option goes to snakemake."""
_REPRODUCE_EXAMPLES = """\
examples:
  mwrc reproduce --cores 2                         everything
  mwrc reproduce street --configfile config/examples/street.yaml
                                                   one study, scenario or sweep, by its name
  mwrc reproduce -n                                only list what would run
  mwrc reproduce --cores 2 --configfile mine.yaml  with some parameters changed
  mwrc reproduce --profile slurm                   on a Slurm cluster
  mwrc reproduce --cores 2 results/claims.csv      one result"""
_ANSWER_HELP = """\
Print which scheme is the most efficient, and what would change that. It writes no file.
FILE is laid over config/config.yaml if that exists here, and otherwise over the paper's."""
_ANSWER_EXAMPLES = """\
examples:
  mwrc answer mine.yaml                                 each study that the file defines
  mwrc answer mine.yaml campus                          one study or sweep, by its name
  mwrc answer mine.yaml --set hardware.decoder=80mW     beside the answer without the change
  mwrc answer mine.yaml --set duplex=full cancellation_db=110
  mwrc answer mine.yaml --set 'channels.distances=[20 m, 50 m, 80 m]'"""
_OWN_OPTION = re.compile(r"-[cd].*|--(cores|configfiles?|directory|profile)(=.*)?")
_END_OF_VALUES = "--end-of-values"  # a mark of ours, which Snakemake never sees


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="mwrc",
        description="Reproduce and extend 'Resource Allocation for Energy-Efficient 3-Way Relay "
        "Channels' by Matthiesen, Zappone and Jorswieck.",
    )
    parser.add_argument("--version", action="version", version=f"mwrc {version('mwrc')}")
    commands = parser.add_subparsers(dest="command", required=True, title="commands")
    answer = commands.add_parser(
        "answer",
        help="print a study's answer, at once",
        usage="mwrc answer FILE [NAME ...] [--set KEY=VALUE ...]",
        description=_ANSWER_HELP,
        epilog=_ANSWER_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    answer.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a config that holds what differs"
    )
    answer.add_argument("names", nargs="*", metavar="NAME", help="studies or sweeps")
    answer.add_argument(
        "--set",
        nargs="+",
        action="extend",
        default=[],
        metavar="KEY=VALUE",
        help="change a key of the study, as in its file; null removes it",
    )
    scheme = commands.add_parser(
        "scheme",
        help="print a scheme as formulas",
        description="Print a scheme with a relay as a config, to start one of your own from.",
    )
    scheme.add_argument("name", metavar="NAME", help="such as af_ian or lattice")
    scheme.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a config that defines it"
    )
    commands.add_parser(
        "init",
        help="write an editable config/config.yaml here",
        description="Write the paper's parameters to config/config.yaml, and the example overlays "
        "to config/examples/. A file that exists is never overwritten.",
    )
    reproduce = commands.add_parser(
        "reproduce",
        help="compute and draw everything into results/",
        usage="mwrc reproduce [snakemake options] [targets]",
        description=_REPRODUCE_HELP,
        epilog=_REPRODUCE_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    reproduce.add_argument("-c", "--cores", metavar="N", help="cores to use (default: all)")
    reproduce.add_argument(
        "--configfile",
        "--configfiles",
        nargs="+",
        action="extend",
        default=[],
        type=Path,
        metavar="FILE",
        help="files that hold only what differs; later ones win",
    )
    reproduce.add_argument("-d", "--directory", type=Path, metavar="DIR", help="work there instead")
    reproduce.add_argument(
        "--profile", action="append", default=[], help="slurm, generic, or a folder of your own"
    )
    return parser


def _init() -> None:
    if USER_CONFIG.exists() or USER_CONFIG.is_symlink():
        raise InputError(
            f"{USER_CONFIG} exists and is left as it is. Move it away to get a new one."
        )
    for example in [HOME / USER_CONFIG, *sorted((HOME / "config/examples").iterdir())]:
        target = example.relative_to(HOME)
        target.parent.mkdir(parents=True, exist_ok=True)
        if not (target.exists() or target.is_symlink()):
            with target.open("xb") as file:
                file.write(example.read_bytes())
    print(
        f"Wrote {USER_CONFIG} and config/examples/. Edit, then run: mwrc reproduce --cores 2",
        flush=True,
    )


def _arguments_of_answer(
    known: argparse.Namespace, parser: argparse.ArgumentParser
) -> tuple[Path, list[str], list[str]]:
    """--set takes every word after it, so it has the file and the names if they came later."""
    if known.file:
        return known.file, known.names, known.set
    plain = [at for at, word in enumerate(known.set) if "=" not in word]
    if not plain:
        parser.error("answer needs a FILE, such as config/examples/campus.yaml")
    first = next((at for at in plain if _is_config(known.set[at])), plain[0])
    names = [known.set[at] for at in plain if at > first]
    changes = [word for at, word in enumerate(known.set) if at < first or "=" in word]
    return Path(known.set[first]), names, changes


def _answer(file: Path, names: list[str], changes: list[str]) -> None:
    gc.set_threshold(500_000)  # collecting while modules load would take a tenth of the time
    end_at_once_on_interrupt()
    from mwrc.answers.command import print_answers

    print_answers(file, names, changes)


def _print_scheme(name: str, file: Path | None) -> None:
    from mwrc.formulas.printing import as_yaml
    from mwrc.settings.load import base_config, load_layers

    schemes = load_layers([base_config(), *([file] if file else [])]).schemes
    with_relay = [own for own, scheme in schemes.items() if scheme.uses_relay]
    if name not in with_relay:
        raise InputError(
            f"no scheme with a relay is named {name!r}. {likely_fix(name, with_relay)}"
        )
    sys.stdout.buffer.write(as_yaml(schemes[name]).encode())  # a config, so UTF-8 in any locale


def _clean_copy(path: Path, directory: Path) -> str:
    """Snakemake reads each --configfile before we can, and only as UTF-8. Give it what we read."""
    if path.parts[:1] == ("results",):
        raise InputError(f"{path} was taken for a config. Put targets before --configfile.")
    text = json.dumps(read_config(path))
    copy = (
        directory / ".snakemake/mwrc/configs" / f"{hashlib.sha256(text.encode()).hexdigest()}.json"
    )
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not (copy.exists() and copy.read_text() == text):
        copy.write_text(text)
    return str(copy.resolve())


def _marked(words: list[str]) -> Iterator[str]:
    """An option with several values takes every word after it, even a target. Mark where they end.

    That is at an option of ours, which we take out, and at a name after a config or a KEY=VALUE.
    """
    for before, word in pairwise(["", *words]):
        is_name = re.fullmatch(r"\w[\w.-]*", word) and not _is_config(word)
        follows_value = _is_config(before) or re.match(r"\w.*=", before)
        if _OWN_OPTION.fullmatch(word) or (is_name and follows_value and not Path(word).is_file()):
            yield _END_OF_VALUES
        yield word


def _is_config(word: str) -> bool:
    return word.endswith((".yaml", ".yml", ".json"))


def _targets_first(marked: list[str]) -> list[str]:
    targets: list[str] = []
    options: list[str] = []
    kind = targets
    for word in marked:
        if word == _END_OF_VALUES:
            kind = targets
        else:
            kind = options if word.startswith("-") else kind
            kind.append(word)
    return [*targets, *options]


def _profile(given: str) -> str:
    """One of ours, by its name or its path in a checkout, unless the user has such a profile."""
    from mwrc.runner.internals import finds_profile  # Snakemake is slow to load

    name = given.removeprefix("workflow/profiles/").rstrip("/")
    ours = {folder.name: str(folder) for folder in (HOME / "workflow/profiles").iterdir()}
    if given == "none" or finds_profile(given):
        return given
    if name not in ours:
        raise InputError(f"there is no profile {given}. Ours are {' and '.join(sorted(ours))}.")
    return ours[name]


def _snakemake_arguments(known: argparse.Namespace, others: list[str]) -> list[str]:
    options = ["--directory", str(known.directory)] if known.directory else []
    if known.configfile:
        copies = [_clean_copy(path, known.directory or Path()) for path in known.configfile]
        options += ["--configfile", *copies]
    for profile in known.profile:
        options += ["--profile", _profile(profile)]
    # Last of ours, as it takes one value and so cannot swallow a target that follows.
    arguments = [*options, "--snakefile", str(HOME / "Snakefile"), *_targets_first(others)]
    if known.cores or not (known.profile or _cores_are_chosen(arguments)):
        return ["--cores", known.cores or "all", *arguments]
    return arguments


def _cores_are_chosen(arguments: list[str]) -> bool:
    if any(word.startswith(("-j", "--jobs", "-e", "--executor")) for word in arguments):
        return True
    named = any(word.startswith("--workflow-profile") for word in arguments)
    if not (named or "SNAKEMAKE_PROFILE" in os.environ or Path("profiles/default").exists()):
        return False
    from mwrc.runner.internals import sets_cores_or_jobs

    return sets_cores_or_jobs(arguments)


def _can_write(folder: Path) -> bool:
    """Only a real write shows a full quota, or a file system that is mounted read-only."""
    try:
        folder = folder.expanduser()
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder) as file:
            file.write(b"\0")
            file.flush()
            os.fsync(file.fileno())
    except (OSError, RuntimeError):  # the second if there is no home at all
        return False
    return True


def _use_writable_caches(directory: Path) -> None:
    """Fall back to the working folder, which lasts from run to run and which cluster nodes see."""
    ours = directory.resolve() / ".snakemake/mwrc/cache"
    cache = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
    config = Path(os.environ.get("XDG_CONFIG_HOME") or "~/.config")
    if not _can_write(cache / "snakemake/source-cache/snakemake-runtime-cache"):
        os.environ["XDG_CACHE_HOME"] = str(ours)
    chosen = os.environ.get("MPLCONFIGDIR")
    needed = [Path(chosen)] if chosen else [cache / "matplotlib", config / "matplotlib"]
    if not all(map(_can_write, needed)):
        os.environ["MPLCONFIGDIR"] = str(ours / "matplotlib")


def main() -> None:
    fall_back_to_ascii()
    parser = _parser()
    words = sys.argv[1:]
    if words[:1] == ["reproduce"]:
        words = list(_marked(words))
    known, others = parser.parse_known_args(words)
    try:
        if known.command == "answer":
            if others:
                parser.error(f"answer does not take: {' '.join(others)}")
            _answer(*_arguments_of_answer(known, parser))
        elif known.command == "scheme":
            if others:
                parser.error(f"scheme does not take: {' '.join(others)}")
            _print_scheme(known.name, known.file)
        elif known.command == "init":
            if others:
                parser.error(f"init takes no arguments: {' '.join(others)}")
            _init()
        else:
            arguments = _snakemake_arguments(known, others)
            _use_writable_caches(known.directory or Path())
            os.execv(sys.executable, [sys.executable, "-P", "-m", "snakemake", *arguments])
    except BrokenPipeError:
        end_quietly()
    except (InputError, OSError) as error:
        sys.exit(f"mwrc: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
