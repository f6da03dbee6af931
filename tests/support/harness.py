"""What the command-line and terminal tests share: a scratch home, the program, and a real terminal."""
import contextlib
import json
import os
import re
import shlex
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

PLEACH = os.environ["PLEACH"]
PROJECT = Path(__file__).resolve().parents[2]
PATIENCE = 30
# Sweeps and crowds run at their full size, and not as a sample.
THOROUGH = bool(os.environ.get("PLEACH_THOROUGH"))


class Case(unittest.TestCase):
    """Each test runs in a folder of its own, which is also its home and outlasts its processes."""

    maxDiff = None
    input = os.devnull  # the file that commands read as their standard input

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="pleach-test-")
        self.addCleanup(scratch.cleanup)
        self.home = Path(scratch.name).resolve()
        self.addCleanup(self.eventually, lambda: not self.processes(), lambda: f"still running: {self.processes()}")
        kept = {name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")}
        self.env = {**kept, "HOME": str(self.home), "LANG": "C.UTF-8", "TZ": "UTC", "GIT_CONFIG_NOSYSTEM": "1",
                    "PATH": f"{Path(PLEACH).parent}:{os.environ['PATH']}"}

    def processes(self):
        """The command lines of all that this test has started and that has yet to end."""
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if f"HOME={self.home}".encode() in (process / "environ").read_bytes().split(b"\0"):
                    found.append((process / "cmdline").read_bytes())
        return found

    def write(self, path, content):
        file = self.home / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content if isinstance(content, bytes) else content.encode())

    def read(self, path):
        return (self.home / path).read_bytes().decode()

    def edit(self, path, old, new):
        self.assertIn(old, self.read(path))
        self.write(path, self.read(path).replace(old, new, 1))

    def call(self, command, where="", status=0, **env):
        """Runs a command in a folder, whose name is also the author. Returns all that it printed."""
        env = {**self.env, "PLEACH_AUTHOR": where.split("/")[0] or "someone", **env}
        with open(self.input, "rb") as source:
            self.last = subprocess.run(command, cwd=self.home / where, env=env, stdin=source, capture_output=True,
                                       timeout=120, check=False)
        said = (self.last.stdout + self.last.stderr).decode(errors="replace")
        if status is not None:
            self.assertEqual(self.last.returncode, status, f"{command}: {said}")
        return said

    def pleach(self, line, where="", status=0, **env):
        return self.call([PLEACH, *shlex.split(line)], where, status, **env)

    def report(self, line, where="", status=0):
        self.pleach(line + " --json", where, status)
        return json.loads(self.last.stdout)

    def team(self, files, authors=("ana", "ben")):
        """A repository whose version 1 has these files, and a workspace for each author."""
        self.pleach("init repo")
        self.pleach(f"checkout repo {authors[0]}")
        for path, content in files.items():
            self.write(f"{authors[0]}/{path}", content)
        self.pleach("add .", authors[0])
        self.pleach("commit -m start", authors[0])
        for author in authors[1:]:
            self.pleach(f"checkout repo {author}")

    def change(self, author, path, old, new):
        self.edit(f"{author}/{path}", old, new)
        self.pleach("commit -m change", author)

    def merge(self, base, local, remote, options="", status=0, suffix=".xml"):
        for name, content in {"base": base, "local": local, "remote": remote}.items():
            self.write(name + suffix, content)
        self.said = self.pleach(f"merge base{suffix} local{suffix} remote{suffix} -o out {options}", status=status)
        return (self.home / "out").read_bytes() if isinstance(base, bytes) else self.read("out")

    def terminal(self, line, where="", size=(80, 24), shell=False, **env):
        command = line if shell else f"{shlex.quote(PLEACH)} {line}"
        return Terminal(self, command, where, size, {"PLEACH_AUTHOR": where or "someone", **env})

    def editor(self, content, name="a.xml", options="", **settings):
        self.write(name, content)
        terminal = self.terminal(f"{options} {name}", **settings)
        terminal.expect(name)
        return terminal

    def eventually(self, holds, explain):
        deadline = time.monotonic() + PATIENCE
        while not holds():
            if time.monotonic() > deadline:
                self.fail(explain())
            time.sleep(0.02)


class Terminal:
    """A program in a tmux server of its own."""

    def __init__(self, case, command, where, size, env):
        self.case = case
        self.socket = tempfile.mktemp(prefix="tmux-", dir=case.home)
        settings = " ".join(shlex.quote(f"{name}={value}") for name, value in env.items())
        script = f"env {settings} {command}; echo \"[exit $?]\"; exec sleep 600"
        self.tmux("start-server", ";", "set", "-s", "escape-time", "0", ";", "set", "-s", "set-clipboard", "on", ";",
                  "set", "-g", "default-shell", "/bin/sh", ";",
                  "new-session", "-d", "-x", str(size[0]), "-y", str(size[1]), "-c", str(case.home / where), script)
        case.addCleanup(self.tmux, "kill-server", check=False)

    def tmux(self, *words, check=True):
        return subprocess.run(["tmux", "-u", "-f", "/dev/null", "-S", self.socket, *words], env=self.case.env,
                              capture_output=True, text=True, check=check).stdout

    def keys(self, names):
        for name in names.split():
            self.tmux("send-keys", name)
            if name == "Escape":
                time.sleep(0.1)  # or the next key would make it Alt

    def type(self, text):
        self.tmux("send-keys", "-H", *(f"{byte:x}" for byte in text.encode()))

    def paste(self, text):
        self.tmux("set-buffer", "--", text, ";", "paste-buffer", "-p")

    def find(self, text):
        self.keys("C-f")
        self.type(text + "\r")

    def command(self, name):
        self.keys("C-p")
        self.type(name + "\r")

    def screen(self, *options):
        return self.tmux("capture-pane", "-p", *options)

    def expect(self, *texts):
        self.case.eventually(lambda: all(text in self.screen() for text in texts),
                             lambda: f"{texts} not all on the screen:\n{self.screen()}")

    def expect_gone(self, text):
        self.case.eventually(lambda: text not in self.screen(), lambda: f"{text} is still there:\n{self.screen()}")

    def expect_screen(self, picture):
        """The whole screen. A row of the picture starts with |, and ~ stands for blank rows."""
        rows = [row.strip() for row in picture.strip().splitlines()]
        pattern = "".join(r"\n*" if row == "~" else re.escape(row[1:]) + r"\n" for row in rows)
        self.case.eventually(lambda: re.fullmatch(pattern, self.screen()),
                             lambda: f"expected\n{picture}\nbut the screen is\n{self.screen()}")

    def expect_exit(self, status=0):
        self.expect("[exit ")
        self.case.assertIn(f"[exit {status}]", self.screen())

    def saves(self, content, name="a.xml"):
        self.keys("C-s")
        file = self.case.home / name
        wanted = content if isinstance(content, bytes) else content.encode()
        self.case.eventually(lambda: file.exists() and file.read_bytes() == wanted and "Saved" in self.screen(),
                             lambda: f"expected {wanted}, but {file.exists() and file.read_bytes()}\n{self.screen()}")

    def process(self):
        """The id of the program itself, a child of the pane's shell."""
        shell = self.tmux("display", "-p", "#{pane_pid}").strip()
        return int(Path(f"/proc/{shell}/task/{shell}/children").read_text().split()[0])
