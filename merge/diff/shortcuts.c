/* Three shortcuts, none of which guesses.
 *
 * Near copies. Two siblings are a sure pair if one is the other with small changes, and no other
 * sibling of either starts or ends with the same words. That takes two hashes and one comparison
 * of bytes, where likeness would hash every word several times.
 *
 * Closed pairs. If nothing has come into a pair or left it, its children need no partners until
 * the other side of a merge turns out to have touched it (sides.c).
 *
 * Rewrites. If hardly any of a sample of the base's phrases is left anywhere, the search for
 * likeness and moves is hopeless. Nodes then pair by their keys, by landmarks (traits.c), or by
 * their place and in doubt. */
#include "merge/diff/shortcuts.h"

#include "merge/diff/near_copies.h"
#include "merge/diff/tuning.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

#define REPEATED SIZE_MAX

/* One version's siblings by their ends: the table has an index from 1, or REPEATED. */
typedef struct {
    ARRAY(TextEnds) ends;
    Table by_end;
} EndIndex;

static bool note_end(Table *table, uint64_t end, size_t number)
{
    size_t *slot = table_at(table, end);
    if (slot)
        *slot = *slot ? REPEATED : number;
    return slot != NULL;
}

static bool index_ends(const Nodes *nodes, EndIndex *index)
{
    if (!ARRAY_RESERVE(&index->ends, nodes->count) ||
        !table_reserve(&index->by_end, 2 * nodes->count))
        return false;
    EACH (node, nodes) {
        const TextEnds ends = (*node)->kind == NODE_ELEMENT
                                  ? near_copy_ends(*node, NEAR_COPY_TELLING_END)
                                  : (TextEnds){0};
        index->ends.items[index->ends.count++] = ends;
        if (!note_end(&index->by_end, ends.first, index->ends.count) ||
            !note_end(&index->by_end, ~ends.last, index->ends.count))
            return false;
    }
    return true;
}

/* The one node that has either of these ends, from 1; otherwise 0. */
static size_t sole_holder(const EndIndex *index, TextEnds ends)
{
    const size_t first = table_get(&index->by_end, ends.first),
                 last = table_get(&index->by_end, ~ends.last);
    const size_t found = max_size(first, last);
    return ends.are_full && found <= index->ends.count && (first == last || !first || !last) ? found
                                                                                             : 0;
}

/* Keys have an element's name in them, so a renamed one must keep all of its attributes. */
static bool keeps_key(Matcher *matcher, const List *siblings, const Node *base, const Node *other)
{
    const Slice names[] = {node_name(base), node_name(other)};
    if (slice_equal(names[0], names[1]))
        return key_of(matcher->keys, siblings, base).hash ==
               key_of(matcher->keys, siblings, other).hash;
    return slice_equal(
        slice_cut(node_text(base), 1 + names[0].size, scan_markup(node_text(base), 0).end),
        slice_cut(node_text(other), 1 + names[1].size, scan_markup(node_text(other), 0).end));
}

void shortcuts_pair_near_copies(Matcher *matcher, const List *base_siblings, Nodes *base,
                                Nodes *other)
{
    if (!matching_is_large(matcher->matching) || base_siblings->is_prose || !base->count ||
        !other->count)
        return;
    EndIndex before = {0}, after = {0};
    matcher->failed |= !index_ends(base, &before) || !index_ends(other, &after);
    for (size_t i = 0; i < before.ends.count && !matcher->failed; i++) {
        const TextEnds ends = before.ends.items[i];
        const size_t found = sole_holder(&before, ends) ? sole_holder(&after, ends) : 0;
        if (!found || !sole_holder(&after, after.ends.items[found - 1]) ||
            sole_holder(&before, after.ends.items[found - 1]) != i + 1)
            continue;
        Node *from = base->items[i], *to = other->items[found - 1];
        if (keeps_key(matcher, base_siblings, from, to) &&
            !shortcuts_pair_closed(matcher, from, to) && near_copy_kind(from, to, COPY_NEAR))
            matcher_pair(matcher, from, to);
    }
    for (EndIndex *index = &before; index; index = index == &before ? &after : NULL) {
        ARRAY_FREE(&index->ends);
        table_free(&index->by_end);
    }
    matcher_drop_paired(matcher, base);
    matcher_drop_paired(matcher, other);
}

