import doctest
import re
from pathlib import Path

import pytest

import treefold


@pytest.mark.parametrize("name", ["python.md", "pytorch.md"])
def test_the_manual(name: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    if name == "pytorch.md":
        pytest.importorskip("torch")
    page = Path(__file__).parents[2] / "docs" / name
    # A blank line in place of each fence ends the output before it.
    text = re.sub(r"^```.*", "", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    monkeypatch.chdir(tmp_path)
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert (failed, attempted > 0) == (0, True)


def test_the_package_docstring() -> None:
    assert tuple(doctest.testmod(treefold)) == (0, 2)
