/* The order of the searches for moves. Blocks come before words, so that a node moves as one and
 * not word by word. Near comes before far, so that what was only wrapped is not taken for moved.
 * After a search that made pairs, their children are matched and the leftovers listed again. */
#include "merge/diff/moves.h"

#include "merge/diff/far_moves.h"
#include "merge/diff/passages.h"
#include "merge/diff/siblings.h"
#include "merge/diff/tuning.h"
#include "merge/diff/wraps.h"

static void seek_passages(Matcher *matcher, const Leftovers *base, const Leftovers *other,
                          PassageUse use)
{
    Nodes before = {0}, after = {0};
    leftovers_gather(matcher, base, use == PASSAGES_PAIR ? MOVES_DEEPEST_SEARCH : 0, GATHER_WORDS,
                     &before);
    if (before.count)
        leftovers_gather(matcher, other,
                         use == PASSAGES_PAIR ? MOVES_DEEPEST_SEARCH : MOVES_SHALLOW_SEARCH,
                         GATHER_WORDS, &after);
    passages_find(matcher, &before, &after, use);
    ARRAY_FREE(&before);
    ARRAY_FREE(&after);
}

static void release_passages(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    seek_passages(matcher, base, other, PASSAGES_RELEASE);
}

static void pair_passages(Matcher *matcher, const Leftovers *base, const Leftovers *other)
{
    seek_passages(matcher, base, other, PASSAGES_PAIR);
}

void moves_match(Matcher *matcher)
{
    static void (*const steps[])(Matcher *, const Leftovers *, const Leftovers *) = {
        wraps_pair_blocks, far_moves_pair, release_passages, wraps_pair_words, pair_passages};
    Leftovers base = {0}, other = {0};
    size_t listed_at = NO_OFFSET;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        if (listed_at != matcher->pairs) {
            siblings_align_pending(matcher);
            if (matcher->failed || !leftovers_list(matcher, &base, &other))
                break;
        }
        listed_at = matcher->pairs;
        steps[i](matcher, &base, &other);
    }
    ARRAY_FREE(&base);
    ARRAY_FREE(&other);
}
