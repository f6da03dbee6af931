"""One side reshapes a document in another tool while the other edits it.

The documents are made from a model in which every record and word has an identity, so the right
merge is known. A conflict is allowed, within limits; any other clean result is a fault.
PLEACH_ROUNDS and PLEACH_SEED make the run longer or different.
"""
import copy
import os
import random
import xml.etree.ElementTree as ElementTree
from collections import Counter

from support.harness import Case

ROUNDS = int(os.environ.get("PLEACH_ROUNDS", 60))
SEED = os.environ.get("PLEACH_SEED", "1")
COMMON = "the a of and to in is it that for on with".split()


def rare_word(chance):
    return "".join(chance.choice("bdfgklmnprstv") + chance.choice("aeiou") for _ in range(4))


class Records:
    """Groups of records. A record is a dict, whose `uid` is never written."""

    RESHAPINGS = ["renumber_after_insert", "renumber_after_delete", "sort", "reverse", "split", "join", "wrap"]
    EDITS = ["change_field", "add_attribute", "delete", "insert"]

    def __init__(self, chance):
        self.chance = chance
        self.key = chance.choice(['row="{n}"', 'id="item{n}"', 'name="{label}"', ""])
        self.in_attributes = chance.random() < 0.4
        self.groups = [[self.record() for _ in range(chance.randint(3, 6))] for _ in range(2)]
        self.wrapped = set()
        self.number()

    def record(self):
        pick = self.chance.choice
        label = " ".join(rare_word(self.chance) for _ in range(pick([1, 1, 2, 5])))
        return dict(uid=label, label=label, kind=pick(["text", "list"]), shown=pick(["true", "false"]), n=99)

    def all(self):
        return [record for group in self.groups for record in group]

    def number(self):
        for n, record in enumerate(self.all()):
            record["n"] = n

    def reshape(self, how):
        group, at = self.groups[0], self.chance.randrange(1, len(self.groups[0]))
        if how == "renumber_after_insert":
            group.insert(at - 1, self.record())
        elif how == "renumber_after_delete":
            del group[at - 1]
        elif how == "sort":
            group.sort(key=lambda record: record["label"])
        elif how == "reverse":
            group.reverse()
        elif how == "split":
            self.groups[0:1] = [group[:at], group[at:]]
        elif how == "join":
            self.groups = [self.all()]
        else:
            self.wrapped = {record["uid"] for record in group[at - 1:at + 1]}
        if how.startswith("renumber") or self.chance.random() < 0.3:
            self.number()

    def plan(self, how):
        at = self.chance.randrange(len(self.groups[0]))
        return how, self.groups[0][at]["uid"], self.record()

    def edit(self, how, uid, new):
        """False if what the edit is about is gone."""
        for group in self.groups:
            for at, record in enumerate(group):
                if record["uid"] != uid:
                    continue
                if how == "change_field":
                    record["kind"] = "password"
                elif how == "add_attribute":
                    record["note"] = "checked"
                elif how == "delete":
                    del group[at]
                else:
                    group.insert(at + 1, new)
                return True
        return how in ("delete", "insert") and (how == "delete" or not self.groups[0].append(new))

    def text(self):
        lines = ["<form>"]
        for group in self.groups:
            lines.append("  <group>")
            for at, record in enumerate(group):
                around = [0 <= i < len(group) and group[i]["uid"] in self.wrapped for i in (at - 1, at, at + 1)]
                tag = " ".join(["item", self.key.format(**record), 'note="checked"' * ("note" in record)]).strip()
                fields = [(name, record[name]) for name in ("shown", "label", "kind")]
                lines += ["    <box>"] * (around[1] and not around[0])
                if self.in_attributes:
                    lines.append(f"    <{tag} " + " ".join(f'{name}="{value}"' for name, value in fields) + "/>")
                else:
                    lines += [f"    <{tag}>", *(f"      <{name}>{value}</{name}>" for name, value in fields), "    </item>"]
                lines += ["    </box>"] * (around[1] and not around[2])
            lines.append("  </group>")
        return "\n".join(lines + ["</form>\n"])

    suffix = ".xml"

    def sense(self, text, reshaping, how):
        """Each record's fields, in order unless a new record has no one right place."""
        items = [sorted([*item.attrib.items(), *((field.tag, field.text) for field in item)])
                 for item in ElementTree.fromstring(text).iter("item")]
        return sorted(items) if how == "insert" and reshaping in ("sort", "reverse", "renumber_after_insert",
                                                                  "renumber_after_delete") else items


