import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from htr.resources import SAMPLES
from tests.app.servers import OFFLINE, ROOT, environment, eventually
from tests.tunnel_stand_in import ADDRESSES, StandIn

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Colab runs Linux")


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("source") / "project"
    unneeded = shutil.ignore_patterns("__pycache__", "*.keras", "checkpoint", "logs")
    for name in ("htr", "models", "data"):
        shutil.copytree(ROOT / name, folder / name, ignore=unneeded)
    shutil.copy(ROOT / "pyproject.toml", folder)
    (folder / "README.md").touch()
    return folder


def run_all(folder, form, uploads, ending="untick"):
    """pip really builds and installs the package, into a folder, and with no network."""
    (site := folder / "site").mkdir()
    stand_in = StandIn(folder, "cloudflared")
    variables = environment(
        PATH=stand_in.path,
        PYTHONPATH=os.pathsep.join(map(str, (OFFLINE, site))),
        PIP_TARGET=str(site),
        PIP_NO_INDEX="1",
        PIP_NO_DEPS="1",
        PIP_COMPILE="0",
        PIP_NO_BUILD_ISOLATION="0",  # pip reads this one the wrong way round
        STREAMLIT_SERVER_PORT="0",
        NUMBA_DISABLE_JIT="1",  # a new installation would spend most of the test compiling
    )
    runner, notebook = Path(__file__).with_name("colab_stand_in.py"), ROOT / "notebooks/colab.ipynb"
    command = [sys.executable, runner, notebook, json.dumps(form), json.dumps(uploads, default=str)]
    command.append(ending)
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    return done, stand_in


@pytest.mark.parametrize(("packing", "ending"), [("zip", "untick"), ("gztar", "restart")])
def test_run_all_from_an_uploaded_archive(project, tmp_path, packing, ending):
    """The uploads are in the working folder already, as they are on a second run."""
    archive = shutil.make_archive(tmp_path / "project", packing, project.parent, project.name)
    (tmp_path / "empty.png").touch()
    images = [tmp_path / "empty.png", SAMPLES / "english-word.png"]
    done, stand_in = run_all(tmp_path, {}, [[archive], images], ending)

    assert done.returncode == 0, done.stdout + done.stderr
    assert f"imported from {tmp_path / 'site'}" in done.stdout
    assert done.stdout.count("picture RGB") == 2
    for said in ("the garden", "empty.png is empty", "confident:\nhandwriting\n"):
        assert said in done.stdout.lower()
    assert f"{ADDRESSES['cloudflared']}/?token=" in done.stdout
    assert eventually(lambda: not stand_in.is_running())


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_run_all_from_a_repository_without_the_page(project, tmp_path):
    repository = shutil.copytree(project, tmp_path / "repository")
    for step in ("init", "add .", "-c user.name=a -c user.email=a@a.test commit -m a"):
        git = ["git", *step.split()]
        clean = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
        subprocess.run(git, cwd=repository, env=clean, check=True, capture_output=True)
    done, _ = run_all(tmp_path, {"REPOSITORY": repository.as_uri(), "START_PAGE": False}, [[]])

    assert done.returncode == 0, done.stdout + done.stderr
    assert f"imported from {tmp_path / 'site'}" in done.stdout and "token" not in done.stdout


def test_a_cancelled_upload_says_what_to_do(tmp_path):
    done, _ = run_all(tmp_path, {}, [[]])
    assert done.stderr.startswith("Fill in REPOSITORY, or upload")
