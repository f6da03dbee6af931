/* One side reindents an element, and the other adds lines to it in the old style. An item that both
 * have shows how an indentation of the one becomes that of the other. Deeper lines are converted
 * step by step, a step being the difference between the element's indentation and its items'.
 *
 * The shortcut: the style is read off the first few lines, and an indentation that does not fit the
 * pattern is left as it is. */
#include "merge/reconcile/restyle.h"

#include "merge/reconcile/gaps.h"
#include "model/support/text.h"

/* So many lines are enough to tell a new style from a slip. */
enum { SAMPLED_LINES = 8 };

/* The indentation of an item that starts a line; it has no `data` otherwise. */
static Slice indent_before(const Node *item)
{
    const Slice gap = item ? node_gap_before(item) : (Slice){0};
    const size_t start = text_line_start(gap, gap.size);
    return start ? slice_from(gap, start) : (Slice){0};
}

static Slice indent_of_line(const Node *node)
{
    const Slice text = node->list->tree->text;
    const size_t start = text_line_start(text, node->span.start);
    return slice_cut(text, start, skip_space(text, start));
}

static bool starts_with(Slice text, Slice start)
{
    return slice_common_prefix(text, start) == start.size;
}

/* The first base item that starts a line on the side too, if the next such agree with it. */
static const Node *find_model(const Histories *histories, const List *base, Side side)
{
    const Node *model = NULL;
    size_t sampled = 0, agreeing = 0;
    for (size_t i = 0; i < base->count && sampled < SAMPLED_LINES; i++) {
        const Node *item = &base->items[i];
        const Slice old = indent_before(item),
                    now = indent_before(partner_of(histories, item, side));
        if (!old.data || !now.data || is_moved(histories, item, side) ||
            (model && !slice_equal(old, indent_before(model))))
            continue;
        model = model ? model : item;
        sampled++;
        agreeing += slice_equal(now, indent_before(partner_of(histories, model, side)));
    }
    return 2 * agreeing > sampled ? model : NULL;
}

Restyle restyle_inside(const Histories *histories, const ListVersions *lists, Side side,
                       Restyle outer)
{
    const Side other = other_side(side);
    const List *base = lists->in[VERSION_BASE], *own = lists->in[side], *theirs = lists->in[other];
    if (!own || !base->count ||
        (restyle_changes(&outer) &&
         !text_line_start(node_text(base->owner), span_size(base->owner->span))))
        return outer;
    const Change *space = history_at(histories, base->owner)->space[other];
    const Node *model = theirs && change_is_live(space) ? find_model(histories, base, other) : NULL;
    if (!model)
        return (Restyle){0};
    Spellings found = {.has = {true, true, true}};
    found.text[VERSION_BASE] = indent_before(model);
    found.text[other] = indent_before(partner_of(histories, model, other));
    found.text[side] = indent_before(partner_of(histories, model, side));
    for (size_t i = 0; !found.text[side].data && i < own->count; i++)
        found.text[side] = indent_before(&own->items[i]);
    if (!found.text[side].data || !slice_equal(gaps_choose_spelling(&found), found.text[other]))
        return (Restyle){0};
    return (Restyle){{indent_of_line(own->owner), found.text[side]},
                     {indent_of_line(theirs->owner), found.text[other]}};
}

static Slice step_of(Indents indents)
{
    return starts_with(indents.item, indents.owner) ? slice_from(indents.item, indents.owner.size)
                                                    : slice_of("");
}

static void add_steps(const Restyle *restyle, Slice indent, Buffer *out)
{
    const Slice from = step_of(restyle->from), to = step_of(restyle->to);
    for (; from.size && starts_with(indent, from); indent = slice_from(indent, from.size))
        buffer_add(out, to);
    buffer_add(out, indent);
}

static void add_indent(const Restyle *restyle, Slice indent, Buffer *out)
{
    if (starts_with(indent, restyle->from.item)) {
        buffer_add(out, restyle->to.item);
        add_steps(restyle, slice_from(indent, restyle->from.item.size), out);
    } else {
        buffer_add(out, slice_equal(indent, restyle->from.owner) ? restyle->to.owner : indent);
    }
}

void restyle_gap(const Restyle *restyle, const List *list, Slice gap, Buffer *out)
{
    const size_t start = restyle_changes(restyle) ? text_line_start(gap, gap.size) : 0;
    if (!start) {
        buffer_add(out, gap);
        return;
    }
    const Slice indent = slice_from(gap, start), step = step_of(restyle->from);
    buffer_add(out, slice_cut(gap, 0, start));
    const bool may_be_aligned =
        list_kind(list) == LIST_ATTRIBUTES || list->owner->kind != NODE_ELEMENT;
    const Slice owner = may_be_aligned ? indent_of_line(list->owner) : indent;
    const Slice rest = slice_from(indent, min_size(owner.size, indent.size));
    /* What is lined up under the text of its first line moves with that line. */
    const bool is_in_steps = rest.size == step.size || rest.size == 2 * step.size;
    if (starts_with(indent, owner) && list->owner->kind != NODE_ENTRY && !is_in_steps) {
        add_indent(restyle, owner, out);
        buffer_add(out, rest);
    } else {
        add_indent(restyle, indent, out);
    }
}

Restyle restyle_follower(const Histories *histories, const Node *item, Side side)
{
    const Side mover = other_side(side);
    const size_t index = node_index(item);
    for (size_t step = 1; step <= SAMPLED_LINES && indent_before(item).data; step++) {
        const Node *beside[] = {step <= index ? item - step : NULL,
                                index + step < item->list->count ? item + step : NULL};
        for (size_t i = 0; i < COUNT_OF(beside); i++) {
            const Node *base = beside[i] ? partner_of(histories, beside[i], side) : NULL;
            if (!base || !is_moved(histories, base, mover))
                continue;
            const Slice from = indent_before(beside[i]),
                        to = indent_before(partner_of(histories, base, mover));
            return from.data && to.data ? (Restyle){{from, from}, {to, to}} : (Restyle){0};
        }
    }
    return (Restyle){0};
}
