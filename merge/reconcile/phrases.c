/* Prevents a phrase that nobody wrote: "30 seconds" made "90 seconds" and "30 minutes" must not
 * give "90 minutes".
 *
 * Each change has a footprint in the base's text. What lies between two neighbouring footprints
 * says whether they touch, only share a sentence, or are apart. That reads bytes and not the tree,
 * so it holds across inline tags, and for words that a split has taken to another parent. The
 * shortcut: nearness stands in for grammar. Changes a word apart merge, with a remark, whatever
 * they mean together. */
#include "merge/reconcile/phrases.h"

#include "merge/diff/likeness.h"
#include "merge/reconcile/twins.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* In the units of width_of: footprints this far apart do not touch. It divides by 2, 3 and 8. */
enum { ONE_WORD = 24 };
/* Text that goes on for more bytes without a full stop is hardly one sentence. */
enum { LONGEST_CLAUSE = 400 };

typedef enum { TOUCHING, A_WORD_APART, IN_ONE_SENTENCE, APART } Distance;

typedef struct {
    Span span; /* in the base */
    Change *compound;
    Node *block;
    bool has_lines;     /* the block is a listing or a grid, whose lines stand alone */
    bool closes;        /* a sentence or such a line ends with it, before and after the change */
    bool is_own;        /* the other side has not made it too */
    size_t lost, added; /* words */
    Distance distance;  /* from the footprints before it */
} Footprint;

typedef struct {
    Merge *merge;
    ARRAY(Footprint) footprints;
    const Node *block; /* the latest, and whether it has lines */
    bool has_lines;
} Survey;

Node *phrases_text_block(Node *node)
{
    if (node_is_leaf(node))
        node = node_parent(node);
    if (node->list->is_prose && node_parent(node)->kind == NODE_ELEMENT)
        while (node->list->is_prose)
            node = node_parent(node);
    return node_list(node, LIST_CONTENT)->has_words ? node : NULL;
}

/* A word processor's paragraph has all its words in inner elements, and none of its own. */
static Node *paragraph_around(Node *block)
{
    enum { DEEPEST_TEXT = 3 }; /* as in a w:t, in a w:r, in a w:hyperlink */
    Node *node = block;
    for (size_t i = 0; node && i < DEEPEST_TEXT && !node->list->has_words; i++)
        if ((node = node_parent(node)) &&
            slice_among(scan_local_name(node_name(node)), "p para simpara"))
            return node;
    return block;
}

static Node *block_of(Node *node)
{
    if (node->list->tree->format == FORMAT_XML)
        return paragraph_around(phrases_text_block(node));
    while (node && node->kind != NODE_PARAGRAPH)
        node = node_parent(node);
    return node;
}

static size_t skip_space_back(Slice text, size_t at)
{
    while (at && is_space(text.data[at - 1]))
        at--;
    return at;
}

/* Whether a sentence ends at `at`, white space aside; with `has_lines`, or a line does. */
static bool closes_at(Slice text, size_t at, bool has_lines)
{
    enum { LONGEST_ENDING = 16 }; /* bytes: a stop and the quotes after it, or an abbreviation */
    const size_t end = skip_space_back(text, at);
    size_t start = end;
    while (start && end - start < LONGEST_ENDING && !is_space(text.data[start - 1]) &&
           text.data[start - 1] != '>')
        start--;
    if (scan_ends_sentence(slice_cut(text, start, end)))
        return true;
    return has_lines && text_line_start(text, skip_space(text, at)) > end;
}

/* `own_end` is where the change ends in its side's text. */
static void add_footprint(Survey *survey, Change *part, Span span, size_t own_end, size_t added)
{
    Merge *merge = survey->merge;
    Node *block = block_of(part->owner);
    if (!block)
        return;
    const Slice base = merge->texts[VERSION_BASE];
    if (block != survey->block) {
        survey->block = block;
        survey->has_lines =
            block->inner->preserves_space || block->list->tree->is_verbatim ||
            likeness_text_is_numbers(slice_span(base, node_list(block, LIST_CONTENT)->span));
    }
    const Footprint footprint = {
        .span = span,
        .compound = part->compound,
        .lost = span_size(span) > 0,
        .added = added,
        .block = block,
        .has_lines = survey->has_lines,
        .closes = closes_at(base, span.end, survey->has_lines) &&
                  closes_at(merge->texts[part->side], own_end, survey->has_lines)};
    merge->failed |= !ARRAY_PUSH(&survey->footprints, footprint);
}

static bool is_aside(Slice name)
{
    return slice_among(scan_local_name(name),
                       "note footnote fn indexterm index remark draft-comment p para li");
}

