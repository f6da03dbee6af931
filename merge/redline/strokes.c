/* Hunks become removed and added strokes, and the tokens between them kept ones, spelt as in the
 * newer version. The hard part is the white space at a hunk's edges, which is no token: it stays
 * outside the marks unless it has changed in a way that counts. Far from any change, kept tokens
 * give way to an ellipsis. */
#include "merge/redline/strokes.h"

#include "merge/redline/splitter.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

#include <assert.h>

enum {
    /* Context ends after so many lines, or after so many tokens in one line. */
    LINES_KEPT = 3,
    MOST_TOKENS_KEPT = 60,
    /* In bytes: less is quicker to read than to miss. */
    LEAST_OMITTED = 80,
};

/* Prose is running text for more than one byte in so many, and has a few spaces. A single line
 * needs less, since inline tags may be most of it. These are empirical. */
enum { BYTES_PER_PROSE_IN_LINES = 2, BYTES_PER_PROSE_IN_ONE_LINE = 6, FEWEST_SPACES_IN_PROSE = 3 };

/* "<p" and ">". */
enum { TOKENS_IN_BARE_TAG = 2 };

typedef struct {
    Drafting *drafting;
    Tokens *tokens;
    size_t first_stroke;
} Writer;

/* Appends a stroke, or lengthens the last if it is of the same kind. */
static void put(Writer *writer, StrokeKind kind, Matter matter, Slice text)
{
    Redline *redline = writer->drafting->redline;
    const Span span =
        drafting_keep(writer->drafting, kind == STROKE_REMOVED ? AGE_OLDER : AGE_NEWER, text);
    Stroke *last =
        redline->strokes.count > writer->first_stroke ? &ARRAY_LAST(&redline->strokes) : NULL;
    if (last && last->kind == kind && last->matter == matter)
        last->text.end = span.end;
    else if (text.size)
        writer->drafting->failed |= !ARRAY_PUSH(&redline->strokes, (Stroke){span, kind, matter});
}

/* A gap inside a tag is part of it. */
static Matter matter_of_gap(const Tokens *tokens, size_t index)
{
    return index && index < tokens->lexemes.count && !tokens->lexemes.items[index].starts_tag &&
                   tokens->lexemes.items[index - 1].matter == tokens->lexemes.items[index].matter
               ? tokens->lexemes.items[index].matter
               : MATTER_TEXT;
}

static void put_changed(Writer *writer, Age age, Span range)
{
    const Tokens *tokens = &writer->tokens[age];
    const StrokeKind kind = age == AGE_OLDER ? STROKE_REMOVED : STROKE_ADDED;
    for (size_t i = range.start; i < range.end; i++) {
        if (i > range.start)
            put(writer, kind, matter_of_gap(tokens, i), tokens_gap(tokens, i));
        const Slice text = tokens_text(tokens, (Span){i, i + 1});
        /* Alone, these would look like the plain space that they replace. */
        if (span_size(range) == 1 && slice_is(text, "\u00A0"))
            put(writer, kind, MATTER_OBJECT, slice_of("<U+00A0>"));
        else if (span_size(range) == 1 && slice_is(text, "\u202F"))
            put(writer, kind, MATTER_OBJECT, slice_of("<U+202F>"));
        else
            put(writer, kind, tokens->lexemes.items[i].matter, text);
        writer->drafting->redline->words[age] +=
            tokens->lexemes.items[i].is_word && tokens->lexemes.items[i].matter == MATTER_TEXT;
    }
}

/* Without the gap before the first. `shift` leads from the newer tokens to the older. */
static void put_kept(Writer *writer, Span range, size_t shift)
{
    const Tokens *newer = &writer->tokens[AGE_NEWER];
    for (size_t i = range.start; i < range.end; i++) {
        const bool takes_older = newer->lexemes.items[i].is_stand_in;
        if (i > range.start)
            put(writer, STROKE_KEPT, matter_of_gap(newer, i), tokens_gap(newer, i));
        put(writer, STROKE_KEPT, newer->lexemes.items[i].matter,
            takes_older ? tokens_text(&writer->tokens[AGE_OLDER], (Span){i + shift, i + shift + 1})
                        : tokens_text(newer, (Span){i, i + 1}));
    }
}

