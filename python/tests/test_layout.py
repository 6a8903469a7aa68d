import re
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def test_the_rust_modules_import_in_no_circle() -> None:
    texts = {path.stem: path.read_text(encoding="utf-8") for path in (PACKAGE / "src").glob("*.rs")}
    del texts["lib"]
    imports = {}
    for module, text in texts.items():
        paths = " ".join(re.findall(r"^use crate::([^;]*);", text, re.MULTILINE))
        imports[module] = set(re.findall(r"(?<![\w:])\w+", paths)) & texts.keys()
    assert "forest" in imports["grammar"]
    TopologicalSorter(imports).prepare()