/* Whether a reader would find the node among the words. */
static bool is_wording(const Node *node)
{
    enum { SHORTEST_BLOCK = 8 }; /* an element of so many words reads as a block */
    if (node->kind == NODE_ELEMENT)
        return node->list->is_prose && likeness_wording(node, 1) &&
               !likeness_wording(node, SHORTEST_BLOCK) && !is_aside(node_name(node)) &&
               !slice_is(node_name(node), "t");
    return node->kind == NODE_SENTENCE || (node->kind == NODE_REFERENCE && node->list->is_prose) ||
           (node->kind == NODE_WORD && !node_rule(node_parent(node), TERM_LIST));
}

/* Where the base has what stands before, or else after, some new items; `otherwise` if nowhere. */
static size_t base_offset_of(const Histories *histories, const Node *first, const Node *last,
                             Side side, size_t otherwise)
{
    const Node *before = node_index(first) ? partner_of(histories, first - 1, side) : NULL;
    const Node *after =
        node_index(last) + 1 < last->list->count ? partner_of(histories, last + 1, side) : NULL;
    if (before && is_rebracketed(histories, before, side))
        return before->span.end;
    return after && is_rebracketed(histories, after, side) ? after->span.start : otherwise;
}

/* Adds the words that come, those inside a new wrapper too. */
static void add_new_words(Survey *survey, Change *part, const Node *items, size_t count)
{
    const Histories *histories = &survey->merge->histories;
    for (size_t start = 0, end = 0; start < count; start = max_size(end, start + 1)) {
        bool has_wording = false;
        for (end = start; end < count && !is_rebracketed(histories, items + end, part->side) &&
                          !holds_match(histories, items + end, part->side);
             end++)
            has_wording = has_wording || is_wording(items + end);
        if (has_wording) {
            const size_t at = base_offset_of(histories, items + start, items + end - 1, part->side,
                                             part->before.start);
            add_footprint(survey, part, (Span){at, at}, items[end - 1].span.end, end - start);
        } else if (end == start && !partner_of(histories, items + start, part->side)) {
            const List *inside = node_list(items + start, LIST_CONTENT);
            add_new_words(survey, part, inside->items, inside->count);
        }
    }
}

/* Adds the words that go, those of a removed wrapper too. */
static void add_lost_words(Survey *survey, Change *part, const Node *items, size_t count)
{
    const Histories *histories = &survey->merge->histories;
    for (const Node *item = items; item < items + count; item++) {
        if (partner_of(histories, item, part->side))
            continue;
        if (holds_match(histories, item, part->side)) {
            const List *inside = node_list(item, LIST_CONTENT);
            add_lost_words(survey, part, inside->items, inside->count);
        } else if (is_wording(item)) {
            const Node *next = node_index(item) + 1 < item->list->count
                                   ? partner_of(histories, item + 1, part->side)
                                   : NULL;
            add_footprint(survey, part, item->span, next ? next->span.start : part->after.end, 0);
        }
    }
}

static void add_part(Survey *survey, Change *part)
{
    const size_t count = survey->footprints.count;
    const Node *block = part->kind == CHANGE_EDIT ? NULL : block_of(part->owner);
    if (part->kind == CHANGE_EDIT && node_is_leaf(part->first) && is_wording(part->first))
        add_footprint(survey, part, part->before, part->after.end, 1);
    else if (block && part->kind == CHANGE_DELETE)
        add_lost_words(survey, part, part->first, part->count);
    else if (block && change_brings(part))
        add_new_words(survey, part, part->first, part->count);
    /* As a unit, a sentence takes in its markup. */
    if (survey->footprints.count == count && survey->merge->unit == UNIT_SENTENCE &&
        (block = block_of(part->owner)) &&
        part->before.start >= node_list(block, LIST_CONTENT)->span.start)
        add_footprint(survey, part, part->before, part->after.end, 0);
}

/* How much of a word one character is, in scripts that do not show where words end. */
static size_t width_of(uint32_t code)
{
    static const char numerals[] = "〇零一二三四五六七八九十百千万萬億亿两兩";
    /* Thai and the other alphabets lie below the first; hiragana lie between the two. */
    enum { FIRST_CJK = 0x2E80, FIRST_KATAKANA = 0x30A0 };
    char room[4];
    const bool is_katakana =
        (code >= 0x30A1 && code <= 0x30FF) || (code >= 0xFF66 && code <= 0xFF9F);
    const bool is_wide_digit = code >= 0xFF10 && code <= 0xFF19;
    if (!unicode_is_unspaced(code))
        return code < 0x80 && is_digit((char)code) ? 1 : ONE_WORD;
    /* A loan word or a number is one word, however long. */
    if (is_katakana || is_wide_digit ||
        slice_find(slice_of(numerals), 0, utf8_encode(code, room)) < strlen(numerals))
        return 0;
    if (code < FIRST_CJK)
        return ONE_WORD / 8;
    if (!unicode_is_word_character(code))
        return ONE_WORD;
    return code < FIRST_KATAKANA ? 2 * ONE_WORD / 3 : ONE_WORD / 3;
}

