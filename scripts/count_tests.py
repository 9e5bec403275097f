"""Counts the single tests in meson's testlog.json, where meson itself counts test programs."""

import json
import re
import sys
from pathlib import Path


def main(log: Path) -> int:
    passed = failed = skipped = 0
    for line in log.read_text(encoding="utf-8").splitlines():
        program = json.loads(line)
        good = re.findall(r"^ok \d+.*", program["stdout"], re.MULTILINE)
        bad = len(re.findall(r"^not ok \d+", program["stdout"], re.MULTILINE))
        skips = sum("# SKIP" in test for test in good)
        passed += len(good) - skips
        skipped += skips
        # A program that crashes, leaks or runs out of time is a failure even if no test of it says so.
        failed += max(bad, program["result"] not in ("OK", "SKIP"))
    print(f"{passed} passed, {failed} failed, {skipped} skipped")
    return 0 if passed and not failed else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
