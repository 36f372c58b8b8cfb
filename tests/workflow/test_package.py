"""The package, installed outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path

import pytest
from projects import DEFAULT_CONFIG, ENVIRONMENT, ROOT, Project


def call(*line, folder=None):
    subprocess.run(line, cwd=folder, check=True)


@pytest.fixture
def source(tmp_path):
    folder = Project.new(tmp_path / "source").folder
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    return folder


def as_wheel(source):
    call(sys.executable, "-m", "build", "--no-isolation", source)
    return next(source.glob("dist/*.whl"))


def as_git_url(source):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--message", "All"]):
        call("git", *step, folder=source)
    return f"git+{source.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("packaged", [as_wheel, as_git_url])
def test_the_installed_package_gives_the_full_results(packaged, source, paper, tmp_path):
    venv = tmp_path / "venv"
    call(sys.executable, "-m", "venv", "--without-pip", venv)
    # It borrows our dependencies, so that the test needs no network, but not our mwrc.
    (next(venv.glob("lib/*/site-packages")) / "borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    install = ["pip", "install", "--no-deps", "--no-build-isolation", "--ignore-installed"]
    call(venv / "bin/python", "-m", *install, "--no-index", packaged(source))
    shutil.rmtree(source)

    project = Project(tmp_path / "my work")
    project.folder.mkdir()
    call(venv / "bin/mwrc", "init", folder=project.folder)
    assert (project.folder / "config/config.yaml").read_bytes() == DEFAULT_CONFIG.read_bytes()
    reproduce = (venv / "bin/mwrc", "reproduce")
    # It keeps the checkout's results only if it has the same code. The rest needs its other files.
    project.take_results(paper, "index.html", "pages/*", "tables/table*", "figures/fig3*")
    assert str(venv) in project.run(command=reproduce)
    assert project.started("maximize_gee") == 0
    assert project.digests() == paper.digests()
    project.edit("noise: 1 W", "noise: 2 W")
    curve = "data/gee/unit_noise/df.exact.parquet"
    project.run(f"results/{curve}", command=reproduce)
    assert project.digests()[curve] != paper.digests()[curve]
    assert os.access(next(venv.rglob("generic/cancel.sh")), os.X_OK)
    for profile in ("slurm", "generic"):
        assert "maximize_gee" in project.run("-n", "--profile", profile, command=reproduce)


def mwrc(*arguments, folder=Path()):
    line = ["mwrc", *arguments]
    return subprocess.run(line, cwd=folder, env=ENVIRONMENT, capture_output=True, text=True)


def test_init_never_overwrites(tmp_path):
    example = tmp_path / "config/examples/fading.yaml"
    example.parent.mkdir(parents=True)
    example.write_text("mine")
    assert mwrc("init", folder=tmp_path).returncode == 0
    config = tmp_path / "config/config.yaml"
    config.write_text("mine too")
    assert "exists" in mwrc("init", folder=tmp_path).stderr
    assert (example.read_text(), config.read_text()) == ("mine", "mine too")


def test_help_and_version():
    assert mwrc("--version").stdout == f"mwrc {version('mwrc')}\n"
    assert "reproduce" in mwrc("--help").stdout
    assert "--configfile" in mwrc("reproduce", "--help").stdout
