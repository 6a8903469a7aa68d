"""Writes files so that each is either whole or untouched."""

import gzip
import os
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path


def save_all(files: list[tuple[Path, str]]) -> None:
    """Replaces files that belong together: none is touched until all have been written out."""
    with ExitStack() as cleanup:
        staged = []
        for path, text in files:
            target = path.resolve()
            target.parent.stat()  # So that an error names the user's folder, and not ours.
            if target.exists() and not target.is_file():
                raise OSError(f"{path} is not an ordinary file, so it cannot be replaced")
            folder = tempfile.TemporaryDirectory(prefix=".treefold-", dir=target.parent)
            temporary = Path(cleanup.enter_context(folder), target.name)
            contents = text.encode()
            with temporary.open("wb") as file:
                file.write(gzip.compress(contents) if path.suffix.lower() == ".gz" else contents)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            staged.append((temporary, target))
        for temporary, target in staged:
            temporary.replace(target)
