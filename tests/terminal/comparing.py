"""Changes on the screen: the pager, the panes, and taking one back."""
from commands.comparing import BOOK, BUS
from support.harness import Case


class Screens(Case):
    def test_long_output_is_paged_with_the_workspace_free(self):
        self.team({"a.xml": "<d>\n</d>\n"})
        self.write("ana/a.xml", "<d>\n" + "".join(f"<p>{number}</p>\n" for number in range(50)) + "</d>\n")
        pager = self.terminal("diff", "ana", PAGER="grep -c 32; echo paging; read line </dev/tty")
        pager.expect("50\npaging")
        self.assertIn("a.xml", self.pleach("status", "ana"))
        pager.keys("Enter")
        pager.expect_exit()

    def test_walking_through_changes_side_by_side(self):
        self.write("old.xml", BOOK)
        self.write("new.xml", BOOK.replace("dawn", "noon").replace("Sunday", "Monday"))
        view = self.terminal("compare old.xml new.xml --side-by-side", size=(140, 24))
        view.expect("Change 1 of 2  new.xml  Boats", "- <p>The old ferry leaves at dawn", "│+ <p>The old ferry leaves at noon")
        view.keys("n")
        view.expect("Change 2 of 2  new.xml  Roads")
        view.keys("q")
        view.expect_exit(1)

    def test_the_editor_takes_one_change_back(self):
        self.team({"a.xml": BOOK})
        self.edit("ana/a.xml", f"<p>{BUS}</p>\n", "")
        ana = self.terminal("+3:4 a.xml", "ana")
        ana.expect("^K Commit")
        ana.type("Now: ")
        ana.keys("M-d")
        ana.expect("Change 1 of 2")
        ana.keys("n r")
        ana.expect("Change 1 of 1", "Taken back")
        ana.keys("Escape")
        ana.saves(BOOK.replace("The old", "Now: The old"), "ana/a.xml")
        ana.keys("C-k")
        ana.expect("Commit these changes", "{+Now:+} The old ferry")
        self.assertNotIn("Sunday", ana.screen())