/* A change of white space, after what the two gaps start with. */
static void put_gaps(Writer *writer, Slice before, Slice after)
{
    const size_t head = slice_common_prefix(before, after);
    put(writer, STROKE_KEPT, MATTER_TEXT, slice_cut(before, 0, head));
    put(writer, STROKE_REMOVED, MATTER_TEXT, slice_from(before, head));
    put(writer, STROKE_ADDED, MATTER_TEXT, slice_from(after, head));
}

/* The space may stand before a tag, and then this token has no gap of its own. */
static void put_spacing(Writer *writer, Hunk hunk)
{
    const Tokens *older = &writer->tokens[AGE_OLDER], *newer = &writer->tokens[AGE_NEWER];
    const Slice before = tokens_gap(older, hunk.a.start), after = tokens_gap(newer, hunk.b.start);
    const Lexeme *was = &older->lexemes.items[hunk.a.start],
                 *is = &newer->lexemes.items[hunk.b.start];
    const bool had_more =
        was->pause == PAUSE_MEANT || (is->pause != PAUSE_MEANT && was->spacing > is->spacing);
    if (slice_equal(before, after))
        put_gaps(writer, slice_of(had_more ? " " : ""), slice_of(had_more ? "" : " "));
    else
        put_gaps(writer, before, after);
}

static bool counts_exactly(const Tokens *tokens, size_t index)
{
    return index < tokens->lexemes.count && tokens->lexemes.items[index].is_exact;
}

/* The white space around a hunk in one version. Where it has no tokens, both are one gap. */
typedef struct {
    Slice lead, trail;
    bool is_exact;
} Edges;

static Edges edges_of(const Tokens *tokens, Span range)
{
    return (Edges){tokens_gap(tokens, range.start), tokens_gap(tokens, range.end),
                   counts_exactly(tokens, range.end)};
}

static void put_replacement(Writer *writer, Hunk hunk)
{
    const Tokens *older = &writer->tokens[AGE_OLDER], *newer = &writer->tokens[AGE_NEWER];
    const Edges was = edges_of(older, hunk.a), is = edges_of(newer, hunk.b);
    const bool is_exact = was.is_exact && is.is_exact;
    if (is_exact)
        put_gaps(writer, was.lead, is.lead);
    else
        put(writer, STROKE_KEPT, matter_of_gap(newer, hunk.b.start), is.lead);
    put_changed(writer, AGE_OLDER, hunk.a);
    /* If either has several lines, the new text starts on its own line like the old. */
    if (has_line_end(is.lead) &&
        (has_line_end(tokens_text(newer, hunk.b)) || has_line_end(tokens_text(older, hunk.a))))
        put(writer, STROKE_KEPT, MATTER_TEXT,
            slice_from(is.lead, text_line_start(is.lead, is.lead.size) - 1));
    put_changed(writer, AGE_NEWER, hunk.b);
    if (is_exact)
        put_gaps(writer, was.trail, is.trail);
    else
        put(writer, STROKE_KEPT, matter_of_gap(newer, hunk.b.end), is.trail);
}

