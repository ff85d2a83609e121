"""MkDocs hooks. The pages link to each other as files of the repository, READMEs included."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.structure.files import File, Files

ROOT = Path(__file__).parent.parent
OUTSIDE = {
    "README.md": "index.md",
    "boards/README.md": "ready-designs.md",
    "examples/riscv/README.md": "riscv.md",
}
"""The name in the site of each page that is kept outside docs/."""


def on_files(files: Files, config: Any) -> Files:
    for path, name in OUTSIDE.items():
        files.append(File.generated(config, name, abs_src_path=str(ROOT / path)))
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    homes = {name: posixpath.dirname(path) for path, name in OUTSIDE.items()}
    folder = homes.get(page.file.src_uri, "docs")

    def relinked(link: re.Match[str]) -> str:
        text, target, anchor = link.groups("")
        path = posixpath.normpath(posixpath.join(folder, target))
        if path in OUTSIDE or path.startswith("docs/"):
            return f"[{text}]({OUTSIDE.get(path, path.removeprefix('docs/'))}{anchor})"
        return text  # The site does not hold the repository's other files.

    # In a table GitHub needs \| even within code, where MkDocs would show the backslash.
    markdown = re.sub(r"`[^`\n]*`", lambda code: code[0].replace("\\|", "|"), markdown)
    return re.sub(r"\[([^\]]*)\]\((?!https?:|#)([^)#\s]+)(#[^)]*)?\)", relinked, markdown)
