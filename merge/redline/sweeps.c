/* A change here is a row of removed and added strokes, and is known by a hash of its old and its
 * new text. One pass counts the amendments that have each change, and a second turns the
 * frequent ones into kept text. Only equal texts are recognised, not patterns: renumbering makes
 * no sweep. */
#include "merge/redline/sweeps.h"

/* Words say more by their context than tags do, so it takes more of them. */
enum { FEWEST_OF_MARKUP = 5, FEWEST_OF_WORDS = 10 };

/* In bytes, so that a sweep can be told in a line or two. */
enum { LONGEST_SWEPT = 160, LONGEST_TOUCHING = 30 };

/* One change, and how often it was made. */
typedef struct {
    Span strokes;       /* of its first place */
    size_t first, last; /* amendments that have it */
    size_t amendments, places;
    bool is_markup;
    bool is_partial; /* the old words remain elsewhere, so the places matter */
} Repeat;

typedef struct {
    Redline *redline;
    ARRAY(Repeat) repeats;
    Table by_key; /* the index in `repeats` plus 1 */
} Census;

static bool is_change(const Stroke *stroke)
{
    return stroke->kind == STROKE_REMOVED || stroke->kind == STROKE_ADDED;
}

/* The next strokes in a row that are changes; empty after the last. */
static Span next_change(const Redline *redline, Span strokes, size_t at)
{
    while (at < strokes.end && !is_change(&redline->strokes.items[at]))
        at++;
    Span change = {at, at};
    while (change.end < strokes.end && is_change(&redline->strokes.items[change.end]))
        change.end++;
    return change;
}

/* The two tags of a renamed element, with attributes or without, have one key. It is 0 for what
 * is too long, and for a void change: the > that is left of such a tag. */
static uint64_t key_of_change(const Redline *redline, Span change, bool *is_void)
{
    uint64_t halves[AGE_COUNT] = {0, 0};
    size_t size = 0;
    for (const Stroke *stroke = redline->strokes.items + change.start;
         stroke < redline->strokes.items + change.end; stroke++) {
        const Slice text = redline_text(redline, stroke->text);
        size += text.size;
        for (size_t at = 0; at < text.size && size <= LONGEST_SWEPT; at++)
            if (stroke->matter == MATTER_TEXT || !strchr("</>", text.data[at]))
                halves[stroke->kind == STROKE_ADDED] =
                    hash_mix(halves[stroke->kind == STROKE_ADDED], (unsigned char)text.data[at]);
    }
    *is_void = size <= LONGEST_SWEPT && halves[AGE_OLDER] == halves[AGE_NEWER];
    return size > LONGEST_SWEPT || *is_void ? 0 : hash_mix(halves[AGE_OLDER], halves[AGE_NEWER]);
}

static Repeat *repeat_of(const Census *census, uint64_t key)
{
    const size_t number = table_get(&census->by_key, key);
    return number && census->repeats.items ? &census->repeats.items[number - 1] : NULL;
}

static bool count_changes(Census *census, size_t index)
{
    const Redline *redline = census->redline;
    const Span strokes = redline->amendments.items[index].strokes;
    bool is_void = false;
    for (Span change = {0, strokes.start};
         span_size(change = next_change(redline, strokes, change.end));) {
        const uint64_t key = key_of_change(redline, change, &is_void);
        const Stroke *first = &redline->strokes.items[change.start];
        const bool is_replacement = first->kind != redline->strokes.items[change.end - 1].kind;
        const Slice text = redline_text(redline, first->text);
        /* Words that only come or go mean little without their context. */
        if (!key || (!is_replacement && first->matter == MATTER_TEXT && !is_blank(text)))
            continue;
        if (!repeat_of(census, key)) {
            const bool is_markup =
                is_replacement && first->matter != MATTER_TEXT && slice_has_at(text, 0, "<");
            const Repeat fresh = {
                .strokes = change, .first = index, .last = NO_OFFSET, .is_markup = is_markup};
            if (!ARRAY_PUSH(&census->repeats, fresh) ||
                !table_set(&census->by_key, key, census->repeats.count))
                return false;
        }
        Repeat *repeat = repeat_of(census, key);
        if (!repeat)
            return false;
        repeat->amendments += repeat->last != index;
        /* An end tag is no place of its own. */
        repeat->places += !slice_has_at(text, 0, "</") || !repeat->places;
        repeat->last = index;
    }
    return true;
}

static bool is_sweep(const Repeat *repeat)
{
    return !repeat->is_partial &&
           repeat->amendments >= (repeat->is_markup ? FEWEST_OF_MARKUP : FEWEST_OF_WORDS);
}

