"""What the scripts do about a missing system package, with stand-ins for the system's programs."""

import shutil
import subprocess

import pytest

from tests.office import ROOT


@pytest.fixture
def need_chromium(tmp_path):
    def run(user_id, may_sudo):
        programs = {
            "id": f"echo {user_id}",
            "sudo": 'shift; "$@"' if may_sudo else "exit 1",
            "apt-get": f'[ "$1" = update ] || cp {tmp_path}/id {tmp_path}/chromium',
        }
        for name, script in programs.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
            (tmp_path / name).chmod(0o755)
        for name in ("bash", "cp", "dirname", "env", "true"):
            (tmp_path / name).symlink_to(shutil.which(name))
        script = 'set -euo pipefail; source "$0"; need chromium'
        command = ["bash", "-c", script, ROOT / "scripts/prepare.sh"]
        return subprocess.run(command, env={"PATH": str(tmp_path)}, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("user_id", "may_sudo"), [(0, False), (1000, True)])
def test_it_is_installed_where_that_is_allowed(need_chromium, tmp_path, user_id, may_sudo):
    assert need_chromium(user_id, may_sudo).returncode == 0
    assert (tmp_path / "chromium").exists()


def test_otherwise_the_line_that_installs_it_is_printed(need_chromium, tmp_path):
    done = need_chromium(1000, may_sudo=False)
    assert done.returncode == 1
    assert "    sudo apt-get install chromium\n" in done.stderr
    assert not (tmp_path / "chromium").exists()
