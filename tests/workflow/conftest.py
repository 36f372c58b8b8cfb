import fcntl
import shutil

import pytest
from projects import Project


@pytest.fixture(scope="session")
def paper(tmp_path_factory, worker_id):
    """One cold run of the default config, shared by all tests. They must not change it."""
    shared = tmp_path_factory.getbasetemp()
    shared = shared if worker_id == "master" else shared.parent
    folder, printed = shared / "the paper", shared / "printed.txt"
    with (shared / "paper.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not printed.exists():
            shutil.rmtree(folder, ignore_errors=True)
            printed.write_text(Project.new(folder).run())
    project = Project(folder)
    project.printed = printed.read_text()
    return project


@pytest.fixture
def built(paper, tmp_path):
    """A finished project to edit."""
    return paper.copy(tmp_path / "my project")


@pytest.fixture
def fresh(tmp_path):
    """A project that has not run yet."""
    return Project.new(tmp_path / "new project")
