"""Help, man page, manual and completions agree with the tables in the program; it installs whole."""
import os
import re
import unittest
from pathlib import Path

from support.harness import PLEACH, PROJECT, Case

PAGES = [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]
USERS_PAGES = [page for page in PAGES if page.stem not in ("architecture", "developing", "formats")]


def sections_of(page):
    """The text under each heading, up to the next, by the anchor that links use."""
    sections, anchor, in_code = {}, None, False
    for line in page.read_text().splitlines(keepends=True):
        in_code ^= line.startswith("```")
        if line.startswith("#") and not in_code:
            anchor = re.sub(r"[^\w -]", "", line.lower()).strip().replace(" ", "-")
        sections[anchor] = sections.get(anchor, "") + line
    return sections


class Release(Case):
    def options_of(self, command):
        """For each option, its long name and any short one."""
        forms = re.findall(r"^ +(?:(-\w), )?(--\S+)", self.pleach(f"{command} --help"), re.MULTILINE)
        return [{name for name in form if name} for form in forms]

    def test_the_man_page_has_each_command_and_option_as_the_help_has_it(self):
        page = re.sub(r"\\f[BIR]", "", (PROJECT / "share/man/pleach.1").read_text()).replace("\\-", "-")
        commands = self.pleach("help --list").splitlines()
        entries, options = [], set()
        for command in commands:
            usage, summary, _, *lines = self.pleach(f"{command} --help").splitlines()
            self.assertIn(command, self.pleach("help"))
            names = [name for name in self.pleach(f"help --list {command}").split() if name != "--help"]
            entries.append(f".TP\n{command} {usage.split('[OPTION...]')[1].strip()}".rstrip() + f"\n{summary}\n" +
                           (f".br\nOptions: {' '.join(names)}\n" if names else ""))
            for line in lines:
                form, meaning = re.fullmatch(r"\s+((?:-\w, )?--\S+(?: [A-Z]+)?)\s+(.*)", line).groups()
                options.add(f"{form}\n{meaning}.\n")
        self.assertEqual(page.split(".SH COMMANDS\n")[1].split(".SH")[0], "".join(entries))
        listed = page.split(".SH OPTIONS\n")[1].split(".SH")[0].split(".TP\n")[1:]
        # A meaning starts with a capital there, unless its first word is a value to be typed.
        self.assertEqual({re.sub(r"\n.", lambda start: start[0].lower(), entry) for entry in listed}, options)

    def test_the_manual_lists_the_keys(self):
        self.assertIn(f"```text\n{self.pleach('help keys')}```", (PROJECT / "docs/editing.md").read_text())

    def test_the_index_leads_from_each_command_to_a_section_that_shows_it(self):
        index = PROJECT / "docs/commands.md"
        places = {command: (index.with_name(name) if name else index, anchor)
                  for command, name, anchor in re.findall(r"\[`([a-z -]+)`\]\(([^)#]*)#([^)]+)\)", index.read_text())}
        self.assertCountEqual(places, self.pleach("help --list").splitlines())
        for command, (page, anchor) in places.items():
            self.assertRegex(sections_of(page)[anchor], rf"pleach {command}(?![\w-])", f"{page.name}#{anchor}")

    def test_the_manual_names_each_option(self):
        named = set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", "".join(page.read_text() for page in USERS_PAGES)))
        for command in self.pleach("help --list").splitlines():
            for names in self.options_of(command):
                # Only the shells' completions use --list.
                self.assertTrue(names & (named | {"--help", "--list"}), f"pleach {command} {names}")

    def test_the_manual_gives_no_command_an_option_that_it_lacks(self):
        for command in self.pleach("help --list").splitlines():
            known = set().union(*self.options_of(command))
            for page in PAGES:
                for rest in re.findall(rf"(?:pleach |`){command}( [^`#|&\n]*)", page.read_text()):
                    self.assertLessEqual(set(re.findall(r" (--?[a-z][a-z-]*)", rest)), known, f"{page.name}: {command}{rest}")

    def test_the_readme_lists_each_page(self):
        listed = re.findall(r"^\| \[.*?\]\((docs/\S+)\) \|", PAGES[0].read_text(), re.MULTILINE)
        self.assertCountEqual([PROJECT / path for path in listed], PAGES[1:])

    def test_links_between_pages_lead_somewhere(self):
        for page in PAGES:
            for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {path}")
                if anchor:
                    self.assertIn(anchor, list(sections_of(target)), f"{page.name}: {path}")

    def test_the_source_files_that_the_pages_name_exist(self):
        for page in PAGES:
            for name in re.findall(r"`([\w/*]+\.[ch]|(?:model|merge|ui|src|tests)/[\w/.]*)`", page.read_text()):
                patterns = [name] if "/" in name else [f"{layer}/*/{name}" for layer in ("model", "merge", "ui", "src")]
                self.assertTrue(any(list(PROJECT.glob(pattern)) for pattern in patterns), f"{page.name}: {name}")

    def test_no_include_goes_around_the_order_of_folders(self):
        owners = {"curses.h": "ui", "term.h": "ui", "sqlite3.h": "src", "zstd.h": "src", "libxml": "model"}
        for layer in ("model", "merge", "ui", "src"):
            for file in (PROJECT / layer).rglob("*.[ch]"):
                for name in re.findall(r'#\s*include\s*["<](.*)[">]', file.read_text()):
                    self.assertFalse(name.startswith("/") or ".." in name, f"{file}: {name}")
                    self.assertEqual(owners.get(name.split("/")[0], layer), layer, f"{file}: {name}")

    def test_bash_completes_commands_and_options(self):
        for words, wanted in {"comm": "commit", "peer j": "join", "update --dr": "--dry-run", "merge --policy s": "share",
                              "merge --conflict-style z": "zdiff3"}.items():
            script = (f". {PROJECT}/share/completion/pleach.bash; COMP_WORDS=(pleach {words}); "
                      f"COMP_CWORD={len(words.split())}; _pleach; echo ${{COMPREPLY[*]}}")
            self.assertEqual(self.call(["bash", "-c", script]), wanted + "\n")

    def test_a_mistyped_command_gets_a_suggestion(self):
        self.assertIn("did you mean status?", self.pleach("stauts", status=2))

    def test_it_serves_as_the_editor_of_git(self):
        self.call(["git", "init", "-q"])
        editor = self.terminal("git -c user.name=n -c user.email=n@example.org commit --allow-empty", shell=True, EDITOR="pleach")
        editor.expect("COMMIT_EDITMSG")
        editor.type("a < b")
        editor.keys("C-s C-q")
        editor.expect_exit()
        self.assertEqual(self.call(["git", "log", "--format=%s"]), "a < b\n")

    @unittest.skipIf(os.environ.get("PLEACH_SANITIZED"), "the plain build covers it")
    def test_it_installs_to_any_prefix(self):
        self.call(["cmake", "--install", str(Path(PLEACH).parent), "--prefix", "usr"])
        for path in ("man/man1/pleach.1", "man/man5/pleachrules.5", "bash-completion/completions/pleach",
                     "zsh/site-functions/_pleach", "fish/vendor_completions.d/pleach.fish", "doc/pleach/docs/tutorial.md"):
            self.assertTrue((self.home / "usr/share" / path).exists(), path)
        self.terminal("usr/bin/pleach demo", shell=True).expect("Demo 1/3")
