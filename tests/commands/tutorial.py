"""docs/tutorial.md, typed into one shell: each command must print what the page shows."""
import contextlib
import re
import sqlite3

from support.harness import PROJECT, Case

END_OF_OUTPUT = "\x1e"


def steps_of(page):
    """Pairs of a command and its output. A console block shows both; an sh block prints nothing."""
    for language, block in re.findall(r"^```(console|sh)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            yield block, ""
        else:
            yield from re.findall(r"^\$ (.*\n)((?:(?!\$ ).*\n)*)", block, re.MULTILINE)


class Tutorial(Case):
    def test_each_command_prints_what_the_page_shows(self):
        steps = list(steps_of((PROJECT / "docs/tutorial.md").read_text(encoding="utf-8")))
        self.assertTrue(steps, "the page has no commands")
        script = "exec 2>&1\n" + "".join(f"{command}printf '{END_OF_OUTPUT}'\n" for command, _ in steps)
        outputs = self.call(["sh", "-c", script]).split(END_OF_OUTPUT)[:-1]
        self.assertEqual(len(outputs), len(steps))
        for (command, shown), printed in zip(steps, outputs):
            self.assertEqual(printed, shown, f"after $ {command}")
        self.check_the_delta_that_formats_shows()

    def check_the_delta_that_formats_shows(self):
        block = re.search(r"has this delta:\n\n```text\n(.*?)```", (PROJECT / "docs/formats.md").read_text(), re.DOTALL)[1]
        shown = bytes.fromhex("".join(line.split("  ")[0] for line in block.splitlines()))
        with contextlib.closing(sqlite3.connect(self.home / "garden.pleach")) as repository:
            cell, = repository.execute("SELECT operations FROM changes WHERE version = 2").fetchone()
        self.assertEqual(cell, b"\0" + shown)
