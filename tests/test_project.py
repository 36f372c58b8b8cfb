"""What must stay in step across the project's files."""

import re
import subprocess
import sys
import tomllib

import pytest
import yaml
from packaging.requirements import Requirement
from projects import ROOT

from mwrc.cache import sources as own_code
from mwrc.cache.sources import code_of
from mwrc.runner.internals import TESTED
from mwrc.settings.fields import Section
from mwrc.settings.schema import Settings

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
PAGES = [ROOT / "README.md", ROOT / "results/README.md", *sorted(ROOT.glob("docs/*.md"))]


def versions(lines):
    return dict(line.lower().split("==") for line in lines if not line.startswith("#"))


def test_the_three_lists_of_dependencies_agree():
    pinned = versions((ROOT / "requirements.txt").read_text().splitlines())
    conda = versions(
        yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"][-1]["pip"]
    )
    assert conda.items() <= pinned.items()
    assert pinned["snakemake"].startswith(f"{TESTED}.")
    for needed in map(Requirement, PROJECT["dependencies"]):
        assert conda[needed.name] in needed.specifier


def test_the_citation_has_our_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == PROJECT["version"]


@pytest.mark.parametrize(
    ("layer", "may_use"),
    [
        ("model", set()),
        ("formulas", {"model"}),
        ("solvers", {"model", "formulas"}),
        ("channels", {"model"}),
        ("contest", {"model"}),
        ("wording", {"model", "settings", "contest"}),
        ("settings", {"model", "solvers", "channels"}),
        ("analyses", {"model", "solvers", "game.py", "channels", "settings", "contest", "wording"}),
        ("plots", {"model", "solvers", "settings", "contest", "wording"}),
        ("claims", {"model", "solvers", "game.py", "channels", "settings"}),
        (
            "answers",
            {
                "model",
                "solvers",
                "channels",
                "settings",
                "contest",
                "wording",
                "analyses",
            },
        ),
        ("report", {"model", "settings", "claims", "contest", "wording", "answers"}),
        ("cache", {"model", "channels", "settings"}),
    ],
)
def test_imports_point_one_way(layer, may_use):
    files = (path.relative_to(ROOT).with_suffix("") for path in ROOT.glob(f"mwrc/{layer}/**/*.py"))
    sources, libraries = code_of(tuple(".".join(path.parts) for path in files))
    for_all = {"__init__.py", "table.py", "user_input.py"}
    if "settings" in may_use or layer == "settings":  # a config has written schemes
        for_all.add("formulas")
    assert {name.split("/")[1] for name in sources} - {*for_all, layer} == may_use
    assert "snakemake" not in libraries


@pytest.mark.parametrize("job", ["studies", "optima"])
def test_no_edit_of_a_verdict_or_a_sentence_solves_these_again(job):
    sources, _ = code_of((f"mwrc.analyses.{job}",))
    assert [name for name in sources if re.search("wording|summary|winners", name)] == []


def test_an_import_far_down_a_file_is_followed(tmp_path, monkeypatch):
    text = 'import os\n\n\ndef late():\n    import yaml\n    return """\n\n\n"""\n\n\nrest = 1\n'
    (tmp_path / "mwrc").mkdir()
    (tmp_path / "mwrc/late.py").write_text(text)
    (tmp_path / "mwrc/later.py").write_text(text.replace('"""\n\n\n"""', "1"))
    monkeypatch.setattr(own_code, "ROOT", tmp_path)
    for module in ("mwrc.late", "mwrc.later"):
        assert "yaml" in own_code._imported_by.__wrapped__(module)


def test_the_benchmarks_that_need_no_scip_do_not_load_it():
    script = """
import importlib, sys
from benchmarks.__main__ import NEED_SCIP, PARTS
sys.modules["pyscipopt"] = None
for part in set(PARTS) - set(NEED_SCIP):
    importlib.import_module(f"benchmarks.{part}")
"""
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def keys_of(section):
    return set(section.known_keys()).union(*map(keys_of, section.__subclasses__()))


def test_the_docs_name_every_config_key():
    text = (ROOT / "docs/config.md").read_text("utf-8")
    keys = keys_of(Section)
    assert set(Settings.model_fields) < keys
    assert {key for key in keys if not re.search(rf"[`.]{key}[`.]", text)} == set()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []
