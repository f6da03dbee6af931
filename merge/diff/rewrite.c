/* If hardly any of a sample of the base's phrases is left anywhere, the search for likeness and
 * moves is hopeless, and would take long. Nodes then pair by their keys, by landmarks
 * (traits.c), or by their place and in doubt.
 *
 * The verdict is given once, for the whole document. What moved within a rewrite is not followed
 * to another parent. */
#include "merge/diff/rewrite.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tuning.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

/* Any odd number above 1 makes the hash of a phrase depend on the order of its words. */
enum { WORD_ORDER_FACTOR = 3 };

typedef struct {
    Slice text;
    bool is_xml;
    size_t at, count;
    uint64_t words[REWRITE_UNSPACED_PHRASE_LENGTH]; /* the latest, in a ring */
} PhraseReader;

/* Steps over the next word, and returns a hash of the phrase that ends with it. */
static uint64_t next_phrase(PhraseReader *reader)
{
    const Slice text = reader->text;
    size_t start = skip_space(text, reader->at);
    while (reader->is_xml && start < text.size && text.data[start] == '<')
        start = skip_space(text, scan_markup(text, start).end);
    reader->at = scan_word(text, start, reader->is_xml);
    reader->words[reader->count++ % REWRITE_UNSPACED_PHRASE_LENGTH] =
        slice_hash(slice_cut(text, start, reader->at));
    const bool is_character = start < text.size && (text.data[start] & 0x80) &&
                              unicode_is_unspaced(utf8_read(text, start).code);
    uint64_t phrase = 0;
    for (size_t back = is_character ? REWRITE_UNSPACED_PHRASE_LENGTH : REWRITE_PHRASE_LENGTH; back;
         back--)
        phrase = phrase * WORD_ORDER_FACTOR +
                 reader->words[(reader->count - back) % REWRITE_UNSPACED_PHRASE_LENGTH];
    return phrase;
}

typedef enum { PHRASE_ABSENT, PHRASE_SOUGHT, PHRASE_FOUND } PhraseState;

/* Takes one phrase from each of many equal parts of the base, after the first tag or line end. */
static void sample_phrases(Matcher *matcher, bool is_xml, Table *phrases)
{
    const Slice base = matcher->matching->base->text;
    const size_t part_size = base.size / REWRITE_SAMPLED_PHRASES;
    for (size_t i = 0; i < REWRITE_SAMPLED_PHRASES; i++) {
        PhraseReader reader = {.text = slice_cut(base, 0, part_size * (i + 1)), .is_xml = is_xml};
        reader.at = slice_find_byte(reader.text, part_size * i, is_xml ? '<' : '\n');
        uint64_t phrase = 0;
        while (reader.count < REWRITE_UNSPACED_PHRASE_LENGTH)
            phrase = next_phrase(&reader);
        matcher->failed |=
            reader.at < reader.text.size && !table_set(phrases, phrase, PHRASE_SOUGHT);
    }
}

static bool is_rewritten(Matcher *matcher)
{
    const Slice other = matcher->matching->other->text;
    const bool is_xml = matcher->matching->base->format == FORMAT_XML;
    Table phrases = {0};
    sample_phrases(matcher, is_xml, &phrases);
    const size_t enough =
        phrases.count < REWRITE_FEWEST_PHRASES ? 0 : phrases.count / REWRITE_PHRASES_PER_SURVIVOR;
    size_t survivors = 0;
    for (PhraseReader reader = {other, is_xml, 0, 0, {0}};
         reader.at < other.size && survivors < enough;) {
        const uint64_t phrase = next_phrase(&reader);
        if (table_get(&phrases, phrase) != PHRASE_SOUGHT)
            continue;
        survivors++;
        matcher->failed |= !table_set(&phrases, phrase, PHRASE_FOUND);
    }
    table_free(&phrases);
    return survivors < enough;
}

void rewrite_note_unexplained(Matcher *matcher, const Nodes *base, const Nodes *other)
{
    Matching *matching = matcher->matching;
    if (!matching_is_large(matching) || !other->count ||
        matching->unexplained >= REWRITE_UNEXPLAINED_SIZE)
        return;
    EACH (node, base)
        matching->unexplained += span_size((*node)->span);
    matching->is_rewrite =
        matching->unexplained >= REWRITE_UNEXPLAINED_SIZE && is_rewritten(matcher);
}

void rewrite_pair_in_place(Matcher *matcher, const Nodes *base, const Nodes *other)
{
    if (base->count != other->count)
        return;
    for (size_t i = 0; i < base->count; i++) {
        Node *from = base->items[i], *to = other->items[i];
        if (node_is_leaf(from) || !likeness_are_namesakes(from, to))
            continue;
        const NodeKey key = key_of(matcher->keys, from->list, from);
        if (key.is_strong && key.hash != key_of(matcher->keys, from->list, to).hash)
            continue;
        matcher_pair(matcher, from, to);
        if (!matching_has(matcher->matching, from, MATCH_SAME))
            matching_mark(matcher->matching, from, MATCH_DOUBTFUL);
    }
}
