"""usage: run.py BUILD [GROUP...]. Runs pleach and its peers in turn, and prints the ratios and the missed targets."""
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import books
from measure import best, completion, deciding, editor, megabytes, run

BUILD = Path(sys.argv[1]).resolve()
PLEACH = BUILD / "pleach"
GIT = ("git", "-c", "user.name=n", "-c", "user.email=n@example.org", "-c", "gc.auto=0")
MISSES = []
os.environ["SVN_I_LOVE_CORRUPTED_WORKING_COPIES_SO_DISABLE_SLEEP_FOR_TIMESTAMPS"] = "yes"


def row(work, own, other, target, unit="ms"):
    scale, ratio = 1000 if unit == "ms" else 1, own / other
    print(f"| {work} | {own * scale:.4g} {unit} | {other * scale:.4g} {unit} | {ratio:.2f} |", flush=True)
    if target is not None and ratio > target:
        MISSES.append(f"{work}: {ratio:.2f}, and should be at most {target}")


def merge_cost(folder, size, shape="nested", edits=100):
    (local, base, remote), wanted = books.write_merge(folder, size, shape, edits)
    command = (PLEACH, "merge", base, local, remote)
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout == wanted
    return best(*command), megabytes(*command), ("git", "merge-file", "-p", local, base, remote)


def merges(folder):
    costs = {}
    for size in (10, 100):
        for shape in ("nested", "flat"):
            *costs[size, shape], git = merge_cost(folder, size, shape)
            row(f"merge, {size} MB {shape}, to git", costs[size, shape][0], best(*git, tries=2), 0.5)
            row("its memory", costs[size, shape][1], megabytes(*git), 1, "MB")
    row("merge, 10 MB on one line, to the same with lines", merge_cost(folder, 10, "one-line")[0], costs[10, "nested"][0], 1.5)
    for what, large, small in (("size", costs[100, "nested"], costs[10, "nested"]), ("siblings", costs[100, "flat"], costs[10, "flat"]),
                               ("edits", merge_cost(folder, 10, edits=1000), costs[10, "nested"])):
        row(f"merge, ten times the {what}", large[0], small[0], 12)
        row("its memory", large[1], small[1], 12, "MB")


