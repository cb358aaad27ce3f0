import pytest

from diflexo.studies.jobs.system import SystemJob
from tests.sweep import cases


@pytest.fixture
def solves(monkeypatch):
    """The scenarios that get solved in this process."""
    solved, solve = [], SystemJob.solve
    monkeypatch.setattr(SystemJob, "solve", lambda job: (solved.append(job.scenario), solve(job))[1])
    return solved


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    """A sweep file, and its result when nothing goes wrong."""
    import diflexo

    grid = "grid:\n  policy.co2_price: [0, 10, 30, 50, 70]\n  demand.scale: [1, 2, 3, 4]"
    file = cases.write(tmp_path_factory.mktemp("unbroken"), grid)
    return file, diflexo.sweep(file, workers=1, progress=False)
