/* The two texts are read side by side, at the speed of memcmp. Where they part, the difference is
 * named and stepped over: white space, a tag, a word or two, or else the rest of that run of text.
 * The shortcut is that tags must follow each other alike in both; the walk ends where they do not.
 */
#include "merge/diff/near_copies.h"

#include "merge/diff/tuning.h"
#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <assert.h>

typedef struct {
    Slice text;
    size_t at;
} Cursor;

typedef struct {
    Cursor a, b;
    const Vocabulary *vocabulary;
    size_t searched;      /* how far `a` was searched for `markup` */
    Span markup;          /* the last in `a` that starts before the cursor */
    size_t kept, changed; /* in bytes */
    CopyKind kind;        /* the most that it can still be */
} Walk;

/* The end of the text ends a run, as a tag does. */
static char document_byte_at(Slice text, size_t at)
{
    return at < text.size ? text.data[at] : '<';
}

static void lower_kind(Walk *walk, CopyKind kind)
{
    walk->kind = kind < walk->kind ? kind : walk->kind;
}

/* Steps over a difference in white space, unless it could join or part two words. */
static bool step_over_layout(Walk *walk)
{
    const size_t a = skip_space(walk->a.text, walk->a.at), b = skip_space(walk->b.text, walk->b.at);
    const bool a_has_space = a > walk->a.at, b_has_space = b > walk->b.at;
    if (!a_has_space && !b_has_space)
        return false;
    assert(walk->a.at > 0); /* both start with a `<` */
    const char before = walk->a.text.data[walk->a.at - 1];
    const bool follows_boundary = is_space(before) || before == '>';
    const bool precedes_tag =
        document_byte_at(walk->a.text, a) == '<' && document_byte_at(walk->b.text, b) == '<';
    if (!follows_boundary && !precedes_tag && !(a_has_space && b_has_space))
        return false;
    walk->a.at = a;
    walk->b.at = b;
    return true;
}

static void step_over_difference(Walk *walk, size_t a_end, size_t b_end)
{
    const Slice a = slice_cut(walk->a.text, walk->a.at, a_end),
                b = slice_cut(walk->b.text, walk->b.at, b_end);
    const size_t tail = slice_common_suffix(a, b);
    walk->kept += tail;
    walk->changed += max_size(a.size, b.size) - tail;
    walk->a.at = a_end;
    walk->b.at = b_end;
}

static size_t last_markup_start(Slice text, size_t from, size_t at)
{
    const char *found = bytes_find_last(text.data + from, '<', at - from);
    return found ? (size_t)(found - text.data) : NO_OFFSET;
}

static Slice after_name(Slice tag)
{
    const Slice name = scan_markup_name(tag);
    return slice_from(tag, (size_t)(name.data - tag.data) + name.size);
}

static bool step_over_markup(Walk *walk)
{
    const size_t start = last_markup_start(walk->b.text, 0, walk->b.at);
    const Markup older = scan_markup(walk->a.text, walk->markup.start),
                 newer = scan_markup(walk->b.text, start);
    if (older.kind != newer.kind || older.tag != newer.tag || newer.end <= walk->b.at)
        return false;
    const bool is_renamed =
        older.tag && slice_equal(after_name(slice_span(walk->a.text, walk->markup)),
                                 after_name(slice_cut(walk->b.text, start, newer.end)));
    lower_kind(walk, is_renamed ? COPY_RETOUCHED : COPY_NEAR);
    step_over_difference(walk, older.end, newer.end);
    return true;
}

static bool starts_word(Slice text, size_t at)
{
    const char before = text.data[at - 1];
    const bool follows_non_ascii = (before & 0x80) && !utf8_is_tail(document_byte_at(text, at));
    return is_space(before) ||
           (follows_non_ascii &&
            unicode_is_unspaced(utf8_read(text, utf8_align(text, at - 1)).code));
}

