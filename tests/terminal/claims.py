"""Claims as the editor shows them."""
from support.harness import Case

DOC = "<d>\n<sec>\n<p>one</p>\n</sec>\n<q>two</q>\n</d>\n"


class Claims(Case):
    def setUp(self):
        super().setUp()
        self.team({"a.xml": DOC})

    def test_others_see_a_claim_and_are_told_at_their_first_key_inside(self):
        ben = self.terminal("a.xml", "ben")
        ben.expect("<q>two")
        self.pleach("claim a.xml //sec -m rewriting", "ana")
        signs = lambda: "".join("C" if "C" in row[:5] else "." for row in ben.screen().splitlines()[:6])
        self.eventually(lambda: signs() == ".CCC..", ben.screen)
        ben.keys("Down")
        ben.expect("Claimed by ana: rewriting")
        ben.keys("Down Right Right Right")
        ben.expect_gone("Claimed by ana")
        ben.type("x")
        ben.expect("Claimed by ana: rewriting", "<p>xone")
        ben.keys("C-t")
        self.eventually(lambda: any("sec" in row and "claimed" in row for row in ben.screen().splitlines()[:6]), ben.screen)
        ben.keys("Escape C-k")
        ben.expect("Commit message")
        ben.type("mine\r")
        ben.expect("is claimed by ana")

    def test_the_owner_hears_of_a_breach(self):
        self.pleach("claim a.xml //sec", "ana")
        self.pleach("unclaim a.xml //sec --force", "ben")
        ana = self.terminal("a.xml", "ana")
        ana.expect("<q>two")
        self.eventually(lambda: "ben broke your claim on /d/sec" in ana.screen(), ana.screen)