/* Whether the element has words of its own, and not only in its children. */
static bool is_paragraph(const Node *node)
{
    const Slice text = node_text(node);
    for (size_t at = scan_markup(text, 0).end; (at = skip_space(text, at)) < text.size;
         at = scan_element(text, at))
        if (text.data[at] != '<')
            return true;
    return false;
}

bool shortcuts_pair_closed(Matcher *matcher, Node *base, Node *other)
{
    Matching *matching = matcher->matching;
    if (!matching->may_close || !matching_is_large(matching) || base->kind != NODE_ELEMENT ||
        base->depth < 2 || base->depth > MAX_DEPTH || base->list->is_prose ||
        span_size(base->span) > CLOSED_LARGEST_SIZE || matching_has(matching, base, MATCH_HOLDS) ||
        matching_has(matching, other, MATCH_HOLDS) ||
        slice_equal(node_text(base), node_text(other)))
        return false;
    /* Doubts are raised by paragraphs that say what others said, so those must all be in sight. */
    const CopyKind kind =
        near_copy_kind(base, other, is_paragraph(base) ? COPY_RETOUCHED : COPY_RELAID);
    if (!kind && !(matching->is_rewrite && near_copy_has_same_markup(base, other)))
        return false;
    matching_pair_closed(matching, base, other);
    matching_mark(matching, base,
                  kind == COPY_RELAID ? MATCH_INFERRED | MATCH_RELAID : MATCH_INFERRED);
    matcher->failed |= matching->failed;
    matcher->pairs++;
    return true;
}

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
        phrase =
            phrase * 3 + reader->words[(reader->count - back) % REWRITE_UNSPACED_PHRASE_LENGTH];
    return phrase;
}

static bool is_rewritten(Matcher *matcher)
{
    enum { ABSENT, SOUGHT, FOUND };
    const Slice base = matcher->matching->base->text, other = matcher->matching->other->text;
    const bool is_xml = matcher->matching->base->format == FORMAT_XML;
    Table phrases = {0};
    for (size_t i = 0; i < REWRITE_SAMPLED_PHRASES; i++) {
        const Slice stretch = slice_cut(base, 0, base.size / REWRITE_SAMPLED_PHRASES * (i + 1));
        PhraseReader reader = {
            stretch,
            is_xml,
            slice_find_byte(stretch, base.size / REWRITE_SAMPLED_PHRASES * i, is_xml ? '<' : '\n'),
            0,
            {0}};
        uint64_t phrase = 0;
        while (reader.count < REWRITE_UNSPACED_PHRASE_LENGTH)
            phrase = next_phrase(&reader);
        matcher->failed |= reader.at < stretch.size && !table_set(&phrases, phrase, SOUGHT);
    }
    const size_t most =
        phrases.count < REWRITE_FEWEST_PHRASES ? 0 : phrases.count / REWRITE_PHRASES_PER_SURVIVOR;
    size_t survivors = 0;
    for (PhraseReader reader = {other, is_xml, 0, 0, {0}};
         reader.at < other.size && survivors < most;) {
        const uint64_t phrase = next_phrase(&reader);
        if (table_get(&phrases, phrase) != SOUGHT)
            continue;
        survivors++;
        matcher->failed |= !table_set(&phrases, phrase, FOUND);
    }
    table_free(&phrases);
    return survivors < most;
}

void shortcuts_note_unexplained(Matcher *matcher, const Nodes *base, const Nodes *other)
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

void shortcuts_pair_in_place(Matcher *matcher, const Nodes *base, const Nodes *other)
{
    if (base->count != other->count)
        return;
    for (size_t i = 0; i < base->count; i++) {
        Node *from = base->items[i], *to = other->items[i];
        if (from->kind != to->kind || node_is_leaf(from) ||
            !slice_equal(node_name(from), node_name(to)))
            continue;
        const NodeKey key = key_of(matcher->keys, from->list, from);
        if (key.is_strong && key.hash != key_of(matcher->keys, from->list, to).hash)
            continue;
        matcher_pair(matcher, from, to);
        if (!matching_has(matcher->matching, from, MATCH_SAME))
            matching_mark(matcher->matching, from, MATCH_DOUBTFUL);
    }
}
