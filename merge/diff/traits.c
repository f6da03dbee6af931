/* Pairing siblings that were edited and also sorted or renumbered.
 *
 * A word that just one sibling has in each version is a vote for that pair. Words that records
 * share, which make them all look alike, have no say, and nor has order. A node takes the partner
 * that clearly wins its votes, if it wins that partner's too. In a rewritten document words tell
 * nothing, and whole attributes and runs of text vote instead. */
#include "merge/diff/traits.h"

#include "merge/diff/likeness.h"
#include "merge/diff/similar.h"
#include "merge/diff/tuning.h"

#define REPEATED SIZE_MAX

typedef struct {
    Node *node;
    Sketch traits;
    size_t choice; /* among the other version's voters, or NO_OFFSET */
    size_t votes;
} Voter;

typedef struct {
    ARRAY(Voter) voters;
    Table holders; /* for each trait: its voter's index plus 1, or REPEATED */
} Electorate;

static bool enrol(const Matcher *matcher, const Nodes *nodes, Electorate *electorate)
{
    EACH (node, nodes) {
        if (node_is_leaf(*node))
            continue;
        if (!ARRAY_PUSH(&electorate->voters, (Voter){.node = *node, .choice = NO_OFFSET}))
            return false;
        Sketch *traits = &ARRAY_LAST(&electorate->voters).traits;
        (matcher->matching->is_rewrite ? node_landmarks : node_traits)(*node, traits);
        for (size_t i = 0; i < traits->count; i++) {
            size_t *holder = table_at(&electorate->holders, traits->hashes[i]);
            if (!holder)
                return false;
            *holder = *holder ? REPEATED : electorate->voters.count;
        }
    }
    return true;
}

static void vote(Voter *voter, const Electorate *own, const Electorate *others)
{
    size_t ballots[SKETCH_SIZE], count = 0, second = 0;
    for (size_t i = 0; i < voter->traits.count; i++) {
        const size_t holder = table_get(&others->holders, voter->traits.hashes[i]);
        if (holder && holder != REPEATED &&
            table_get(&own->holders, voter->traits.hashes[i]) != REPEATED)
            ballots[count++] = holder - 1;
    }
    array_sort(ballots, count, sizeof *ballots, compare_offsets);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && ballots[end] == ballots[start])
            end++;
        second = max_size(second, min_size(end - start, voter->votes));
        if (end - start > voter->votes) {
            voter->choice = ballots[start];
            voter->votes = end - start;
        }
    }
    if (voter->votes <= TRAITS_WINNING_FACTOR * second)
        voter->choice = NO_OFFSET;
}

static void pair_elected(Matcher *matcher, const List *siblings, const Voter *base,
                         const Voter *other)
{
    if (base->node->kind != other->node->kind ||
        !slice_equal(node_name(base->node), node_name(other->node)))
        return;
    const NodeKey old = key_of(matcher->keys, siblings, base->node),
                  new = key_of(matcher->keys, siblings, other->node);
    const bool is_rekeyed = old.hash != new.hash, is_counted = old.counts &&new.counts;
    if (matcher->matching->is_rewrite) {
        if (!is_rekeyed || !old.is_strong)
            matcher_pair(matcher, base->node, other->node);
        if (base->votes == 1)
            matching_mark(matcher->matching, base->node, MATCH_DOUBTFUL);
        return;
    }
    const float likeness = sketch_likeness(&base->traits, &other->traits);
    if ((is_rekeyed && old.is_strong && new.is_strong && !is_counted) ||
        likeness < (is_counted ? LIKENESS_CLEAR : LIKENESS_ANYWHERE) ||
        (base->votes == 1 && !is_counted && base->traits.weight < TRAITS_LIGHTEST_BY_ONE_VOTE) ||
        similar_one_wraps_other(matcher, base->node, other->node, likeness))
        return;
    (is_rekeyed || base->votes == 1 ? matcher_guess : matcher_pair)(matcher, base->node,
                                                                    other->node);
}

static size_t count_containers(const Nodes *nodes)
{
    size_t count = 0;
    EACH (node, nodes)
        count += !node_is_leaf(*node);
    return count;
}

void traits_pair(Matcher *matcher, const List *base_siblings, Nodes *base, Nodes *other)
{
    const size_t n = count_containers(base), m = count_containers(other);
    if (n * m < 2 || n + m > TRAITS_MOST_VOTERS)
        return;
    Electorate sides[2] = {0};
    matcher->failed |= !enrol(matcher, base, &sides[0]) || !enrol(matcher, other, &sides[1]);
    for (size_t i = 0; i < COUNT_OF(sides) && !matcher->failed; i++)
        EACH (voter, &sides[i].voters)
            vote(voter, &sides[i], &sides[!i]);
    EACH (voter, &sides[0].voters) {
        const Voter *chosen =
            voter->choice < sides[1].voters.count ? &sides[1].voters.items[voter->choice] : NULL;
        if (chosen && chosen->choice == (size_t)(voter - sides[0].voters.items))
            pair_elected(matcher, base_siblings, voter, chosen);
    }
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        ARRAY_FREE(&sides[i].voters);
        table_free(&sides[i].holders);
    }
    matcher_drop_paired(matcher, base);
    matcher_drop_paired(matcher, other);
}