static Distance distance_across(Slice between, bool has_lines, bool is_xml)
{
    size_t width = 0;
    unsigned tags = 0;      /* a bit for each kind that was passed */
    bool is_spaced = false; /* there is a blank within a line */
    bool is_parted = false; /* by an aside, or by markup that stands for a word */
    bool opens = false;     /* no markup but empty elements has come since a start tag */
    if (between.size > LONGEST_CLAUSE || (has_lines && text_line_start(between, between.size)))
        return APART;
    for (size_t at = 0, end = 0; end < between.size;) {
        at = skip_space(between, end);
        const Slice gap = slice_cut(between, end, at);
        is_spaced |= gap.size && !text_line_start(gap, gap.size);
        if (at == between.size)
            break;
        if (is_xml && between.data[at] == '<') {
            const Markup markup = scan_markup(between, at);
            /* An empty element right after a start tag is formatting; elsewhere, a word. */
            opens = markup.tag == TAG_START || (opens && markup.tag == TAG_EMPTY);
            is_parted |=
                (!opens && markup.tag != TAG_END) ||
                (markup.tag == TAG_START && is_aside(scan_markup_name(slice_from(between, at))));
            tags |= 1U << markup.tag;
            end = markup.end;
        } else if (is_xml && between.data[at] == '&') {
            width += ONE_WORD / 2;
            end = scan_reference(between, at);
        } else {
            end = scan_word(between, at, is_xml);
            const uint32_t code = utf8_read(between, at).code;
            const bool is_glued =
                at && !is_space(between.data[at - 1]) && between.data[at - 1] != '>';
            width += unicode_is_unspaced(code) || is_glued ? width_of(code) : ONE_WORD;
            if (scan_ends_sentence(slice_cut(between, at, end)))
                return APART;
        }
    }
    /* An end tag and then a start tag may well part two blocks, unless a blank joins them. */
    const bool is_plain =
        !tags || tags == 1U << TAG_START || tags == 1U << TAG_END || (is_spaced && !is_parted);
    if (!is_plain || width >= (size_t)2 * ONE_WORD)
        return IN_ONE_SENTENCE;
    return width < ONE_WORD ? TOUCHING : A_WORD_APART;
}

static int by_place(const void *a, const void *b)
{
    const Footprint *left = a, *right = b;
    int order = compare_sizes(left->block->span.start, right->block->span.start);
    if (!order)
        order = compare_sizes(left->span.start, right->span.start);
    if (!order)
        order = compare_sizes(left->span.end, right->span.end);
    /* Of two insertions in one gap, the one that leads into what follows comes last. */
    return order ? order : compare_sizes(right->closes, left->closes);
}

/* Sets the distance of each of the sorted footprints from the one before it that
 * reaches farthest. */
static void measure(const Merge *merge, Footprint *footprints, size_t count)
{
    const Footprint *farthest = NULL;
    for (Footprint *footprint = footprints; footprint < footprints + count; footprint++) {
        const bool is_near = farthest && farthest->block == footprint->block;
        if (is_near && footprint->span.start < farthest->span.end)
            footprint->distance = TOUCHING;
        else if (!is_near || farthest->closes)
            footprint->distance = APART;
        else
            footprint->distance = distance_across(
                slice_cut(merge->texts[VERSION_BASE], farthest->span.end, footprint->span.start),
                footprint->has_lines, merge->format == FORMAT_XML);
        if (!is_near || footprint->span.end >= farthest->span.end)
            farthest = footprint;
    }
}

/* How many footprints from the first on are nearer to each other than `limit`. */
static size_t group_size(const Footprint *footprints, size_t count, Distance limit)
{
    size_t size = 1;
    while (size < count && footprints[size].distance < limit)
        size++;
    return size;
}

/* Finds the first change in the group that each side alone has made. */
static bool find_authors(const Footprint *footprints, size_t count, Change *firsts[SIDE_COUNT])
{
    firsts[SIDE_LOCAL] = firsts[SIDE_REMOTE] = NULL;
    for (const Footprint *footprint = footprints; footprint < footprints + count; footprint++)
        if (footprint->is_own && !firsts[footprint->compound->side])
            firsts[footprint->compound->side] = footprint->compound;
    return firsts[SIDE_LOCAL] && firsts[SIDE_REMOTE];
}

