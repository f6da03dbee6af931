"""Timing a command, and an editor on a pseudo-terminal."""
import contextlib
import fcntl
import os
import pty
import re
import select
import signal
import statistics
import struct
import subprocess
import tempfile
import termios
import time
from pathlib import Path

from books import MARK


def run(*command, cwd=None, status=0):
    """Seconds."""
    start = time.perf_counter()
    done = subprocess.run(command, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=False)
    assert status in (None, done.returncode), command
    return time.perf_counter() - start


def best(*command, cwd=None, tries=3, status=0):
    return min(run(*command, cwd=cwd, status=status) for _ in range(tries))


def megabytes(*command, cwd=None, status=0):
    with tempfile.NamedTemporaryFile("r") as report:
        run("/usr/bin/time", "-q", "-f", "%M", "-o", report.name, *command, cwd=cwd, status=status)
        return int(report.read()) / 1000


def await_output(terminal, wanted, seconds):
    deadline, seen = time.perf_counter() + seconds, b""
    while not (wanted and wanted in seen):
        if not select.select([terminal], [], [], max(0, deadline - time.perf_counter()))[0]:
            assert not wanted, f"{wanted} never came"
            return
        seen += os.read(terminal, 1 << 16)


@contextlib.contextmanager
def on_terminal(command, path, keys):
    """Yields the process, its terminal once it has had `keys`, and the time to the first screen."""
    start = time.perf_counter()
    child, terminal = pty.fork()
    if not child:
        fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("4H", 40, 120, 0, 0))
        os.execvpe(command[0], [*command, path], {"PATH": os.environ["PATH"], "HOME": tempfile.mkdtemp(dir=path.parent),
                                                  "TERM": "xterm-256color", "LANG": "C.UTF-8"})
    try:
        await_output(terminal, MARK.encode(), 60)
        first = time.perf_counter() - start
        await_output(terminal, None, 1.5)
        os.write(terminal, keys)
        await_output(terminal, None, 1)
        yield child, terminal, first
    finally:
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(terminal)


def answer(terminal, key, wanted):
    """Seconds from a key until the screen shows what is wanted."""
    start = time.perf_counter()
    os.write(terminal, key.encode())
    await_output(terminal, wanted.encode(), 60)
    taken = time.perf_counter() - start
    await_output(terminal, None, 0.01)
    return taken


def editor(command, path, keys):
    """First screen, median and 99th percentile of the echo after `keys`, and peak megabytes."""
    with on_terminal(command, path, keys) as (child, terminal, first):
        echoes = [answer(terminal, letter, letter) for letter in "αβγδεζηθικ" * 10]
        peak = int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{child}/status").read_text())[1]) / 1000
    return first, statistics.median(echoes), sorted(echoes)[98], peak


def completion(command, path, keys, offered):
    """The medians of the time until `<` shows a list with `offered`, and of a letter's echo."""
    lists, echoes = [], []
    with on_terminal(command, path, keys) as (_, terminal, _):
        for letter in "αβγδεζηθικ" * 5:
            echoes.append(answer(terminal, letter, letter))
            lists.append(answer(terminal, "<", offered))
            os.write(terminal, b"\x7f")
            await_output(terminal, None, 0.02)
    return statistics.median(lists), statistics.median(echoes)


def deciding(command, path, keys, conflicts):
    """The medians of a letter's echo, of a lock in the update dialog, and of a choice in the split view."""
    with on_terminal(command, path, keys) as (_, terminal, _):
        echoes = [answer(terminal, letter, letter) for letter in "αβγδεζηθικ" * 3]
        answer(terminal, "\x15", f"{conflicts} conflicts")
        await_output(terminal, None, 0.5)
        locks = []
        for _ in range(10):
            locks.append(answer(terminal, "l", "set aside"))
            os.write(terminal, b"l")
            await_output(terminal, None, 0.2)
        answer(terminal, "\r", "Conflict 1 of")
        choices = [answer(terminal, key, wanted) for key, wanted in (("1", "local"), ("2", "remote"), ("3", "combined"), ("4", "both")) * 5]
    return statistics.median(echoes), statistics.median(locks), statistics.median(choices)
