import subprocess
import sys

import pytest

from schrodinger_tbc.space.limits import cgroup_limits


@pytest.mark.parametrize(
    ("entry", "mount", "name"),
    [("0::", "", "memory.max"), ("4:cpu,memory:", "memory", "memory.limit_in_bytes")],
)
def test_a_job_is_under_the_limits_of_all_its_control_groups(tmp_path, entry, mount, name):
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(f"3:pids:/other\n{entry}/slurm/job_7/step_0\n")
    limits = {"slurm": 9000, "slurm/job_7": 2000, "slurm/job_7/step_0": "max", "other": 1}
    for group, limit in limits.items():
        (folder := tmp_path / "sys/fs/cgroup" / mount / group).mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"{limit}\n")
    assert sorted(cgroup_limits(tmp_path)) == [2000, 9000]


def test_a_limit_on_the_address_space_counts():
    code = "from schrodinger_tbc.space.limits import usable_memory; print(usable_memory())"
    command = ["prlimit", "--as=900000000", sys.executable, "-c", code]
    assert int(subprocess.check_output(command)) == 900_000_000
