"""The inputs of the benchmarks."""
import random

MARK = "Hedgelaying"


def paragraphs(megabytes):
    chance = random.Random(1)
    words = ["".join(chance.choices("etaoinshrdlu", k=chance.randint(2, 9))) for _ in range(5000)]
    sentences = [" ".join(chance.choices(words, k=12)) for _ in range(5000)]
    return [f"{chance.choice(sentences)} <em>n{number}</em> {chance.choice(sentences)}."
            for number in range(int(megabytes * 1e6 / 190))]


def edited(texts, places):
    texts = list(texts)
    for place in places:
        texts[place] = texts[place].replace(" ", f" new{place} ", 1)
    return texts


def book(texts, shape="nested"):
    lines = ["<book>", f"<title>{MARK}</title>"]
    for start in range(0, len(texts), 50):
        rows = [f"<para>{text}</para>" for text in texts[start:start + 50]]
        lines += rows if shape == "flat" else [f'<section id="s{start}">', *rows, "</section>"]
    return ("" if shape == "one-line" else "\n").join([*lines, "</book>\n"])


def docbook(texts, head):
    """The same as a valid DocBook 5 article, in which each section links to the one before."""
    lines = [head, '<article xmlns="http://docbook.org/ns/docbook" version="5.0">', f"<title>{MARK}</title>"]
    for start in range(0, len(texts), 50):
        lines += [f'<section xml:id="s{start}"><title>After <xref linkend="s{max(start - 50, 0)}"/></title>',
                  *(f"<para>{text.replace('em>', 'emphasis>')}</para>" for text in texts[start:start + 50]), "</section>"]
    return "\n".join([*lines, "</article>\n"])


def write_merge(folder, megabytes, shape="nested", edits=100):
    """Returns the paths of local, base and remote, and the one right result."""
    texts = paragraphs(megabytes)
    places = random.Random(2).sample(range(0, len(texts), 3), 2 * edits)
    paths = [folder / f"{name}.xml" for name in ("local", "base", "remote")]
    for path, own in zip(paths, (places[:edits], [], places[edits:])):
        path.write_text(book(edited(texts, own), shape))
    return paths, book(edited(texts, places), shape)


def prose(megabytes, seed=1):
    """Paragraphs of 25 words, without markup."""
    chance = random.Random(seed)
    words = ["".join(chance.choices("etaoinshrdlu", k=chance.randint(2, 9))) for _ in range(5000)]
    return [" ".join(chance.choices(words, k=25)) + "." for _ in range(int(megabytes * 5400))]


def reworded(texts, word, places):
    """One word of each of these paragraphs is replaced; which one depends on the paragraph alone."""
    texts = list(texts)
    for place in places:
        words = texts[place].split()
        words[place * 7 % 24] = f"{word}{place}"
        texts[place] = " ".join(words)
    return texts


def sections(texts, step="  ", name="para", per_line=25, is_shuffled=False):
    def paragraph(words):
        lines = (" ".join(words[at:at + per_line]) for at in range(0, len(words), per_line))
        return f"{step * 2}<{name}>" + f"\n{step * 3}".join(lines) + f"</{name}>\n"
    blocks = ["".join([f"{step}<section>\n", *(paragraph(text.split()) for text in texts[at:at + 10]), f"{step}</section>\n"])
              for at in range(0, len(texts), 10)]
    if is_shuffled:
        random.Random(1).shuffle(blocks)
    return "".join([f"<book>\n<title>{MARK}</title>\n", *blocks, "</book>\n"])


def reworkings(megabytes):
    """Yields each work's name, base, local and remote text, and its result or None for conflicts."""
    texts = prose(megabytes)
    base, places = sections(texts), range(len(texts))
    few = reworded(texts, "remote", places[::100])
    for name, style in (("reindent", {"step": "\t"}), ("shuffle the sections", {"is_shuffled": True}),
                        ("rewrap", {"per_line": 9}), ("rename every paragraph", {"name": "p"})):
        yield name, base, sections(texts, **style), sections(few), sections(few, **style)
    even = reworded(texts, "local", places[::2])
    yield ("edit every paragraph", base, sections(even), sections(reworded(texts, "remote", places[1::2])),
           sections(reworded(even, "remote", places[1::2])))
    yield "a conflict in each section", base, *(sections(reworded(texts, word, places[::10])) for word in ("local", "remote")), None
    yield "rewrite everything", base, sections(prose(megabytes, seed=2)), sections(few), None
