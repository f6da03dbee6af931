/* Prevents a line from landing in another block: one side indents some Python under a new `if`, and
 * the other adds a line among them at the old depth.
 *
 * A new line clashes if the other side changed the depth of the next line, or of the previous one
 * unless the new line stands further out. In text that nothing calls a listing, only a line that
 * both sides shifted against the others, and differently, is a clash. The shortcut: no language is
 * parsed, and a depth is a count of blanks and tabs. */
#include "merge/reconcile/listings.h"

#include "merge/reconcile/gaps.h"
#include "merge/reconcile/twins.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* More depths than a listing has; further ones are not compared with. */
enum { MOST_LEVELS = 32 };

static size_t depth_of_line(Slice text, size_t offset)
{
    const size_t start = text_line_start(text, offset);
    size_t end = start;
    while (end < text.size && (text.data[end] == ' ' || text.data[end] == '\t'))
        end++;
    return end - start;
}

/* The side's depth for the base's line that holds `offset`; NO_OFFSET if its words are gone. */
static size_t depth_in(Merge *merge, size_t offset, Side side)
{
    Tree *base = &merge->trees[VERSION_BASE];
    const Slice line = slice_cut(base->text, 0, text_next_line(base->text, offset));
    Node *word = NULL, *own = NULL;
    for (size_t at = text_line_start(line, offset); (at = skip_space(line, at)) < line.size;) {
        merge->failed |= !tree_node_covering(base, (Span){at, at + 1}, &word) ||
                         !matching_counterpart(&merge->matchings[side], word, &own);
        if (own && word->span.start == at)
            return depth_of_line(merge->texts[side], own->span.start);
        at = node_is_leaf(word) ? word->span.end : scan_word(line, at + 1, true);
    }
    return NO_OFFSET;
}

/* The depth of the first line that the insertion starts; NO_OFFSET if it starts none. */
static size_t new_depth(const Merge *merge, const Change *insertion)
{
    const Slice text = merge->texts[insertion->side];
    for (size_t at = insertion->after.start; (at = skip_space(text, at)) < insertion->after.end;
         at = text_next_line(text, at)) {
        const Slice rest =
            slice_cut(text, insertion->after.end, text_next_line(text, insertion->after.end));
        if (text_line_start(text, at) + depth_of_line(text, at) == at &&
            (text_next_line(text, at) <= insertion->after.end || is_blank(rest)))
            return depth_of_line(text, at);
    }
    return NO_OFFSET;
}

static bool is_beside_reindented(Merge *merge, const Change *insertion, Span listing)
{
    const Slice base = merge->texts[VERSION_BASE];
    const Side other = other_side(insertion->side);
    const size_t depth = new_depth(merge, insertion),
                 next = skip_space(base, insertion->before.start);
    size_t previous = insertion->before.start;
    while (previous > listing.start && is_space(base.data[previous - 1]))
        previous--;
    if (depth == NO_OFFSET)
        return false;
    if (previous > listing.start) {
        const size_t old = depth_of_line(base, previous - 1),
                     now = depth_in(merge, previous - 1, other);
        if (now != NO_OFFSET && now != old && depth >= min_size(old, now))
            return true;
    }
    const size_t now = next < listing.end ? depth_in(merge, next, other) : NO_OFFSET;
    return now != NO_OFFSET && now != depth_of_line(base, next);
}

static bool is_verbatim(const Node *owner)
{
    return owner->list->tree->is_verbatim ? owner->kind != NODE_SENTENCE
                                          : owner->inner->preserves_space;
}

