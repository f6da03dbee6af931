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