class Prose:
    """Paragraphs of sentences of words. A word is a dict of its text, its `uid` and its markup."""

    RESHAPINGS = ["split", "split_in_three", "join", "shift_break", "wrap_words", "wrap_paragraphs", "swap"]
    EDITS = ["change_word", "add_word", "add_sentence", "add_paragraph", "mark_paragraph", "delete_sentence"]

    def __init__(self, chance):
        self.chance = chance
        self.suffix = chance.choice([".xml", ".xml", ".txt"])
        self.paragraphs = [[self.sentence() for _ in range(chance.randint(3, 4))] for _ in range(3)]
        self.wrapped = False

    def sentence(self):
        texts = [self.chance.choice(COMMON) if self.chance.random() < 0.4 else rare_word(self.chance)
                 for _ in range(self.chance.randint(2, 9))]
        texts[0], texts[-1] = rare_word(self.chance).title(), texts[-1] + "."
        return [dict(text=text, uid=self.chance.random()) for text in texts]

    def reshape(self, how):
        first, second, third = self.paragraphs
        at = self.chance.randrange(1, len(second))
        if how == "split":
            self.paragraphs = [first, second[:at], second[at:], third]
        elif how == "split_in_three":
            self.paragraphs = [first, second[:1], second[1:2], second[2:], third]
        elif how == "join":
            self.paragraphs = self.chance.choice([[first + second, third], [first, second + third]])
        elif how == "shift_break":
            self.paragraphs = [first, second[:at], second[at:] + third]
        elif how == "wrap_words":
            for word in second[at][1:4]:
                word["em"] = True
        elif how == "swap":
            self.paragraphs = [first, third, second]
        else:
            self.wrapped = True

    def plan(self, how):
        paragraph = self.paragraphs[1]
        sentence = self.chance.choice(paragraph)
        word = self.chance.choice(sentence[:-1])
        if how == "add_paragraph":
            word = self.paragraphs[self.chance.randrange(2)][-1][0]
        return how, [word["uid"]] if how != "mark_paragraph" else [w["uid"] for s in paragraph for w in s], self.sentence()

    def edit(self, how, uids, new):
        for place, paragraph in enumerate(list(self.paragraphs)):
            for at, sentence in enumerate(list(paragraph)):
                for index, word in enumerate(list(sentence)):
                    if word["uid"] not in uids:
                        continue
                    if how == "change_word":
                        word["text"] = "changed"
                    elif how == "add_word":
                        sentence.insert(index + 1, dict(text="added", uid=None))
                    elif how == "add_sentence":
                        paragraph.insert(at + 1, new)
                    elif how == "delete_sentence":
                        del paragraph[at]
                    elif how == "add_paragraph":
                        self.paragraphs[place:place + 1] = filter(None, [paragraph[:at + 1], [new], paragraph[at + 1:]])
                    else:
                        word["staff"] = True
        return True

    def spell(self, paragraph):
        words = [word for sentence in paragraph for word in sentence]
        if self.suffix == ".txt":
            return " ".join(word["text"] for word in words) + "\n"
        text = " ".join(f"<em>{word['text']}</em>" if "em" in word else word["text"] for word in words)
        marked = any("staff" in word for word in words)
        return ('<p for="staff">' if marked else "<p>") + text.replace("</em> <em>", " ") + "</p>"

    def text(self):
        blocks = [self.spell(paragraph) for paragraph in self.paragraphs]
        if self.suffix == ".txt":
            return "\n".join(blocks)
        if self.wrapped:
            blocks = ["<note>", *blocks[:-1], "</note>", blocks[-1]]
        return "<doc>\n" + "\n".join(blocks) + "\n</doc>\n"

    def sense(self, text, reshaping, how):
        """The words in order, each with whom it is for."""
        if self.suffix == ".txt":
            words = text.split()
        else:
            words = [(word, p.get("for")) for p in ElementTree.fromstring(text).iter("p")
                     for word in "".join(p.itertext()).split()]
        return sorted(words, key=str) if (reshaping, how) == ("swap", "add_paragraph") else words

    def is_possible(self):
        """No paragraph can be for staff in part."""
        return self.suffix == ".txt" or all(len({"staff" in word for sentence in paragraph for word in sentence}) < 2
                                            for paragraph in self.paragraphs)


class Reshaping(Case):
    def trial(self, kind, reshaping, seed):
        chance = random.Random(seed)
        base = kind(chance)
        how = chance.choice(kind.EDITS)
        plan, reshaped, edited = base.plan(how), copy.deepcopy(base), copy.deepcopy(base)
        reshaped.reshape(reshaping)
        edited.edit(*copy.deepcopy(plan))
        both = copy.deepcopy(reshaped)
        is_possible = both.edit(*plan) and (kind is Records or both.is_possible())
        sides = [reshaped.text(), edited.text()]
        chance.shuffle(sides)
        result = self.merge(base.text(), *sides, suffix=base.suffix, status=None)
        if self.last.returncode == 1:
            return "conflict" if is_possible else "needed"
        story = "\n".join([f"{seed}, {how}", base.text(), reshaped.text(), edited.text(), result])
        self.assertEqual(self.last.returncode, 0, story)
        self.assertTrue(is_possible, story)
        self.assertTrue(base.sense(result, reshaping, how) == base.sense(both.text(), reshaping, how), story)
        return "right"

    def run_trials(self, kind, least_right):
        for reshaping in kind.RESHAPINGS:
            verdicts = Counter()
            for number in range(ROUNDS):
                with self.subTest(reshaping=reshaping, number=number):
                    verdicts[self.trial(kind, reshaping, f"{SEED} {reshaping} {number}")] += 1
            print(kind.__name__, reshaping, dict(verdicts))
            self.assertGreaterEqual(verdicts["right"], least_right * (ROUNDS - verdicts["needed"]), reshaping)

    def test_records(self):
        self.run_trials(Records, 0.6)

    def test_prose(self):
        self.run_trials(Prose, 0.6)