/* Goes back to the start of the word in which the texts part. */
static void back_up(Walk *walk)
{
    size_t back = 0;
    for (; walk->a.at - back > walk->markup.end && back < walk->b.at; back++) {
        if (starts_word(walk->a.text, walk->a.at - back))
            break;
    }
    walk->a.at -= back;
    walk->b.at -= back;
    walk->kept -= min_size(walk->kept, back);
}

/* The retouched words, and two that show the texts to agree again. */
enum { WORDS_AHEAD = NEAR_COPY_MOST_WORDS_RETOUCHED + 2 };

/* The next words; empty ones where the run of text has ended. */
static void read_words(Cursor cursor, Span words[static WORDS_AHEAD])
{
    for (size_t i = 0; i < WORDS_AHEAD; i++) {
        const size_t start = skip_space(cursor.text, cursor.at);
        cursor.at = document_byte_at(cursor.text, start) == '<'
                        ? start
                        : scan_word(cursor.text, start, true);
        words[i] = (Span){start, cursor.at};
    }
}

/* Whether the text after this tag could not be a name, or a list of names. */
static bool is_prose(Slice text, Span tag, const Vocabulary *vocabulary)
{
    const Slice run =
        text_trim_space(slice_cut(text, tag.end, slice_find_byte(text, tag.end, '<')));
    return run.size >= NEAR_COPY_SHORTEST_PROSE && scan_word(run, 0, false) < run.size &&
           !vocabulary_find(vocabulary, TERM_LINK,
                            (Subject){.name = scan_markup_name(slice_span(text, tag))});
}

/* Tries the fewest words lost and added after which two words agree. False if none will do. */
static bool step_over_words(Walk *walk)
{
    Span a[WORDS_AHEAD], b[WORDS_AHEAD];
    read_words(walk->a, a);
    read_words(walk->b, b);
    for (size_t total = 1; total <= (size_t)2 * NEAR_COPY_MOST_WORDS_RETOUCHED; total++) {
        for (size_t lost = total - min_size(total, NEAR_COPY_MOST_WORDS_RETOUCHED);
             lost <= min_size(total, NEAR_COPY_MOST_WORDS_RETOUCHED); lost++) {
            const size_t added = total - lost;
            if (!slice_equal(slice_span(walk->a.text, a[lost]),
                             slice_span(walk->b.text, b[added])) ||
                !slice_equal(slice_span(walk->a.text, a[lost + 1]),
                             slice_span(walk->b.text, b[added + 1])))
                continue;
            /* Words that only come or go at an edge may have crossed it. */
            const bool is_at_edge =
                !span_size(a[lost]) || skip_space(walk->a.text, walk->markup.end) >= walk->a.at;
            const bool is_retouch = ((lost && added) || !is_at_edge) &&
                                    is_prose(walk->a.text, walk->markup, walk->vocabulary);
            lower_kind(walk, is_retouch ? COPY_RETOUCHED : COPY_NEAR);
            step_over_difference(walk, a[lost].start, b[added].start);
            return true;
        }
    }
    return false;
}

/* False where the walk cannot go on. */
static bool step_over(Walk *walk)
{
    if (step_over_layout(walk))
        return true;
    const size_t start = last_markup_start(walk->a.text, walk->searched, walk->a.at);
    if (start != NO_OFFSET)
        walk->markup = (Span){start, scan_markup(walk->a.text, start).end};
    walk->searched = walk->a.at;
    if (walk->a.at < walk->markup.end)
        return step_over_markup(walk);
    const size_t parted[] = {walk->a.at, walk->b.at};
    back_up(walk);
    const bool is_past = step_over_words(walk) && walk->a.at >= parted[0] &&
                         walk->b.at >= parted[1] &&
                         (walk->a.at > parted[0] || walk->b.at > parted[1]);
    if (!is_past) {
        walk->a.at = parted[0];
        walk->b.at = parted[1];
        lower_kind(walk, COPY_NEAR);
        step_over_difference(walk, slice_find_byte(walk->a.text, parted[0], '<'),
                             slice_find_byte(walk->b.text, parted[1], '<'));
    }
    return true;
}