/* A deletion or an insertion: only the version `age` has tokens in the hunk. */
static void put_one_sided(Writer *writer, Hunk hunk, Age age)
{
    const Span ranges[] = {hunk.a, hunk.b}, range = ranges[age];
    const Tokens *tokens = &writer->tokens[age];
    const Edges own = edges_of(tokens, range),
                other = edges_of(&writer->tokens[!age], ranges[!age]);
    /* As a dash does between two words. */
    const bool replaces_space = other.lead.size && !own.lead.size && !own.trail.size &&
                                !has_line_end(other.lead) &&
                                !has_line_end(tokens_text(tokens, range));
    put(writer, STROKE_KEPT, matter_of_gap(tokens, range.start), own.lead);
    if (replaces_space && age == AGE_NEWER)
        put(writer, STROKE_REMOVED, MATTER_TEXT, other.lead);
    put_changed(writer, age, range);
    if (replaces_space && age == AGE_OLDER)
        put(writer, STROKE_ADDED, MATTER_TEXT, other.lead);
    if (own.is_exact && other.is_exact && has_line_end(own.trail) && has_line_end(other.trail)) {
        Slice indentations[AGE_COUNT];
        indentations[age] = splitter_last_line(own.trail);
        indentations[!age] = splitter_last_line(other.trail);
        put(writer, STROKE_KEPT, MATTER_TEXT,
            slice_cut(own.trail, 0, own.trail.size - indentations[age].size));
        put_gaps(writer, indentations[AGE_OLDER], indentations[AGE_NEWER]);
    } else {
        put(writer, STROKE_KEPT, matter_of_gap(tokens, range.end), own.trail);
    }
}

/* With the gaps on both sides. */
static void put_hunk(Writer *writer, Hunk hunk)
{
    if (span_size(hunk.a) && span_size(hunk.b))
        put_replacement(writer, hunk);
    else if (span_size(hunk.a) || span_size(hunk.b))
        put_one_sided(writer, hunk, span_size(hunk.a) ? AGE_OLDER : AGE_NEWER);
    else
        put_spacing(writer, hunk);
}

static bool starts_sentence(const Tokens *tokens, size_t index)
{
    const Lexeme *last = &tokens->lexemes.items[index - 1];
    return last->matter == MATTER_TEXT &&
           scan_ends_sentence(tokens_text(tokens, (Span){index - 1, index})) &&
           (tokens_gap(tokens, index).size || span_size(last->text) > 1);
}

/* How far the context of a change reaches into kept tokens, from one end. */
static size_t reach(const Tokens *tokens, Span range, Direction direction)
{
    const bool has_lines = has_line_end(tokens_text(tokens, range));
    size_t lines = 0, steps = 0;
    for (size_t at = direction == FORWARDS ? range.start + 1 : range.end - 1;
         at > range.start && at < range.end; at = direction == FORWARDS ? at + 1 : at - 1) {
        const bool breaks = has_line_end(tokens_gap(tokens, at));
        steps = breaks ? 0 : steps + 1;
        if ((breaks && ++lines == LINES_KEPT) || (!has_lines && starts_sentence(tokens, at)) ||
            (steps > MOST_TOKENS_KEPT && tokens_gap(tokens, at).size))
            return at;
    }
    return direction == FORWARDS ? range.end : range.start;
}

static void put_context(Writer *writer, Span range, size_t shift, bool follows_change,
                        bool precedes_change)
{
    const Tokens *newer = &writer->tokens[AGE_NEWER];
    const size_t head = follows_change ? reach(newer, range, FORWARDS) : range.start,
                 tail = precedes_change ? reach(newer, range, BACKWARDS) : range.end;
    const Slice omitted = tokens_text(newer, (Span){head, max_size(head, tail)});
    const size_t line_ends = slice_count_byte(omitted, '\n');
    if (omitted.size < LEAST_OMITTED || (line_ends && line_ends <= LINES_KEPT)) {
        put_kept(writer, range, shift);
        return;
    }
    put_kept(writer, (Span){range.start, head}, shift);
    put(writer, STROKE_KEPT, MATTER_TEXT, follows_change ? tokens_gap(newer, head) : slice_of(""));
    put(writer, STROKE_OMITTED, MATTER_TEXT, slice_of("\u2026"));
    put(writer, STROKE_KEPT, MATTER_TEXT, precedes_change ? tokens_gap(newer, tail) : slice_of(""));
    put_kept(writer, (Span){tail, range.end}, shift);
}

