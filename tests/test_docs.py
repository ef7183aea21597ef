"""The manual's examples run."""

import re

import pytest
from helpers import ROOT, run

import derive


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", ["docs/python-api.md", "docs/kernels.md"])
def test_python_examples_pass_their_own_assertions(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    (example,) = blocks(page, "python")
    assert "assert " in example
    exec(example, {})


def test_the_example_model_builds(tmp_path):
    (tmp_path / "model.toml").write_text(blocks("docs/model-file.md", "toml")[0])
    assert derive.build(derive.load_model(tmp_path / "model.toml"), tmp_path, pdf=False).check.passed


def test_the_manual_shows_the_example_theory():
    assert blocks("docs/own-theory.md", "python") == [
        (ROOT / "examples/own-theory/foundation.py").read_text()
    ]


def test_the_readme_shows_what_solve_prints():
    command, shown = re.search(r"\$ derive (solve .*)\n([^$]+)", blocks("README.md", "console")[0]).groups()
    assert re.findall(r"[\w./]+", run(*command.split(), cwd=ROOT).stdout) == re.findall(r"[\w./]+", shown)


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/python-api.md").read_text(encoding="utf-8")
    assert all(getattr(derive, name) and f"`{name}" in page for name in set(derive.__all__) - {"__version__"})
