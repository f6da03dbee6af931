#include "merge/reconcile/leaves.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/gaps.h"
#include "merge/reconcile/lists.h"
#include "merge/reconcile/splice.h"
#include "model/support/unicode.h"

/* The part of a base node that `part_of` names, from each side whose edit is live. */
static Spellings edited_spellings(const Histories *histories, const Node *base,
                                  Slice (*part_of)(const Node *))
{
    Spellings found = {.text[VERSION_BASE] = part_of(base), .has[VERSION_BASE] = true};
    EACH_SIDE (side) {
        if (change_is_live(edit_of(histories, base, side)))
            found.text[side] = part_of(partner_of(histories, base, side));
        found.has[side] = change_is_live(edit_of(histories, base, side));
    }
    return found;
}

static Slice gap_between_copies(const Node *base)
{
    const List *list = base->list;
    if (base->kind == NODE_PARAGRAPH)
        return slice_of("\n\n");
    if (base->kind == NODE_WORD || base->kind == NODE_SENTENCE)
        return slice_of(unicode_is_unspaced(utf8_read(node_text(base), 0).code) ? "" : " ");
    return slice_span(list->tree->text, list_gap(list, node_index(base)));
}

Slice leaves_leading_word(Slice first, Slice second)
{
    const size_t ending = splice_punctuation_ending(second) ? splice_punctuation_ending(first) : 0;
    return slice_cut(first, 0, ending < first.size ? first.size - ending : first.size);
}

/* Of two rival words, the second without a bracket or quote that both open. */
static Slice following_word(Slice first, Slice second)
{
    const size_t opening = splice_punctuation_opening(second);
    return slice_from(second, opening < second.size && opening == splice_punctuation_opening(first)
                                  ? opening
                                  : 0);
}

void leaves_write_both(const Node *base, Slice first, Slice second, Buffer *out)
{
    buffer_add(out, first);
    buffer_add(out, gap_between_copies(base));
    buffer_add(out, second);
}

/* Tries a merge by items, then by characters, and otherwise writes both. */
static void write_combined(const Node *base, Slice old, Slice first, Slice second, Buffer *out)
{
    const Statement *list = lists_rule_of(base);
    if (list && lists_merge(list, old, first, second, out))
        return;
    if (!splice_edits(old, first, second, SPLICE_LENIENT, out))
        leaves_write_both(base, leaves_leading_word(first, second), following_word(first, second),
                          out);
}

void leaves_write_edited(const Merge *merge, const Node *base, Slice (*part_of)(const Node *),
                         Buffer *out)
{
    Spellings found = edited_spellings(&merge->histories, base, part_of);
    const Side first = merge->first, second = other_side(first);
    const Change *one = edit_of(&merge->histories, base, first),
                 *other = edit_of(&merge->histories, base, second);
    if (one && other && found.has[first] && found.has[second]) {
        if (!one->is_layout && !other->is_layout && !one->twin) {
            write_combined(base, found.text[VERSION_BASE], found.text[first], found.text[second],
                           out);
            return;
        }
        /* An edit of layout gives way to one of content. */
        found.has[first] = !one->is_layout || other->is_layout;
        found.has[second] = !other->is_layout || one->is_layout;
    }
    buffer_add(out, gaps_choose_spelling(&found));
}

/* From the name to the opening quote. */
static Slice attribute_head(const Node *attribute)
{
    const Slice text = node_text(attribute);
    return slice_cut(text, 0, text.size - likeness_attribute_value(attribute).size - 1);
}

void leaves_write_attribute(const Merge *merge, const Node *base, Buffer *out)
{
    const Spellings heads = edited_spellings(&merge->histories, base, attribute_head);
    buffer_add(out, gaps_choose_spelling(&heads));
    const size_t value = out->size;
    leaves_write_edited(merge, base, likeness_attribute_value, out);
    if (out->failed)
        return;
    char *quote = &out->data[value - 1];
    /* One side changed the quotes, and the other put that quote into the value. */
    if (slice_has_byte(slice_from(buffer_slice(out), value), *quote))
        *quote = *quote == '"' ? '\'' : '"';
    buffer_add_byte(out, *quote);
}