/* A tag that has changed must be seen in full, also in prose. */
static void expose_tags(Tokens *tokens, Span range)
{
    Lexeme *all = tokens->lexemes.items;
    const size_t count = tokens->lexemes.count;
    while (range.start && range.start < count && all[range.start].matter == MATTER_TAG &&
           !all[range.start].starts_tag)
        range.start--;
    while (range.end < count && all[range.end].matter == MATTER_TAG && !all[range.end].starts_tag)
        range.end++;
    for (size_t i = range.start; i < range.end; i++)
        all[i].matter = all[i].matter == MATTER_TAG ? MATTER_OBJECT : all[i].matter;
}

/* Whether it is one line between tags without attributes, and all changes are inside those. */
static bool has_bare_tags(const Tokens *newer, const Hunks *hunks)
{
    const size_t count = newer->lexemes.count;
    if (count <= TOKENS_IN_BARE_TAG + 1 || !hunks->count)
        return false;
    const size_t end_tag = count - 1;
    const bool is_bare = newer->lexemes.items[0].starts_tag &&
                         slice_is(tokens_text(newer, (Span){1, 2}), ">") &&
                         slice_has_at(tokens_text(newer, (Span){end_tag, count}), 0, "</");
    const Hunk first = hunks->items[0], last = ARRAY_LAST(hunks);
    const bool changes_last_gap = last.b.start == end_tag && !span_size(last.a);
    return is_bare && first.b.start >= TOKENS_IN_BARE_TAG && last.b.end <= end_tag &&
           !changes_last_gap && !has_line_end(buffer_slice(&newer->text));
}

static bool is_prose(const Tokens *tokens)
{
    const Slice text = buffer_slice(&tokens->text);
    const size_t factor =
        has_line_end(text) ? BYTES_PER_PROSE_IN_LINES : BYTES_PER_PROSE_IN_ONE_LINE;
    return factor * tokens->prose_size > text.size &&
           slice_count_byte(text, ' ') >= FEWEST_SPACES_IN_PROSE;
}

void strokes_write(Drafting *drafting, Amendment *amendment, Tokens tokens[AGE_COUNT],
                   const Hunks *hunks)
{
    Writer writer = {drafting, tokens, drafting->redline->strokes.count};
    Tokens *older = &tokens[AGE_OLDER], *newer = &tokens[AGE_NEWER];
    const bool is_bare = has_bare_tags(newer, hunks);
    const Span shown = is_bare ? (Span){TOKENS_IN_BARE_TAG, newer->lexemes.count - 1}
                               : (Span){0, newer->lexemes.count};
    amendment->is_prose = is_prose(newer->lexemes.count ? newer : older);
    EACH (hunk, hunks) {
        if (older->lexemes.count && newer->lexemes.count) {
            expose_tags(older, hunk->a);
            expose_tags(newer, hunk->b);
        }
    }
    Hunk done = {{0, shown.start}, {0, shown.start}};
    for (size_t i = 0; i <= hunks->count && !drafting->failed; i++) {
        const bool has_hunk = i < hunks->count;
        const Span kept = {done.b.end, has_hunk ? hunks->items[i].b.start : shown.end};
        assert(kept.start <= kept.end);
        /* Every later gap at the edge of kept tokens is written with its hunk. */
        if (!i && !is_bare && span_size(kept))
            put(&writer, STROKE_KEPT, MATTER_TEXT, tokens_gap(newer, kept.start));
        if (span_size(kept))
            put_context(&writer, kept, done.a.end - done.b.end, i || !hunks->count, has_hunk);
        if (has_hunk) {
            done = hunks->items[i];
            put_hunk(&writer, done);
        }
    }
    amendment->strokes = (Span){writer.first_stroke, drafting->redline->strokes.count};
}

void strokes_write_unsplit(Drafting *drafting, Amendment *amendment, Age age, Slice text)
{
    Writer writer = {drafting, NULL, drafting->redline->strokes.count};
    put(&writer, age == AGE_OLDER ? STROKE_REMOVED : STROKE_ADDED, MATTER_OBJECT, text);
    for (size_t at = 0; (at = skip_space(text, at)) < text.size; at = scan_word(text, at, false))
        drafting->redline->words[age]++;
    amendment->strokes = (Span){writer.first_stroke, drafting->redline->strokes.count};
}
