"""Runs tests such as `test_solve` or `test_solve.Class.test_name`, and reports in the Test Anything Protocol."""

import sys
import unittest


class Result(unittest.TestResult):
    def __init__(self):
        super().__init__()
        self.started = []

    def startTest(self, test):
        super().startTest(test)
        self.started.append(test.id())


def main(names):
    result = Result()
    unittest.defaultTestLoader.loadTestsFromNames(names).run(result)

    # A subtest counts for its test. A fault or a skip in setUpClass stands in for the tests that it kept from running.
    skipped = {getattr(test, "test_case", test).id(): reason for test, reason in result.skipped}
    failed = {test.id() for test in result.unexpectedSuccesses}
    for test, trace in result.errors + result.failures:
        failed.add(getattr(test, "test_case", test).id())
        print(test, trace, sep="\n", file=sys.stderr)

    lines = list(dict.fromkeys([*result.started, *skipped, *failed]))
    for number, name in enumerate(lines, 1):
        if name in failed:
            print(f"not ok {number} - {name}")
        else:
            print(f"ok {number} - {name}" + (f" # SKIP {skipped[name]}" if name in skipped else ""))
    print(f"1..{len(lines)}")
    return 0 if lines and not failed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