static void check_new_lines(Merge *merge, Node *owner, Side side)
{
    const Histories *histories = &merge->histories;
    const List *list = node_list(owner, LIST_CONTENT);
    Change *rival = NULL;
    EACH (run, &history_at(histories, owner)->runs[side][LIST_CONTENT]) {
        Change *insertion = run_first_change(histories, run);
        if (!span_size(run->after) || !insertion || !twins_is_own_work(histories, insertion) ||
            !is_beside_reindented(merge, insertion, list->span))
            continue;
        /* The history takes the indentation of quoted code for layout, which here it is not. */
        Change *space = history_at(histories, owner)->space[other_side(side)];
        if (!rival && !is_verbatim(owner) && space) {
            rival = space;
            rival->is_layout = false;
        }
        if (rival)
            clash_add(merge, insertion, rival, REASON_REINDENTED, owner);
        else
            rival = clash_within(merge, insertion, owner, REASON_REINDENTED);
    }
}

/* The depth of one line in each version. */
typedef struct {
    size_t in[VERSION_COUNT];
} Level;

static bool find_level(const Histories *histories, const Node *item, Level *level)
{
    const Node *const versions[] = {partner_of(histories, item, SIDE_LOCAL),
                                    partner_of(histories, item, SIDE_REMOTE), item};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Node *node = versions[version];
        if (!node)
            return false;
        const Slice gap = node_gap_before(node);
        if (!text_line_start(gap, gap.size))
            return false;
        level->in[version] = gap.size - text_line_start(gap, gap.size);
    }
    return true;
}

/* Whether each side has given the line another standing among the levels, and not the same one. */
static bool is_stepped_twice(const Level *line, const Level *levels, size_t count)
{
    bool is_stepped[SIDE_COUNT] = {false, false}, differ = false;
    for (const Level *level = levels; level < levels + count; level++) {
        int standing[VERSION_COUNT];
        for (Version version = 0; version < VERSION_COUNT; version++)
            standing[version] = compare_sizes(line->in[version], level->in[version]);
        EACH_SIDE (side)
            is_stepped[side] |= standing[side] != standing[VERSION_BASE];
        differ |= standing[SIDE_LOCAL] != standing[SIDE_REMOTE];
    }
    return is_stepped[SIDE_LOCAL] && is_stepped[SIDE_REMOTE] && differ;
}

/* Text whose lines stand at several depths is a listing, though nothing calls it one. */
static void check_stepped_text(Merge *merge, Node *owner)
{
    Change *const *spaces = history_of(&merge->histories, owner)->space;
    Level levels[MOST_LEVELS], line;
    size_t count = 0;
    bool is_shifted_by_both = false;
    EACH (item, node_list(owner, LIST_CONTENT)) {
        if (!spaces[SIDE_LOCAL] || !spaces[SIDE_REMOTE] ||
            !find_level(&merge->histories, item, &line))
            continue;
        is_shifted_by_both |= is_stepped_twice(&line, levels, count);
        size_t known = 0;
        while (known < count && levels[known].in[VERSION_BASE] != line.in[VERSION_BASE])
            known++;
        if (known == count && count < MOST_LEVELS)
            levels[count++] = line;
    }
    if (is_shifted_by_both && count > 1) {
        EACH_SIDE (side)
            spaces[side]->is_layout = false;
        clash_add(merge, spaces[SIDE_LOCAL], spaces[SIDE_REMOTE], REASON_TWO_INDENTS, owner);
    }
}

/* In plain text, code stands in a fence or after a double colon. */
static bool is_quoted_code(const Node *owner)
{
    const Node *paragraph = owner->kind == NODE_SENTENCE ? node_parent(owner) : owner;
    return paragraph->kind == NODE_PARAGRAPH &&
           (slice_contains(node_text(paragraph), "```") ||
            (node_index(paragraph) && slice_ends_with(node_text(paragraph - 1), "::")));
}

void listings_compare_indentation(Merge *merge, Node *owner)
{
    if (is_verbatim(owner) || (!owner->list->tree->is_verbatim && is_quoted_code(owner))) {
        EACH_SIDE (side)
            check_new_lines(merge, owner, side);
    } else if (owner->kind == NODE_ELEMENT && node_list(owner, LIST_CONTENT)->has_words) {
        check_stepped_text(merge, owner);
    }
}