static bool old_words_remain(const Drafting *drafting, const Stroke *stroke)
{
    const Slice text = drafting_text(drafting, AGE_NEWER),
                words = redline_text(drafting->redline, stroke->text);
    if (stroke->kind != STROKE_REMOVED || !unicode_is_word_character(utf8_read(words, 0).code))
        return false;
    for (size_t at = 0; (at = slice_find(text, at, words)) < text.size; at++) {
        const size_t end = at + words.size;
        const bool starts_word =
            !at || !unicode_is_word_character((unsigned char)text.data[at - 1]);
        const bool ends_word =
            end == text.size || !unicode_is_word_character((unsigned char)text.data[end]);
        if (starts_word && ends_word)
            return true;
    }
    return false;
}

/* Turns added strokes into kept ones, and removed strokes into empty ones. */
static void accept_change(Redline *redline, Span change)
{
    for (size_t i = change.start; i < change.end; i++) {
        Stroke *stroke = &redline->strokes.items[i];
        if (stroke->kind == STROKE_REMOVED)
            stroke->text.end = stroke->text.start;
        stroke->kind = STROKE_KEPT;
    }
}

/* Returns whether the amendment still has something to say. */
static bool unmark_sweeps(const Census *census, const Amendment *amendment)
{
    Redline *redline = census->redline;
    bool says_more = amendment->kind == AMENDMENT_MOVED, has_sweep = false;
    for (Span change = {0, amendment->strokes.start};
         span_size(change = next_change(redline, amendment->strokes, change.end));) {
        bool is_void = false;
        const Repeat *repeat = repeat_of(census, key_of_change(redline, change, &is_void));
        const bool is_swept = repeat && is_sweep(repeat);
        has_sweep |= is_swept;
        says_more |= !is_swept && !is_void;
        if (is_swept || (is_void && has_sweep))
            accept_change(redline, change);
    }
    return says_more || !has_sweep;
}

/* The part of a neighbouring stroke that makes one word with the change. */
static bool add_touching(Redline *redline, Stroke stroke, Direction direction)
{
    const Slice text = redline_text(redline, stroke.text);
    size_t size = 0;
    while (stroke.kind == STROKE_KEPT && size < min_size(text.size, LONGEST_TOUCHING) &&
           !strchr(" \t\n<>", text.data[direction == FORWARDS ? size : text.size - 1 - size]))
        size++;
    const size_t cut =
        stroke.text.start + utf8_align(text, direction == FORWARDS ? size : text.size - size);
    stroke.text =
        direction == FORWARDS ? (Span){stroke.text.start, cut} : (Span){cut, stroke.text.end};
    return !size || ARRAY_PUSH(&redline->strokes, stroke);
}

/* With a copy of the strokes. A name that was cut from its attributes gets its > back. */
static bool add_sweep(Drafting *drafting, const Repeat *repeat, Amendment *sweep)
{
    Redline *redline = drafting->redline;
    *sweep = redline->amendments.items[repeat->first];
    sweep->kind = AMENDMENT_SWEEP;
    sweep->count = repeat->places;
    sweep->section = (Span){0};
    sweep->is_prose = false;
    const Span all = sweep->strokes;
    sweep->strokes.start = redline->strokes.count;
    if (!repeat->is_markup && repeat->strokes.start > all.start &&
        !add_touching(redline, redline->strokes.items[repeat->strokes.start - 1], BACKWARDS))
        return false;
    for (size_t i = repeat->strokes.start; i < repeat->strokes.end; i++) {
        const Stroke stroke = redline->strokes.items[i];
        const bool is_cut =
            repeat->is_markup && !slice_has_byte(redline_text(redline, stroke.text), '>');
        if (!ARRAY_PUSH(&redline->strokes, stroke) ||
            (is_cut && !ARRAY_PUSH(&redline->strokes,
                                   (Stroke){drafting_keep(drafting, AGE_NEWER, slice_of(">")),
                                            stroke.kind, stroke.matter})))
            return false;
    }
    const bool ok = repeat->is_markup || repeat->strokes.end == all.end ||
                    add_touching(redline, redline->strokes.items[repeat->strokes.end], FORWARDS);
    sweep->strokes.end = redline->strokes.count;
    return ok;
}

void sweeps_fold(Drafting *drafting)
{
    Redline *redline = drafting->redline;
    Census census = {redline, {0}, {0}};
    __typeof__(redline->amendments) kept = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < redline->amendments.count; i++)
        ok = count_changes(&census, i);
    EACH (repeat, &census.repeats) {
        Amendment sweep;
        repeat->is_partial =
            is_sweep(repeat) &&
            old_words_remain(drafting, &redline->strokes.items[repeat->strokes.start]);
        ok = ok && (!is_sweep(repeat) ||
                    (add_sweep(drafting, repeat, &sweep) && ARRAY_PUSH(&kept, sweep)));
    }
    EACH (amendment, &redline->amendments)
        ok = ok && (!unmark_sweeps(&census, amendment) || ARRAY_PUSH(&kept, *amendment));
    ARRAY_FREE(&redline->amendments);
    redline->amendments = kept;
    drafting->failed |= !ok;
    ARRAY_FREE(&census.repeats);
    table_free(&census.by_key);
}
