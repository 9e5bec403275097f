"""An interrupt, a full disk, a closed pipe or a lack of memory leaves earlier results whole and gives one line."""

import os
import pty
import resource
import select
import signal
import subprocess
import time

from guides import GUIDE
from harness import PROGRAM, ROOT, SANITIZED, ProgramTest, capped

LONG_RUN = ["solve", ROOT / "cases/wr90-window.yaml", "--refine", "3", "--no-fast-sweep", "-o", "guide.s2p"]
EARLIER = {"guide.s2p": "earlier S\n", "guide.html": "earlier report\n"}


class Faults(ProgramTest):
    def setUp(self):
        super().setUp()
        self.case = self.write("guide.yaml", GUIDE)
        for name, text in EARLIER.items():
            self.write(name, text)

    def assert_whole(self, *names):
        self.assertEqual(sorted(os.listdir(self.folder)), ["guide.html", "guide.s2p", "guide.yaml"])
        for name in names:
            self.assertEqual((self.folder / name).read_text(), EARLIER[name])

    def start(self, arguments, **options):
        process = subprocess.Popen([PROGRAM, *arguments], cwd=self.folder, text=True, **options)
        self.addCleanup(process.communicate)
        self.addCleanup(process.kill)
        return process

    def wait_until(self, process, condition):
        while not condition():
            self.assertIsNone(process.poll())
            time.sleep(0.005)

    def test_an_interrupt_ends_a_long_run(self):
        def cpu_seconds():
            with open(f"/proc/{process.pid}/stat") as stat:
                return int(stat.read().rpartition(")")[2].split()[11]) / os.sysconf("SC_CLK_TCK")

        for number in (signal.SIGINT, signal.SIGTERM):
            process = self.start(LONG_RUN, stderr=subprocess.PIPE)
            self.wait_until(process, lambda: cpu_seconds() > 0.4)
            process.send_signal(number)
            self.assertEqual((process.stderr.read(), process.wait()), ("stubwave: interrupted\n", 3))
            self.assert_whole(*EARLIER)

    def test_an_interrupt_while_writing_removes_the_draft(self):
        """The draft is made a pipe that nobody reads, so the program waits in the middle of writing."""
        def block_draft():
            os.mkfifo(f"guide.html.{os.getpid()}.part")

        process = self.start(["solve", self.case], stderr=subprocess.PIPE, preexec_fn=block_draft)
        self.wait_until(process, lambda: (self.folder / "guide.s2p").read_text() != EARLIER["guide.s2p"])
        process.send_signal(signal.SIGINT)
        self.assertEqual((process.stderr.read(), process.wait()), ("stubwave: interrupted\n", 3))
        self.assert_whole("guide.html")

    def test_progress_shows_on_a_terminal(self):
        terminal, other_end = pty.openpty()
        self.addCleanup(os.close, terminal)
        self.addCleanup(os.close, other_end)
        process = self.start(LONG_RUN, stderr=other_end)
        self.wait_until(process, lambda: select.select([terminal], [], [], 0)[0])
        self.assertRegex(os.read(terminal, 1000), rb"^\r\x1b\[K +\d+\.\d s  \w")

    def test_a_file_that_cannot_grow(self):
        for size, name, kept in ((500, "guide.s2p", EARLIER), (20000, "guide.html", ["guide.html"])):
            done = self.stubwave("solve", self.case, status=3,
                                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertRegex(done.stderr, f"^stubwave: cannot write {name}: .*\n$")
            self.assert_whole(*kept)

    def test_a_full_disk(self):
        done = self.stubwave("solve", self.case, "-o", "/dev/full", status=3)
        self.assertEqual(done.stderr, "stubwave: cannot write /dev/full: No space left on device\n")

    def test_a_closed_pipe(self):
        read_end, write_end = os.pipe()
        os.close(read_end)
        self.addCleanup(os.close, write_end)
        done = self.stubwave("solve", self.case, "--json", stdout=write_end, status=3)
        self.assertEqual(done.stderr, "stubwave: cannot write to standard output: Broken pipe\n")
        self.assert_whole()

    def test_too_little_memory(self):
        if SANITIZED:
            self.skipTest("AddressSanitizer cannot run under a cap on memory")
        for megabytes in (60, 400):  # the first is too little even for OpenBLAS's threads to start
            done = self.stubwave(*LONG_RUN[:3], 5, "-o", "guide.s2p", status=None, preexec_fn=capped(megabytes, 20))
            self.assertIn(done.returncode, (2, 3))
            self.assertRegex(done.stderr, r"^stubwave: .*memory.*\n$")
            self.assert_whole(*EARLIER)

    def test_a_link_is_followed_and_kept(self):
        link = self.folder / "link.s2p"
        link.symlink_to("guide.s2p")
        self.stubwave("solve", self.case, "-o", link, "--no-report")
        self.assertTrue(link.is_symlink())
        self.assertIn("Stubwave", (self.folder / "guide.s2p").read_text())
