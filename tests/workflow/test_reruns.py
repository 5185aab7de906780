import pytest

from schrodinger_tbc.rules import Jobs, Study
from tests.support import SMALL_STUDY


def edit(path):
    path.write_text(path.read_text() + "# edited\n")


def test_only_new_cells_are_solved_and_the_summary_follows(project):
    project.configure(methods="TBC-NP-TR")
    project.summarise()
    before = project.runs()
    project.configure(methods="TBC-NP-TR", speeds=[2, 3], convergence={"nt": [32, 40]})
    assert project.summarise().count("/runs/") == 3
    assert before.items() < project.runs().items()
    assert project.summary().max_error.shape == (1, 1, 2, 2)

    project.configure(methods="TBC-NP-TR", speeds=[3])
    assert "/runs/" not in project.summarise()
    assert project.summary().speed.values.tolist() == [3]


@pytest.mark.parametrize(
    ("change", "solves"),
    [
        ({"points": [98, 96]}, 2),
        ({"t_max": 2}, 2),
        ({"pade_order": 13}, 1),
        ({"pade_scale": "auto"}, 1),
        ({"pade_scale": 1, "custom_profiles": {"unused": {"widths": 1}}}, 0),
    ],
)
def test_a_jobs_command_changes_only_with_what_it_uses(change, solves):
    before, after = (
        {job.arguments for job in Jobs(Study.parse(SMALL_STUDY | each))} for each in ({}, change)
    )
    assert len(after - before) == solves


def test_a_run_is_solved_again_only_for_what_it_uses(project):
    project.run("--cores", "2")
    source = project.own_source()
    project.configure(pade_order=13)
    assert project.planned("solve") == 1

    project.configure()
    edit(source / "figures/style.py")
    plan = project.run("--dry-run")
    assert (plan.count("rule solve:"), plan.count("rule draw:")) == (0, 5)
    next(iter(project.runs())).unlink()
    assert project.planned("solve") == 1
    edit(source / "methods/boundary/approximant.py")
    assert project.planned("solve") == 2
