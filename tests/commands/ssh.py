"""Repositories on another machine: a real sshd on loopback, and stand-ins for what goes wrong."""
import getpass
import os
import shutil
import socket
import subprocess
from pathlib import Path

from support.harness import PLEACH, Case

DOC = "<d>\n<p>{}</p>\n<q>{}</q>\n</d>\n"


class Far(Case):
    def stand_in(self, script):
        self.write("stand-in", script + "\n")
        self.env["PLEACH_SSH"] = f"sh {self.home}/stand-in"

    def far_team(self, address="ssh://host{}/served/repo"):
        self.pleach("init served/repo")
        self.pleach(f"checkout {address.format(self.home)} ana")
        self.write("ana/a.xml", DOC.format("a", "b " * 5000))
        self.pleach("add a.xml", "ana")
        self.pleach("commit -m start", "ana")
        self.pleach(f"checkout {address.format(self.home)} ben")

    def start_sshd(self):
        for name in ("host", "user"):
            self.call(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", name])
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        self.write("allowed", f'restrict,command="{PLEACH} serve --root {self.home}/served" {self.read("user.pub")}')
        self.write("known", f"[127.0.0.1]:{port} {self.read('host.pub')}")
        self.write("sshd", f"ListenAddress 127.0.0.1:{port}\nHostKey {self.home}/host\nAuthorizedKeysFile {self.home}/allowed\n"
                           "StrictModes no\nPasswordAuthentication no\nPidFile none\n")
        if os.getuid() == 0:
            Path("/run/sshd").mkdir(exist_ok=True)  # which sshd's service would make
        with open(self.home / "log", "wb") as log:
            server = subprocess.Popen([shutil.which("sshd") or "/usr/sbin/sshd", "-De", "-f", self.home / "sshd"], stderr=log)
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        self.eventually(lambda: "listening" in self.read("log"), lambda: self.read("log"))
        self.env["PLEACH_SSH"] = f"ssh -F /dev/null -i {self.home}/user -o UserKnownHostsFile={self.home}/known"
        return f"ssh://{getpass.getuser()}@127.0.0.1:{port}"

    def test_the_whole_job_through_a_real_sshd(self):
        server = self.start_sshd()
        self.far_team(server + "/repo")
        self.change("ana", "a.xml", "<p>a", "<p>A")
        self.edit("ben/a.xml", "<q>b", "<q>B")
        self.assertIn("update", self.pleach("commit -m late", "ben", 1))
        ben = self.terminal("a.xml", "ben", PLEACH_SSH=self.env["PLEACH_SSH"])
        ben.expect("1 new version")
        ben.keys("C-u")
        ben.expect("Update: 1 version from ana")
        ben.keys("Enter C-k")
        ben.expect("Commit message")
        ben.type("mine\r")
        ben.expect("Committed version 3")
        self.pleach("update", "ana")
        self.assertEqual(self.read("ana/a.xml"), DOC.format("A", "B " + "b " * 4999))
        self.pleach("init outside")
        os.symlink("../outside", self.home / "served/link")
        for path in ("/../outside", f"{self.home}/outside", "/link"):
            self.assertIn("no such repository", self.pleach(f"checkout {server}{path} w", status=2))

    def test_only_deltas_travel_in_one_connection(self):
        self.stand_in(f"echo >>{self.home}/calls; tee {self.home}/up | pleach serve | tee {self.home}/down")
        self.far_team()
        self.write("calls", "")
        self.change("ana", "a.xml", "<p>a", "<p>A")
        self.assertLess((self.home / "up").stat().st_size, 400)
        self.pleach("update", "ben")
        self.assertLess((self.home / "down").stat().st_size, 400)
        self.assertEqual(self.read("calls"), "\n\n")

    def test_a_cut_connection_never_commits_twice(self):
        self.stand_in("pleach serve")
        self.far_team()
        cuts = ("dd bs=1 count=60 2>/dev/null | pleach serve", "pleach serve | head -c 18", "pleach serve | head -c 36")
        for number, cut in enumerate(cuts):
            self.edit("ana/a.xml", "<p>", f"<p>{number} ")
            self.stand_in(cut)
            self.assertIn("cut", self.pleach("commit -m once", "ana", 2))
            self.stand_in("pleach serve")
            self.pleach("commit -m once", "ana")
            self.assertIn(f"{number + 2} versions", self.pleach("verify served/repo"))
            self.assertNotIn("a.xml", self.pleach("status", "ana"))

    def test_offline_and_read_only(self):
        self.stand_in("pleach serve")
        self.far_team()
        self.edit("ana/a.xml", "<p>a", "<p>A")
        self.stand_in("echo no route >&2; exit 255")
        for line in ("status", "diff", "lock a.xml //p", "log"):
            self.pleach(line, "ana")
        self.assertIn("no route", self.pleach("update", "ana", 2))
        self.stand_in("pleach serve --read-only")
        self.assertIn("read-only", self.pleach("commit -m no", "ana", 2))
        for protocol, end in ((1, "on the server"), (3, "on this machine"), (12, "on this machine")):
            self.stand_in(f"echo pleach protocol {protocol}; cat >/dev/null")
            self.assertIn(f"upgrade pleach {end}", self.pleach("update", "ana", 2))

    def test_a_client_of_protocol_1_is_served_without_lineage(self):
        self.team({"a.xml": DOC.format("a", "b")}, authors=("ana",))
        self.change("ana", "a.xml", "<p>a", "<p>last")
        request = b"\x01\x04repo" + bytes(17)
        answers = [subprocess.run([PLEACH, "serve"], cwd=self.home, capture_output=True, check=True,
                                  input=b"pleach protocol %d\n" % protocol + len(request).to_bytes(8, "little") + request).stdout
                   for protocol in (1, 2)]
        done = (1).to_bytes(8, "little") + b"\x04"
        self.assertTrue(answers[0].startswith(b"pleach protocol 1\n"))
        self.assertRegex(answers[0], b"l.*st" + done + b"$")
        self.assertNotRegex(answers[1], b"st" + done + b"$")

    def test_the_editor_does_not_wait_for_the_network(self):
        self.stand_in("pleach serve")
        self.far_team()
        self.stand_in(f"touch {self.home}/reached; cat >/dev/null")
        editor = self.terminal("a.xml", "ana", PLEACH_SSH=self.env["PLEACH_SSH"])
        self.eventually((self.home / "reached").exists, editor.screen)
        editor.find("a")
        editor.type("x")
        editor.saves(DOC.format("xa", "b " * 5000), "ana/a.xml")

    def test_an_address_is_never_an_option_or_code(self):
        self.stand_in(f'printf "%s\\n" "$@" >{self.home}/words; exit 1')
        for address in ("-oProxyCommand=x/r", "-u@host/r", "u@-host/r", "a;b/r", "$(x)/r", "host:1x/r", "host"):
            self.assertIn("an address is", self.call([PLEACH, "checkout", f"ssh://{address}", "w"], status=2))
        self.call([PLEACH, "checkout", "ssh://u@[::1]:22/$(x);'y", "w"], status=2)
        self.assertEqual(self.read("words"), "-p\n22\nu@::1\npleach serve\n")

    def test_claims_tags_and_modes_travel(self):
        self.stand_in("pleach serve")
        self.far_team()
        self.pleach("claim a.xml //p -m mine", "ana")
        self.pleach("tag first", "ana")
        self.edit("ben/a.xml", "<p>a", "<p>A")
        os.chmod(self.home / "ben/a.xml", 0o755)
        self.assertIn("claimed by ana (mine)", self.pleach("commit -m in", "ben", 1))
        self.assertIn("<p>a", self.pleach("show a.xml -r first", "ben"))
        self.assertIn("by ana: mine", self.pleach("status", "ben"))
        self.pleach("commit -m in --force", "ben")
        self.assertIn("ben broke your claim", self.pleach("update", "ana"))
        self.assertTrue(os.access(self.home / "ana/a.xml", os.X_OK))
        self.pleach("unclaim a.xml //p", "ana")
        self.pleach("update", "ben")
        self.assertNotIn("claimed", self.pleach("status", "ben"))

    def test_a_silent_server_is_given_up_and_ssh_gets_no_terminal(self):
        self.write("bin/ssh", f'#!/bin/sh\necho "$@" >{self.home}/words\nexec sleep 100\n')
        os.chmod(self.home / "bin/ssh", 0o755)
        said = self.pleach("checkout ssh://host/repo w", status=2, PLEACH_SSH=f"{self.home}/bin/ssh", PLEACH_SSH_TIMEOUT="1")
        self.assertIn("did not answer in time", said)
        self.assertIn("-T -o ConnectTimeout", self.read("words"))
