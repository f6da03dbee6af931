#include "tests/support/tagged.h"

#include "tests/support/testing.h"

#include <stdio.h>

const Slot *tagged_slot(const Tagged *tagged, size_t node)
{
    for (size_t i = 0; i < tagged->slot_count; i++)
        if (tagged->slots[i].number == tagged->nodes[node].slot)
            return &tagged->slots[i];
    return NULL;
}

bool tagged_has(const Tagged *tagged, size_t node)
{
    const Slot *slot = tagged_slot(tagged, node);
    return node == TAG_ROOT || (slot && tagged_has(tagged, slot->parent));
}

size_t tagged_children(const Tagged *tagged, size_t parent, size_t *children)
{
    size_t count = 0;
    for (const Slot *slot = tagged->slots; slot < tagged->slots + tagged->slot_count; slot++)
        if (slot->parent == parent && tagged->nodes[slot->node].slot == slot->number)
            children[count++] = slot->node;
    return count;
}

void tagged_apply(Tagged *tagged, TagEdit edit)
{
    TaggedNode *node = &tagged->nodes[edit.node];
    size_t at = 0;
    assert_true(tagged->log_count < COUNT_OF(tagged->log));
    tagged->log[tagged->log_count++] = edit;
    node->marks |= edit.made.marks;
    if (edit.verb == TAG_MARK)
        return;
    if (edit.made.label[0])
        *node = edit.made;
    node->slot = edit.slot;
    if (edit.verb == TAG_REMOVE)
        return;
    while (edit.after && tagged->slots[at++].number != edit.after)
        continue;
    memmove(&tagged->slots[at + 1], &tagged->slots[at], (tagged->slot_count++ - at) * sizeof(Slot));
    tagged->slots[at] = (Slot){edit.slot, edit.node, edit.parent};
}

static size_t add_node(Tagged *tagged, size_t parent, const char *label, bool is_word)
{
    const size_t tag = TAG_ROOT + 1 + tagged->slot_count;
    tagged->nodes[tag] = (TaggedNode){.is_word = is_word, .slot = tag};
    (void)snprintf(tagged->nodes[tag].label, sizeof tagged->nodes[tag].label, "%s", label);
    tagged->slots[tagged->slot_count++] = (Slot){tag, tag, parent};
    return tag;
}

void tagged_random(Tagged *tagged, Format format, Chance *chance)
{
    static const char *const words[] = {"very", "very", "caf\xC3\xA9", "good"};
    *tagged = (Tagged){.format = format, .nodes[TAG_ROOT] = {"r"}};
    for (size_t sections = format == FORMAT_XML ? 2 + below(chance, 2) : 2; sections--;) {
        const size_t section =
            format == FORMAT_XML ? add_node(tagged, TAG_ROOT, "s", false) : TAG_ROOT;
        for (size_t paragraphs = 2 + below(chance, 3); paragraphs--;) {
            const size_t paragraph = add_node(tagged, section, "p", false);
            Chance wording = {1 + below(chance, 2)}; /* so there are only two wordings */
            for (size_t count = 0; count < 6; count++)
                (void)add_node(tagged, paragraph, ONE_OF(&wording, words), true);
        }
    }
}

static void render(Tagged *tagged, size_t tag, Buffer *text)
{
    const TaggedNode *node = &tagged->nodes[tag];
    const bool has_tags = tagged->format == FORMAT_XML && !node->is_word;
    size_t children[MOST_TAGS];
    const size_t count = tagged_children(tagged, tag, children);
    tagged->spans[tag].start = text->size;
    if (has_tags)
        buffer_printf(text, "<%s%s%s>", node->label, node->marks & 1 ? " a=\"1\"" : "",
                      node->marks & 2 ? " b=\"1\"" : "");
    else if (node->is_word)
        buffer_add_string(text, node->label);
    for (size_t i = 0; i < count; i++) {
        if (i && tagged->nodes[children[i]].is_word)
            buffer_add_byte(text, ' ');
        render(tagged, children[i], text);
    }
    if (has_tags)
        buffer_printf(text, "</%s>", node->label);
    else if (!node->is_word && tag != TAG_ROOT)
        buffer_add_string(text, "\n\n");
    tagged->spans[tag].end = text->size;
}

void tagged_render(Tagged *tagged, Buffer *text)
{
    buffer_clear(text);
    memset(tagged->spans, 0, sizeof tagged->spans);
    render(tagged, TAG_ROOT, text);
}

static int by_bytes(const void *a, const void *b)
{
    return strcmp(buffer_string(a), buffer_string(b));
}

/* Reads one node from `*at`: an element, a word, or in plain text a paragraph. */
static void normalise_node(Slice text, size_t *at, bool is_word, SiblingOrder order, Buffer *out);

static void normalise_children(Slice text, size_t *at, const char *end, bool are_words,
                               SiblingOrder order, Buffer *out)
{
    ARRAY(Buffer) children = {0};
    while (*at < text.size && !slice_has_at(text, *at, end)) {
        if (is_space(text.data[*at])) {
            ++*at;
            continue;
        }
        assert_true(ARRAY_PUSH(&children, (Buffer){0}));
        normalise_node(text, at, are_words && text.data[*at] != '<', order, &ARRAY_LAST(&children));
    }
    if (order == IN_ANY_ORDER)
        ARRAY_SORT(&children, by_bytes);
    EACH (child, &children) {
        buffer_printf(out, "(%s)", buffer_string(child));
        buffer_free(child);
    }
    ARRAY_FREE(&children);
}

static void normalise_node(Slice text, size_t *at, bool is_word, SiblingOrder order, Buffer *out)
{
    if (is_word) {
        while (*at < text.size && !is_space(text.data[*at]) && text.data[*at] != '<')
            buffer_add_byte(out, text.data[(*at)++]);
    } else if (text.data[*at] == '<') {
        const Slice tag = slice_cut(text, *at, slice_find_byte(text, *at, '>'));
        buffer_printf(out, "%c%d%d", tag.data[1], slice_contains(tag, " a="),
                      slice_contains(tag, " b="));
        *at += tag.size + 1;
        normalise_children(text, at, "</", true, order, out);
        *at = slice_find_byte(text, *at, '>') + 1;
    } else {
        normalise_children(text, at, "\n\n", true, order, out);
    }
}

void tagged_normalise(Slice text, Format format, SiblingOrder order, Buffer *out)
{
    size_t at = format == FORMAT_XML ? slice_find(text, 0, slice_of("<r")) : bom_size(text);
    normalise_children(text, &at, "</", false, order, out);
}