static bool keeps_most(const Walk *walk)
{
    return walk->kept >= NEAR_COPY_KEPT_PER_CHANGED * walk->changed;
}

CopyKind near_copy_kind(const Node *base, const Node *other, CopyKind wanted)
{
    Walk walk = {.a = {node_text(base), 0},
                 .b = {node_text(other), 0},
                 .vocabulary = base->list->tree->vocabulary,
                 .kind = wanted == COPY_NEAR ? COPY_NEAR : COPY_REFORMATTED};
    for (;;) {
        const size_t same = slice_common_prefix(slice_from(walk.a.text, walk.a.at),
                                                slice_from(walk.b.text, walk.b.at));
        walk.a.at += same;
        walk.b.at += same;
        walk.kept += same;
        const bool ends[] = {walk.a.at == walk.a.text.size, walk.b.at == walk.b.text.size};
        if ((ends[0] && ends[1]) || (wanted == COPY_NEAR && walk.kept >= NEAR_COPY_TELLING_SIZE))
            return keeps_most(&walk) ? walk.kind : COPY_NONE;
        if (ends[0] || ends[1] || !step_over(&walk) || walk.kind < wanted ||
            (walk.changed > NEAR_COPY_PATIENCE && !keeps_most(&walk)))
            return COPY_NONE;
    }
}

bool near_copy_has_same_markup(const Node *base, const Node *other)
{
    const Slice a = node_text(base), b = node_text(other);
    const Vocabulary *vocabulary = base->list->tree->vocabulary;
    size_t i = 0, j = 0;
    while (i < a.size && j < b.size) {
        const Span older = {i, scan_markup(a, i).end}, newer = {j, scan_markup(b, j).end};
        i = slice_find_byte(a, older.end, '<');
        j = slice_find_byte(b, newer.end, '<');
        if (!slice_equal(slice_span(a, older), slice_span(b, newer)) ||
            !(slice_equal(text_trim_space(slice_cut(a, older.end, i)),
                          text_trim_space(slice_cut(b, newer.end, j))) ||
              (is_prose(a, older, vocabulary) && is_prose(b, newer, vocabulary))))
            return false;
    }
    return i == a.size && j == b.size;
}

/* Text has nothing below a blank but white space. */
static bool is_visible(char byte)
{
    return (unsigned char)byte > ' ';
}

/* A `>` may stand in text, so each run of text is found from the start of the markup before it. */
static size_t read_last_bytes(Slice text, char *room, size_t size)
{
    const size_t floor = text.size - min_size(text.size, NEAR_COPY_FARTHEST_END);
    size_t count = 0;
    for (size_t end = text.size, start;
         count < size && (start = last_markup_start(text, floor, end)) != NO_OFFSET; end = start) {
        const size_t first = scan_markup(text, start).end;
        for (size_t at = end; at > first && count < size;) {
            const char byte = room[count] = text.data[--at];
            count += is_visible(byte);
        }
    }
    return count;
}

static size_t read_first_bytes(Slice text, char *room, size_t size)
{
    const size_t limit = min_size(text.size, NEAR_COPY_FARTHEST_END);
    size_t count = 0;
    for (size_t at = 0; count < size && at < limit;) {
        const char byte = room[count] = text.data[at];
        if (byte == '<') {
            at = scan_markup(text, at).end;
        } else {
            count += is_visible(byte);
            at++;
        }
    }
    return count;
}

TextEnds near_copy_ends(const Node *node, size_t size)
{
    assert(size <= NEAR_COPY_TELLING_END);
    char first[NEAR_COPY_TELLING_END], last[NEAR_COPY_TELLING_END];
    const Slice ends[] = {{first, read_first_bytes(node_text(node), first, size)},
                          {last, read_last_bytes(node_text(node), last, size)}};
    return (TextEnds){slice_hash(ends[0]) | 1, slice_hash(ends[1]) | 1,
                      ends[0].size == size && ends[1].size == size};
}
