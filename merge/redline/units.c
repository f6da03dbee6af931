/* These are judgements of what reads well, and their limits are empirical. A wrong one makes an
 * amendment longer or more scattered than it need be. */
#include "merge/redline/units.h"

#include "merge/redline/tokenize.h"

enum {
    /* A record with more fields or bytes would bury the one that changed. */
    MOST_FIELDS = 12,
    LARGEST_RECORD = 1500,
    /* Larger namesakes in a row are the items of a list. */
    LARGEST_REPEATED_FIELD = LARGEST_RECORD / MOST_FIELDS,
    /* Of both versions together. A larger element that was renamed is not shown in one piece. */
    LARGEST_REPLACED = 8 * LARGEST_RECORD,
};

/* In percent. */
enum {
    LEAST_ALIKE = 50,   /* for two lone nodes to be shown as one change */
    LEAST_RENAMED = 70, /* with less in common, a renamed element is another element */
    LEAST_WRAPPED = 25, /* of a wrapper's content that the other version has too */
};

static bool is_running_text(const Drafting *drafting, Node *node)
{
    return blocks_is_running_text(drafting_matching(drafting), node);
}

static bool is_list_item(const Node *field)
{
    return field->kind == NODE_ELEMENT && field->inner && !field->inner->collapsed &&
           node_index(field) && slice_equal(node_name(field), node_name(field - 1)) &&
           span_size(field->span) > LARGEST_REPEATED_FIELD;
}

/* A few short fields, which are best seen together. */
static bool is_record(const Drafting *drafting, const Node *node)
{
    const List *list = node_list(node, LIST_CONTENT);
    if (node->depth < 2 || list->count > MOST_FIELDS || span_size(node->span) > LARGEST_RECORD)
        return false;
    EACH (field, list)
        if (!is_running_text(drafting, field) || blocks_is_named_like_paragraph(field) ||
            matching_is_moved(drafting_matching(drafting), field) ||
            (node->kind != NODE_ENTRY && is_list_item(field)))
            return false;
    return true;
}

static bool has_unrelated_children_only(const Matching *matching, const Node *node)
{
    EACH (child, node_list(node, LIST_CONTENT))
        if (!matching_is_unrelated(matching, child))
            return false;
    return true;
}

static bool is_paragraph_or_record(const Drafting *drafting, Node *older, Node *newer)
{
    const bool was_text = is_running_text(drafting, older),
               is_text = is_running_text(drafting, newer);
    if (was_text == is_text)
        return is_text || (is_record(drafting, older) && is_record(drafting, newer));
    /* An element that was emptied or filled by moves is no paragraph. */
    const Node *text = was_text ? older : newer, *blocks = was_text ? newer : older;
    const bool is_empty = text->kind == NODE_ELEMENT && text->inner &&
                          !text->inner->preserves_space && !node_list(text, LIST_CONTENT)->count;
    return !is_empty || has_unrelated_children_only(drafting_matching(drafting), blocks);
}

/* The Dice coefficient of their tokens, in any order. A word weighs its bytes, and all else 1. */
static size_t percent_alike(Drafting *drafting, Node *older, Node *newer)
{
    Tokens tokens[AGE_COUNT] = {0};
    Table unmatched = {0}; /* how often each older token is left */
    size_t shared = 0, all = 0;
    tokenize_nodes(tokens, drafting_matching(drafting), (Siblings[]){{older, 1}, {newer, 1}},
                   EXTENT_ALL);
    EACH_AGE (age) {
        drafting->failed |= tokens[age].failed;
        for (size_t i = 0; !drafting->failed && i < tokens[age].hashes.count; i++) {
            const Lexeme *lexeme = &tokens[age].lexemes.items[i];
            const size_t weight = lexeme->is_word ? span_size(lexeme->text) : 1;
            size_t *count = table_at(&unmatched, tokens[age].hashes.items[i]);
            all += weight;
            if (!count) {
                drafting->failed = true;
            } else if (age == AGE_OLDER) {
                ++*count;
            } else if (*count) {
                --*count;
                shared += 2 * weight;
            }
        }
        tokens_free(&tokens[age]);
    }
    table_free(&unmatched);
    return all ? 100 * shared / all : 0;
}

bool units_is_unit(Drafting *drafting, Node *older, Node *newer)
{
    if (is_paragraph_or_record(drafting, older, newer))
        return true;
    return !slice_equal(node_name(older), node_name(newer)) &&
           span_size(older->span) + span_size(newer->span) < LARGEST_REPLACED &&
           percent_alike(drafting, older, newer) < LEAST_RENAMED;
}

/* How many of a node's bytes are in nodes that have partners. */
static size_t size_kept(const Matching *matching, const Node *node)
{
    if (matching_partner(matching, node))
        return span_size(node->span);
    size_t size = 0;
    if (matching_has(matching, node, MATCH_HOLDS))
        EACH (child, node_list(node, LIST_CONTENT))
            size += size_kept(matching, child);
    return size;
}

bool units_is_wrapper(Drafting *drafting, Node *node)
{
    const Matching *matching = drafting_matching(drafting);
    return !matching_partner(matching, node) && matching_has(matching, node, MATCH_HOLDS) &&
           !is_running_text(drafting, node) &&
           100 * size_kept(matching, node) >=
               LEAST_WRAPPED * span_size(node_list(node, LIST_CONTENT)->span);
}

bool units_is_lone(Drafting *drafting, Node *node)
{
    return node && !matching_partner(drafting_matching(drafting), node) &&
           !units_is_wrapper(drafting, node);
}

bool units_is_fragment(Drafting *drafting, Node *node)
{
    return units_is_lone(drafting, node) &&
           matching_has(drafting_matching(drafting), node, MATCH_HOLDS) &&
           is_running_text(drafting, node);
}

bool units_is_replacement(Drafting *drafting, Node *older, Node *newer, bool are_alone)
{
    if (older->kind != newer->kind ||
        max_size(span_size(older->span), span_size(newer->span)) > UNITS_LARGEST_TOKENIZED)
        return false;
    const bool are_namesakes = slice_equal(node_name(older), node_name(newer));
    if (are_alone && are_namesakes && is_running_text(drafting, newer) &&
        is_running_text(drafting, older))
        return true;
    return (are_alone || are_namesakes) && percent_alike(drafting, older, newer) >= LEAST_ALIKE;
}