/* Returns whether both sides have changes of their own in the group. */
static bool clash_in_group(Merge *merge, const Footprint *footprints, size_t count, Reason reason)
{
    Change *firsts[SIDE_COUNT];
    if (!find_authors(footprints, count, firsts))
        return false;
    for (const Footprint *footprint = footprints; footprint < footprints + count; footprint++)
        if (footprint->is_own)
            clash_add(merge, footprint->compound, firsts[other_side(footprint->compound->side)],
                      reason, footprints->block);
    return true;
}

static bool clash_in_phrases(Merge *merge, const Footprint *footprints, size_t count)
{
    bool has_any = false;
    for (size_t start = 0, size = 0; start < count; start += size) {
        size = group_size(footprints + start, count - start, A_WORD_APART);
        bool has_words = false; /* elements in one gap are both kept */
        for (const Footprint *footprint = footprints + start; footprint < footprints + start + size;
             footprint++)
            has_words |= footprint->compound->kind != CHANGE_INSERT ||
                         footprint->compound->count > 1 ||
                         footprint->compound->first->kind != NODE_ELEMENT;
        has_any |= has_words && clash_in_group(merge, footprints + start, size, REASON_SAME_PHRASE);
    }
    return has_any;
}

static bool is_rewritten(const Footprint *footprints, size_t count)
{
    enum { FEWEST_WORDS = 3 }; /* fewer are a correction */
    size_t lost[SIDE_COUNT] = {0, 0}, added[SIDE_COUNT] = {0, 0};
    for (const Footprint *footprint = footprints; footprint < footprints + count; footprint++) {
        const Side side = footprint->compound->side;
        lost[side] += footprint->lost;
        added[side] += footprint->added;
        if (max_size(lost[side], added[side]) >= FEWEST_WORDS)
            return true;
    }
    return false;
}

/* A few words that outlast a rewriting around them may do so by chance, so a change among them has
 * no sure place. */
static bool has_enclosed_change(const Footprint *footprints, size_t count)
{
    for (size_t i = 1; i + 1 < count; i++)
        if (footprints[i].is_own && footprints[i].distance <= A_WORD_APART &&
            footprints[i + 1].distance <= A_WORD_APART &&
            footprints[i - 1].compound->side != footprints[i].compound->side &&
            footprints[i + 1].compound->side != footprints[i].compound->side)
            return is_rewritten(footprints, count);
    return false;
}

static void judge_sentence(Merge *merge, const Footprint *footprints, size_t count)
{
    Change *firsts[SIDE_COUNT];
    if (!find_authors(footprints, count, firsts))
        return;
    if (merge->unit == UNIT_SENTENCE && merge->format == FORMAT_XML) {
        (void)clash_in_group(merge, footprints, count, REASON_UNIT);
        return;
    }
    const bool they_meet =
        merge->unit >= UNIT_PHRASE &&
        (clash_in_phrases(merge, footprints, count) || has_enclosed_change(footprints, count));
    const Side first = footprints->compound->side;
    if (!they_meet)
        remarks_add(merge, REMARK_SENTENCE, firsts[first], firsts[other_side(first)],
                    footprints->block);
    else if (is_rewritten(footprints, count)) /* then each half must be what its author wrote */
        (void)clash_in_group(merge, footprints, count, REASON_SAME_PHRASE);
}

void phrases_find_clashes(Merge *merge)
{
    Survey survey = {.merge = merge};
    EACH (compound, &merge->histories.compounds) {
        const size_t first = survey.footprints.count;
        for (Change *part = *compound; part && !(*compound)->lock; part = part->next_part)
            if (!part->is_layout)
                add_part(&survey, part);
        const bool is_own = survey.footprints.count > first &&
                            !twins_make_same_change(&merge->histories, *compound);
        for (size_t i = first; i < survey.footprints.count; i++)
            survey.footprints.items[i].is_own = is_own;
    }
    Footprint *footprints = survey.footprints.items;
    ARRAY_SORT(&survey.footprints, by_place);
    measure(merge, footprints, survey.footprints.count);
    for (size_t start = 0, size = 0; start < survey.footprints.count; start += size) {
        size = group_size(footprints + start, survey.footprints.count - start, APART);
        judge_sentence(merge, footprints + start, size);
    }
    ARRAY_FREE(&survey.footprints);
}
