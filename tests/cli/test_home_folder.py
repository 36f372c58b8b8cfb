import os
import subprocess
import sys

import pytest
from projects import ROOT

from mwrc import cli

SNAKEFILE = f"""
rule ask_matplotlib:
    output: "folders.txt"
    shell: "{sys.executable} -c 'import matplotlib; print(matplotlib.get_cachedir())' > {{output}}"
"""
CACHE_VARIABLES = ("XDG_CACHE_HOME", "XDG_CONFIG_HOME", "MPLCONFIGDIR")


@pytest.mark.slow
def test_a_run_works_with_a_home_that_cannot_be_written(tmp_path):
    (tmp_path / "Snakefile").write_text(SNAKEFILE)
    environment = {name: value for name, value in os.environ.items() if name not in CACHE_VARIABLES}
    # Not even root can make a folder below a file.
    environment |= {"HOME": str(tmp_path / "Snakefile/home"), "PYTHONPATH": str(ROOT)}
    line = [sys.executable, "-c", "from mwrc.cli import main; main()", "reproduce"]
    line += ["--snakefile", "Snakefile", "--directory", "work"]
    done = subprocess.run(line, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "work/folders.txt").read_text().startswith(str(tmp_path / "work/.snakemake"))


def test_a_home_that_works_keeps_its_caches(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", {"HOME": str(tmp_path)})
    cli._use_writable_caches(tmp_path / "work")
    assert os.environ == {"HOME": str(tmp_path)}
