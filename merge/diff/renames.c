/* A wrong pair would send edits to the wrong file, so a pair must be each file's best by a
 * margin. Equal files are paired first, and then the rest by likeness.
 *
 * Likeness is the Dice coefficient of the two files' shingles, here pairs of neighbouring words.
 * As in Broder's MinHash, it is estimated from the shingles with the lowest hashes, which are a
 * fair sample and the same one in every file. Only the start of a large file is read. */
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
        /* A tag is left out only up to its first quote, so attribute values are sampled. */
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

bool renames_add_sketch(FileSketches *sketches, Slice name, Slice content, size_t subject)
{
    Hashes all = {0};
    /* Empty files are equal only under one name. */
    const FileSketch sketch = {.name = slice_hash(name),
                               .content = slice_hash(content.size ? content : name),
                               .subject = subject,
                               .partner = NO_OFFSET};
    const Slice start = slice_cut(content, 0, min_size(content.size, RENAMES_SAMPLED_BYTES));
    bool ok = sample_words(start, &all) && ARRAY_PUSH(sketches, sketch);
    /* A copy, since `all` has room for every word. */
    EACH (word, &all)
        ok = ok && ARRAY_PUSH(&ARRAY_LAST(sketches).words, *word);
    ARRAY_FREE(&all);
    return ok;
}

void renames_free_sketches(FileSketches *sketches)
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
    return shared ? 2 * shared * 100 / (is_cut ? i + j : a->count + b->count) : 0;
}

static size_t score(const FileSketch *a, const FileSketch *b, bool by_likeness)
{
    const size_t alike = a->content == b->content
                             ? RENAMES_EQUAL_SCORE
                             : (by_likeness ? percent_alike(&a->words, &b->words) : 0);
    return alike + (alike && a->name == b->name ? RENAMES_NAME_BONUS : 0);
}

/* The unpaired file that is most like `sketch`; NULL unless it is enough alike, and well ahead. */
static FileSketch *clear_best(const FileSketch *sketch, const FileSketches *others,
                              bool by_likeness)
{
    FileSketch *best = NULL;
    size_t first = 0, second = 0;
    EACH (other, others) {
        const size_t own = other->partner == NO_OFFSET ? score(sketch, other, by_likeness) : 0;
        second = max_size(second, min_size(first, own));
        best = own > first ? other : best;
        first = max_size(first, own);
    }
    return first >= RENAMES_LEAST_SCORE && first >= second + RENAMES_MARGIN ? best : NULL;
}

/* Returns how many pairs it made. */
static size_t pair_mutual_bests(FileSketches *gone, FileSketches *come, bool by_likeness)
{
    size_t paired = 0;
    EACH (older, gone) {
        FileSketch *newer =
            older->partner == NO_OFFSET ? clear_best(older, come, by_likeness) : NULL;
        if (!newer || clear_best(newer, gone, by_likeness) != older)
            continue;
        older->partner = newer->subject;
        newer->partner = older->subject;
        paired++;
    }
    return paired;
}

void renames_pair(FileSketches *gone, FileSketches *come)
{
    const size_t equal = pair_mutual_bests(gone, come, false);
    if ((gone->count - equal) * (come->count - equal) <= RENAMES_MOST_COMPARED)
        (void)pair_mutual_bests(gone, come, true);
}
