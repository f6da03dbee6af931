#include "merge/redline/strokes.h"

#include "model/encoding/decode.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

enum { LINES_KEPT = 3, MOST_TOKENS_KEPT = 60, LEAST_OMITTED = 80 };

typedef struct {
    Drafting *drafting;
    Tokens *tokens;
    size_t first_stroke;
} Writer;

Span drafting_keep(Drafting *drafting, Age age, Slice text)
{
    Buffer *out = &drafting->redline->text;
    const Encoding *encoding = &drafting->sources[age]->encoding;
    const size_t start = out->size;
    Buffer revealed = {0};
    if (encoding->has_raw_bytes) {
        drafting->failed |= !buffer_assign(&revealed, text, &(Error){0}) ||
                            !encoding_reveal_in(encoding, &revealed, &(Error){0});
        text = buffer_slice(&revealed);
    }
    buffer_add(out, text);
    buffer_free(&revealed);
    drafting->failed |= out->failed;
    return (Span){start, out->size};
}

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
        if (span_size(range) == 1 && (slice_is(text, "\u00A0") || slice_is(text, "\u202F")))
            put(writer, kind, MATTER_OBJECT, slice_of(text.size == 2 ? "<U+00A0>" : "<U+202F>"));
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

/* With the gaps on both sides. Those stay outside the marks, unless they have changed too. */
static void put_hunk(Writer *writer, Hunk hunk)
{
    const Span ranges[] = {hunk.a, hunk.b};
    const Age age = span_size(hunk.b) ? AGE_NEWER : AGE_OLDER;
    const Tokens *own = &writer->tokens[age], *other = &writer->tokens[!age];
    const Slice lead = tokens_gap(own, ranges[age].start), trail = tokens_gap(own, ranges[age].end),
                other_lead = tokens_gap(other, ranges[!age].start),
                other_trail = tokens_gap(other, ranges[!age].end);
    const bool replaces = span_size(ranges[!age]) > 0,
               is_exact =
                   counts_exactly(own, ranges[age].end) && counts_exactly(other, ranges[!age].end);
    const bool loses_space = !replaces && other_lead.size && !lead.size && !trail.size &&
                             !has_line_end(other_lead) &&
                             !has_line_end(tokens_text(own, ranges[age]));
    if (replaces && is_exact)
        put_gaps(writer, other_lead, lead);
    else
        put(writer, STROKE_KEPT, matter_of_gap(own, ranges[age].start), lead);
    if (loses_space && age == AGE_NEWER)
        put(writer, STROKE_REMOVED, MATTER_TEXT, other_lead);
    put_changed(writer, AGE_OLDER, hunk.a);
    if (replaces && has_line_end(lead) &&
        (has_line_end(tokens_text(own, hunk.b)) || has_line_end(tokens_text(other, hunk.a))))
        put(writer, STROKE_KEPT, MATTER_TEXT,
            slice_from(lead, text_line_start(lead, lead.size) - 1));
    put_changed(writer, AGE_NEWER, hunk.b);
    if (loses_space && age == AGE_OLDER)
        put(writer, STROKE_ADDED, MATTER_TEXT, other_lead);
    const Slice indentation = slice_from(trail, text_line_start(trail, trail.size)),
                other_indentation =
                    slice_from(other_trail, text_line_start(other_trail, other_trail.size));
    if (is_exact && replaces) {
        put_gaps(writer, other_trail, trail);
    } else if (is_exact && has_line_end(trail) && has_line_end(other_trail)) {
        put(writer, STROKE_KEPT, MATTER_TEXT, slice_cut(trail, 0, trail.size - indentation.size));
        put_gaps(writer, age == AGE_NEWER ? other_indentation : indentation,
                 age == AGE_NEWER ? indentation : other_indentation);
    } else {
        put(writer, STROKE_KEPT, matter_of_gap(own, ranges[age].end), trail);
    }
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
         at > range.start && at < range.end; at += direction == FORWARDS ? 1 : SIZE_MAX) {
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
    if (omitted.size < LEAST_OMITTED || slice_count_byte(omitted, '\n') - 1 < LINES_KEPT) {
        put_kept(writer, range, shift);
        return;
    }
    put_kept(writer, (Span){range.start, head}, shift);
    put(writer, STROKE_KEPT, MATTER_TEXT, follows_change ? tokens_gap(newer, head) : slice_of(""));
    put(writer, STROKE_OMITTED, MATTER_TEXT, slice_of("\u2026"));
    put(writer, STROKE_KEPT, MATTER_TEXT, precedes_change ? tokens_gap(newer, tail) : slice_of(""));
    put_kept(writer, (Span){tail, range.end}, shift);
}

