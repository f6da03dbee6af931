/* A wrong pair would send edits to the wrong file, so a pair must be each file's best by a margin.
 * Likeness is the share of pairs of neighbouring words that both have. It is estimated from the
 * pairs with the lowest hashes, which are a fair sample and the same one in every file. */
#include "merge/diff/renames.h"

#include "merge/diff/tuning.h"
#include "model/support/unicode.h"

static int by_value(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

/* Tags are left out: files of one vocabulary all have the same. */
static bool sample_words(Slice text, Hashes *words)
{
    uint64_t last = 0;
    size_t kept = 0;
    bool is_in_tag = false;
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        const Character first = utf8_read(text, at);
        end = at + first.size;
        if (first.code == '<' || first.code == '>' || first.code == '"')
            is_in_tag = first.code == '<';
        if (!unicode_is_word_character(first.code))
            continue;
        while (!unicode_is_unspaced(first.code) && end < text.size &&
               unicode_is_word_character(utf8_read(text, end).code))
            end += utf8_read(text, end).size;
        const uint64_t hash = slice_hash(slice_cut(text, at, end));
        if (!is_in_tag && !ARRAY_PUSH(words, hash_mix(last, hash)))
            return false;
        last = is_in_tag ? last : hash;
    }
    ARRAY_SORT(words, by_value);
    for (size_t i = 0; i < words->count && kept < RENAMES_SAMPLE_SIZE; i++)
        if (!kept || words->items[i] != words->items[kept - 1])
            words->items[kept++] = words->items[i];
    words->count = kept;
    return true;
}

bool sketches_add(Sketches *sketches, Slice name, Slice content, size_t subject)
{
    Hashes all = {0};
    bool ok =
        sample_words(slice_cut(content, 0, min_size(content.size, RENAMES_SAMPLED_BYTES)), &all) &&
        ARRAY_PUSH(sketches, (Sketch){slice_hash(name),
                                      content.size ? slice_hash(content) : slice_hash(name),
                                      {0},
                                      subject,
                                      NO_OFFSET});
    EACH (word, &all)
        ok = ok && ARRAY_PUSH(&ARRAY_LAST(sketches).words, *word);
    ARRAY_FREE(&all);
    return ok;
}

void sketches_free(Sketches *sketches)
{
    EACH (sketch, sketches)
        ARRAY_FREE(&sketch->words);
    ARRAY_FREE(sketches);
}

static size_t percent_alike(const Hashes *a, const Hashes *b)
{
    size_t i = 0, j = 0, shared = 0;
    while (i < a->count && j < b->count) {
        const int order = by_value(&a->items[i], &b->items[j]);
        shared += order == 0;
        i += order <= 0;
        j += order >= 0;
    }
    /* Beyond the end of a full sample nothing is known. */
    const bool is_cut = (i == RENAMES_SAMPLE_SIZE || j == RENAMES_SAMPLE_SIZE);
    return shared ? 200 * shared / (is_cut ? i + j : a->count + b->count) : 0;
}

static size_t score(const Sketch *a, const Sketch *b, bool by_likeness)
{
    const size_t alike = a->content == b->content
                             ? RENAMES_EQUAL_SCORE
                             : (by_likeness ? percent_alike(&a->words, &b->words) : 0);
    return alike + (alike && a->name == b->name ? RENAMES_NAME_BONUS : 0);
}

static Sketch *clear_best(const Sketch *sketch, const Sketches *others, bool by_likeness)
{
    Sketch *best = NULL;
    size_t first = 0, second = 0;
    EACH (other, others) {
        const size_t own = other->partner == NO_OFFSET ? score(sketch, other, by_likeness) : 0;
        second = max_size(second, min_size(first, own));
        best = own > first ? other : best;
        first = max_size(first, own);
    }
    return first >= RENAMES_LEAST_SCORE && first >= second + RENAMES_MARGIN ? best : NULL;
}

void renames_pair(Sketches *gone, Sketches *come)
{
    size_t paired = 0;
    for (size_t pass = 0; pass < 2 && (!pass || (gone->count - paired) * (come->count - paired) <=
                                                    RENAMES_MOST_COMPARED);
         pass++) {
        EACH (older, gone) {
            Sketch *newer = older->partner == NO_OFFSET ? clear_best(older, come, pass) : NULL;
            if (!newer || clear_best(newer, gone, pass) != older)
                continue;
            older->partner = newer->subject;
            newer->partner = older->subject;
            paired++;
        }
    }
}
