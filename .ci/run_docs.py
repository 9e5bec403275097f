"""Runs the ```sh blocks of the README and the manual, each page in a copy of the tree, and checks their links."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
TEST_STAGE = re.compile(r"^scripts/test *(#.*)?$", re.MULTILINE)  # has just run, and would double CI's time
LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]+)[^)]*\)")
SECONDS_A_BLOCK = 600


def run_blocks(blocks: list[str], program: Path) -> str:
    """Returns the first block that fails, with its output, or nothing."""
    with tempfile.TemporaryDirectory(prefix="stubwave-docs-") as folder:
        tree, tools = Path(folder, "stubwave"), Path(folder, "bin")
        shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".git", "build", "build-*"))
        tools.mkdir()
        (tools / "stubwave").symlink_to(program)
        env = {**os.environ, "PATH": f"{tools}:{os.environ['PATH']}", "OMP_WAIT_POLICY": "passive"}
        env.pop("BUILD_DIR", None)
        for block in blocks:
            command = ["timeout", str(SECONDS_A_BLOCK), "bash", "-euo", "pipefail", "-c", TEST_STAGE.sub("", block)]
            done = subprocess.run(command, cwd=tree, env=env, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT, text=True, errors="replace")
            if done.returncode != 0:
                return f"{block}{done.stdout}ended with status {done.returncode}"
    return ""


def check_page(page: Path, program: Path) -> bool:
    began, text = time.monotonic(), page.read_text(encoding="utf-8")
    links = LINK.findall(re.sub(r"`[^`\n]*`", "", BLOCK.sub("", text)))
    faults = [f"the link to {link} leads nowhere" for link in links if not (page.parent / link).exists()]
    blocks = [block for language, block in BLOCK.findall(text) if language == "sh"]
    if blocks and (fault := run_blocks(blocks, program)):
        faults.append(fault)
    outcome = f"{len(blocks)} blocks in {time.monotonic() - began:.0f} s{', FAILED' if faults else ''}"
    print("\n".join([f"{page.relative_to(ROOT)}: {outcome}", *faults]), flush=True)
    return not faults


def main(program: Path, names: list[str]) -> int:
    pages = [Path(name).resolve() for name in names] or [*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/**/*.md"))]
    with ThreadPoolExecutor(os.cpu_count()) as workers:
        return 0 if all(list(workers.map(lambda page: check_page(page, program), pages))) else 1


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(f"usage: {sys.argv[0]} PROGRAM [PAGE.md...]")
    sys.exit(main(Path(sys.argv[1]).resolve(), sys.argv[2:]))