def reworks(folder):
    local, base, remote, out = (folder / f"{name}.xml" for name in ("local", "base", "remote", "out"))
    targets, costs = {"reindent": 0.5, "shuffle the sections": 0.5, "rewrite everything": 3}, {}
    for size in (10, 100):
        for work, *texts, wanted in books.reworkings(size):
            for path, text in zip((base, local, remote), texts):
                path.write_text(text)
            command, status = (PLEACH, "merge", base, local, remote, "-o", out), int(not wanted)
            costs[work, size] = best(*command, status=status, tries=50 // size + 2), megabytes(*command, status=status)
            assert not wanted or out.read_text().split() == wanted.split()
            if size == 10:
                git = best("git", "merge-file", "-p", local, base, remote, status=None, tries=7)
                row(f"{work}, 10 MB, to git", costs[work, size][0], git, targets.get(work, 1))
                row("its memory, to the file", costs[work, size][1], base.stat().st_size / 1e6, 12, "MB")
    for work in (work for work, size in costs if size == 10):
        row(f"{work}, ten times the size", costs[work, 100][0], costs[work, 10][0], 12)


def conflicts(folder):
    texts = books.prose(10)
    places = range(0, len(texts), 54)
    team(folder, {"book.xml": books.sections(texts)})
    run(PLEACH, "checkout", "repo", "b", cwd=folder)
    for name in "ab":
        (folder / name / "book.xml").write_text(books.sections(books.reworded(texts, name, places)))
    run(PLEACH, "commit", "-m", "theirs", cwd=folder / "a")
    echo, lock, choice = deciding([str(PLEACH)], folder / "b/book.xml", f"\x06{texts[0].split()[9]}\r".encode(), len(places))
    row("a lock in the update dialog, 1,000 conflicts in 10 MB, to a key's echo", lock, echo, 10)
    row("a choice in the split view there, to a key's echo", choice, echo, 10)


def comparing(folder):
    (local, base, _), _ = books.write_merge(folder, 100)
    row("compare, 100 MB, to git diff --no-index", *(best("sh", "-c", '"$@"; test $? = 1', "sh", *command, base, local)
                                                     for command in ((PLEACH, "compare"), ("git", "diff", "--no-index"))), 0.5)


def small(folder):
    """With PLEACH_MERGES, a folder of cases that each have base.xml, local.xml and remote.xml."""
    cases = [path.parent for path in Path(os.environ.get("PLEACH_MERGES", folder)).glob("*/base.xml")]
    if not cases:
        cases = [books.write_merge(folder, 0.05, edits=3)[0][0].parent] * 256
    script = 'for case; do {} >/dev/null; done; true'
    own, git = (best("sh", "-c", script.format(line), "sh", *cases) for line in (
        f'"{PLEACH}" merge "$case/base.xml" "$case/local.xml" "$case/remote.xml"',
        'git merge-file -p "$case/local.xml" "$case/base.xml" "$case/remote.xml"'))
    row(f"{len(cases)} small merges, to git", own, git, None)


def editing(folder):
    large, one_line = folder / "large.xml", folder / "line.xml"
    large.write_text(books.book(books.paragraphs(100)))
    one_line.write_text(books.book(books.paragraphs(10), "one-line"))
    vim = editor(["vim"], large, b"j8li")
    for path, name in ((large, "100 MB"), (one_line, "10 MB on one line")):
        for place, keys in (("start", b"\x06Hedge\r"), ("end", b"\x1b[1;5F" + b"\x1bOD" * 8)):
            own = editor([str(PLEACH)], path, keys)
            if path == large and place == "start":
                row("first screen, 100 MB, to vim", own[0], vim[0], 0.25)
                row("the same, to vis", own[0], editor(["vis"], large, b"j8li")[0], None)
                row("editor memory, to twice the file plus 20 MB", own[3], 2 * path.stat().st_size / 1e6 + 20, 1, "MB")
            row(f"key echo, {name}, at the {place}, to vim", own[1], vim[1], 1)
            row("its 99th percentile", own[2], vim[2], 2)


def schemas(folder):
    path, texts = folder / "article.xml", books.paragraphs(10)
    rng, dtd = (f"/usr/share/xml/docbook/schema/{kind}/5.0/docbook.{kind}" for kind in ("rng", "dtd"))
    for name, head, options in (("its DTD", f'<!DOCTYPE article SYSTEM "{dtd}">', ["--valid"]),
                                ("RELAX NG", f'<?xml-model href="{rng}"?>', ["--relaxng", rng])):
        path.write_text(books.docbook(texts, head))
        row(f"check --valid, 10 MB of DocBook 5 by {name}, to xmllint", best(PLEACH, "check", "--valid", path),
            best("xmllint", "--noout", "--nonet", *options, path), 1)
    for place, keys, offered in (("in a paragraph", b"\x06<emphasis>\r", "abbrev"), ("among 50 paragraphs", b"\x06</section>\r", "address")):
        row(f"completion {place} there, to a key's echo", *completion([str(PLEACH)], path, keys, offered), 2)


def team(folder, files):
    run(PLEACH, "init", "repo", cwd=folder)
    run(PLEACH, "checkout", "repo", "a", cwd=folder)
    for name, text in files.items():
        (folder / "a" / name).write_text(text)
    run(PLEACH, "add", ".", cwd=folder / "a")
    run(PLEACH, "commit", "-m", "start", cwd=folder / "a")


def git_copy(folder):
    shutil.copytree(folder / "a", folder / "g", ignore=shutil.ignore_patterns(".pleach"))
    for words in (("init",), ("add", "."), ("commit", "-m", "start")):
        run(*GIT, *words, cwd=folder / "g")


def commits(folder):
    for size in (10, 100):
        (folder / str(size)).mkdir()
        commits_of(folder / str(size), size)


def commits_of(folder, size):
    texts = books.paragraphs(size)
    team(folder, {"book.xml": books.book(texts)})
    run(PLEACH, "checkout", "repo", "b", cwd=folder)
    run("svnadmin", "create", "svn", cwd=folder)
    run("svn", "import", "a/book.xml", f"file://{folder}/svn/book.xml", "-m", "start", cwd=folder)
    for name in ("sa", "sb"):
        run("svn", "checkout", f"file://{folder}/svn", name, cwd=folder)
    times = {}
    for seed in range(5):
        texts = books.edited(texts, random.Random(seed).sample(range(len(texts)), 100))
        for tool, writer, reader in ((PLEACH, "a", "b"), ("svn", "sa", "sb")):
            (folder / writer / "book.xml").write_text(books.book(texts))
            os.sync()  # or a tool that syncs would pay for the writes before it
            times.setdefault((tool, "commit"), []).append(run(tool, "commit", "-m", "more", cwd=folder / writer))
            os.sync()
            times.setdefault((tool, "update"), []).append(run(tool, "update", cwd=folder / reader))
    assert (folder / "b/book.xml").read_text() == books.book(texts)
    for work in ("commit", "update"):
        row(f"{work} of 100 edits in {size} MB, to svn", min(times[PLEACH, work]), min(times["svn", work]), 0.5)


def status(folder):
    team(folder, {f"{number}.xml": f"<a>{number}</a>\n" for number in range(5000)})
    git_copy(folder)
    run("sleep", "2")  # files this new are not trusted by their stamps
    row("status, 5,000 files, to git", best(PLEACH, "status", cwd=folder / "a", tries=9), best("git", "status", cwd=folder / "g", tries=9), 2)


def history_of(folder, size):
    """1,000 versions of one edit each. Every hundredth is to the first paragraph, on line 4."""
    folder.mkdir()
    texts = books.paragraphs(size)
    team(folder, {"book.xml": books.book(texts)})
    git_copy(folder)
    for number in range(1000):
        texts = books.edited(texts, [random.Random(number).randrange(len(texts)) if number % 100 else 0])
        for where, command in (("a", (PLEACH, "commit", "-m")), ("g", (*GIT, "-c", "core.looseCompression=0", "commit", "-am"))):
            (folder / where / "book.xml").write_text(books.book(texts))
            run(*command, f"Change {number}", cwd=folder / where)
    run("git", "gc", cwd=folder / "g")
    costs = {"blame": best(PLEACH, "blame", "book.xml", cwd=folder / "a"),
             "log --node": best(PLEACH, "log", "book.xml", "--node", "/book/section[1]/para[1]", cwd=folder / "a")}
    for behind in (1000, 100):
        for name in ("time", "memory"):
            run(PLEACH, "checkout", "-r", str(1001 - behind), "repo", f"{name}{behind}", cwd=folder)
            file = folder / f"{name}{behind}/book.xml"
            file.write_text(file.read_text().replace(books.MARK, "Pleaching"))
        costs[behind] = run(PLEACH, "update", cwd=folder / f"time{behind}"), megabytes(PLEACH, "update", cwd=folder / f"memory{behind}")
    return costs


def history(folder):
    costs, smaller = history_of(folder / "large", 1), history_of(folder / "small", 0.1)
    git = folder / "large/g"
    packed = sum(path.stat().st_size for path in (git / ".git/objects").rglob("*") if path.is_file())
    row("repository after 1,000 commits, to git's objects", (folder / "large/repo").stat().st_size / 1e3, packed / 1e3, 1, "kB")
    row("blame across them, to git blame", costs["blame"], best("git", "blame", "book.xml", cwd=git, tries=1), 1)
    row("log --node, to git log -L", costs["log --node"], best("git", "log", "-L4,4:book.xml", cwd=git, tries=1), 1)
    for work in ("blame", "log --node"):
        row(f"{work}, ten times the size", costs[work], smaller[work], 5)
    row("update across them, ten times the size", costs[1000][0], smaller[1000][0], 5)
    row("update, ten times the versions behind", costs[1000][0], costs[100][0], 12)
    row("its memory", costs[1000][1], costs[100][1], 12, "MB")


def weight(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def peers(folder):
    merge_time = merge_cost(folder, 10, edits=1)[0]
    texts = books.paragraphs(10)
    sync, times = (PLEACH, "peer", "sync", "book.xml"), {}
    for site in "ab":
        (folder / site).mkdir()
    (folder / "a/book.xml").write_text(books.book(texts))
    size = weight(folder / "a")
    run(PLEACH, "peer", "init", "book.xml", "../shared", cwd=folder / "a")
    run(PLEACH, "peer", "join", "../shared", "book.xml", cwd=folder / "b")
    places = iter(random.Random(1).sample(range(len(texts)), 30))

    def turn(site, work, measure, edits=()):
        if edits:
            (folder / site / "book.xml").write_text(books.book(books.edited(texts, edits)))
        os.sync()
        times.setdefault((work, measure), []).append(measure(*sync, cwd=folder / site))

    for measure in [run] * 5 + [megabytes]:
        first, own, other = ([next(places)] for _ in range(3))
        turn("a", "send an edit", measure, first)
        turn("b", "take one", measure)
        texts = books.edited(texts, first)
        turn("a", "send an edit", measure, other)
        turn("b", "send one and merge one", measure, own)
        turn("a", "take one", measure)
        turn("a", "nothing to do", measure)
        texts = books.edited(texts, own + other)
    assert (folder / "a/book.xml").read_text() == (folder / "b/book.xml").read_text() == books.book(texts)
    for work in ("send an edit", "take one", "send one and merge one", "nothing to do"):
        row(f"peer sync, 10 MB, {work}, to a merge", min(times[work, run]), merge_time, 3)
        row("its memory, to the file", times[work, megabytes][0], size, 10, "MB")
    row("shared folder, to the file", weight(folder / "shared"), size, 1, "MB")
    row("a site's state, to the file", max(weight(folder / site / ".pleach-peers") for site in "ab"), size, 1.5, "MB")


GROUPS = {group.__name__: group for group in (merges, reworks, conflicts, comparing, small, editing, schemas, commits, status, history, peers)}

print("| Work | pleach | Other | Ratio |\n|---|---|---|---|")
for wanted in sys.argv[2:] or GROUPS:
    if wanted not in GROUPS:
        sys.exit(f"{wanted} is not one of: {' '.join(GROUPS)}")
    with tempfile.TemporaryDirectory(prefix="pleach-bench-") as scratch:
        GROUPS[wanted](Path(scratch))
print("", *(f"missed: {miss}" for miss in MISSES), sep="\n")