/* A tag that has changed must be seen whole, also in prose. */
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

static bool has_bare_tags(const Tokens tokens[AGE_COUNT], const Hunks *hunks)
{
    const Tokens *newer = &tokens[AGE_NEWER];
    const size_t count = newer->lexemes.count;
    return count > 3 && newer->lexemes.items[0].starts_tag &&
           slice_is(tokens_text(newer, (Span){1, 2}), ">") &&
           !has_line_end(buffer_slice(&newer->text)) &&
           slice_has_at(tokens_text(newer, (Span){count - 1, count}), 0, "</") && hunks->count &&
           hunks->items->b.start >= 2 && ARRAY_LAST(hunks).b.end < count &&
           !(ARRAY_LAST(hunks).b.start == count - 1 && !span_size(ARRAY_LAST(hunks).a));
}

void strokes_write(Drafting *drafting, Amendment *amendment, Tokens tokens[AGE_COUNT],
                   const Hunks *hunks)
{
    Writer writer = {drafting, tokens, drafting->redline->strokes.count};
    const Tokens *shown = &tokens[tokens[AGE_NEWER].lexemes.count ? AGE_NEWER : AGE_OLDER];
    const bool is_bare = has_bare_tags(tokens, hunks);
    Hunk done = {{0, is_bare ? 2 : 0}, {0, is_bare ? 2 : 0}};
    bool owes_gap = !is_bare; /* the one before the next token is not written yet */
    amendment->is_prose = (has_line_end(buffer_slice(&shown->text)) ? 2U : 6U) * shown->prose_size >
                              shown->text.size &&
                          slice_count_byte(buffer_slice(&shown->text), ' ') > 2;
    EACH (hunk, hunks) {
        if (tokens[AGE_OLDER].lexemes.count && tokens[AGE_NEWER].lexemes.count) {
            expose_tags(&tokens[AGE_OLDER], hunk->a);
            expose_tags(&tokens[AGE_NEWER], hunk->b);
        }
    }
    for (size_t i = 0; i <= hunks->count && !drafting->failed; i++) {
        const Span kept = {done.b.end, i < hunks->count
                                           ? hunks->items[i].b.start
                                           : tokens[AGE_NEWER].lexemes.count - is_bare};
        if (owes_gap && span_size(kept))
            put(&writer, STROKE_KEPT, MATTER_TEXT, tokens_gap(&tokens[AGE_NEWER], kept.start));
        owes_gap = false;
        if (span_size(kept))
            put_context(&writer, kept, done.a.end - done.b.end, i || !hunks->count,
                        i < hunks->count);
        if (i == hunks->count)
            break;
        done = hunks->items[i];
        (span_size(done.a) || span_size(done.b) ? put_hunk : put_spacing)(&writer, done);
    }
    amendment->strokes = (Span){writer.first_stroke, drafting->redline->strokes.count};
}

void strokes_write_whole(Drafting *drafting, Amendment *amendment, Age age, Slice text)
{
    Writer writer = {drafting, NULL, drafting->redline->strokes.count};
    put(&writer, age == AGE_OLDER ? STROKE_REMOVED : STROKE_ADDED, MATTER_OBJECT, text);
    for (size_t at = 0; (at = skip_space(text, at)) < text.size; at = scan_word(text, at, false))
        drafting->redline->words[age]++;
    amendment->strokes = (Span){writer.first_stroke, drafting->redline->strokes.count};
}

void amendments_add_reversal(Drafting *drafting, Span place, Slice text)
{
    Redline *redline = drafting->redline;
    const size_t start = redline->text.size;
    if (drafting->failed || !(drafting->extras & REDLINE_WITH_REVERSALS))
        return;
    buffer_add(&redline->text, text);
    drafting->failed =
        redline->text.failed ||
        !ARRAY_PUSH(&redline->reversals, (Reversal){place, {start, redline->text.size}});
    ARRAY_LAST(&redline->amendments).reversals.end = redline->reversals.count;
}
