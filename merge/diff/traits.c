/* A word that just one sibling has in each version is a vote for that pair. Words that records
 * share, which make them all look alike, have no say, and nor has order. A node takes the partner
 * that clearly wins its votes, if it wins that partner's too. In a rewritten document words tell
 * nothing, and landmarks vote instead: attributes and runs of text, unsplit.
 *
 * The shortcut is that only the words of a node's sketch vote, so in large nodes a word may seem
 * unique because a sibling's sample lacks it. */
#include "merge/diff/traits.h"

#include "merge/diff/likeness.h"
#include "merge/diff/similar.h"
#include "merge/diff/tuning.h"
#include "merge/diff/unique.h"

typedef struct {
    Node *node;
    Sketch traits;
    size_t choice; /* among the other version's voters, or NO_OFFSET */
    size_t votes;
} Voter;

typedef struct {
    ARRAY(Voter) voters;
    Table holders; /* for each trait its voter, as in unique.h */
} Electorate;

static bool enrol(const Matcher *matcher, const Nodes *nodes, Electorate *electorate)
{
    EACH (node, nodes) {
        if (node_is_leaf(*node))
            continue;
        if (!ARRAY_PUSH(&electorate->voters, (Voter){.node = *node, .choice = NO_OFFSET}))
            return false;
        Sketch *traits = &ARRAY_LAST(&electorate->voters).traits;
        (matcher->matching->is_rewrite ? sketch_of_landmarks : sketch_of_traits)(*node, traits);
        for (size_t i = 0; i < traits->count; i++)
            if (!unique_note(&electorate->holders, traits->hashes[i], electorate->voters.count))
                return false;
    }
    return true;
}

static void vote(Voter *voter, const Electorate *own, const Electorate *others)
{
    size_t ballots[SKETCH_SIZE], count = 0, runner_up = 0;
    for (size_t i = 0; i < voter->traits.count; i++) {
        const size_t holder = unique_find(&others->holders, voter->traits.hashes[i]);
        if (holder && unique_find(&own->holders, voter->traits.hashes[i]))
            ballots[count++] = holder - 1;
    }
    array_sort(ballots, count, sizeof *ballots, compare_offsets);
    for (size_t start = 0, end = 0; start < count; start = end) {
        while (end < count && ballots[end] == ballots[start])
            end++;
        runner_up = max_size(runner_up, min_size(end - start, voter->votes));
        if (end - start > voter->votes) {
            voter->choice = ballots[start];
            voter->votes = end - start;
        }
    }
    if (voter->votes <= TRAITS_WINNING_FACTOR * runner_up)
        voter->choice = NO_OFFSET;
}

static void pair_elected(Matcher *matcher, const List *siblings, const Voter *base,
                         const Voter *other)
{
    if (!likeness_are_namesakes(base->node, other->node))
        return;
    const NodeKey old_key = key_of(matcher->keys, siblings, base->node),
                  new_key = key_of(matcher->keys, siblings, other->node);
    const bool is_rekeyed = old_key.hash != new_key.hash,
               is_serial = old_key.is_serial && new_key.is_serial;
    if (matcher->matching->is_rewrite) {
        if (!is_rekeyed || !old_key.is_strong)
            matcher_pair(matcher, base->node, other->node);
        if (base->votes == 1)
            matching_mark(matcher->matching, base->node, MATCH_DOUBTFUL);
        return;
    }
    const float likeness = sketch_likeness(&base->traits, &other->traits);
    const bool keys_forbid = is_rekeyed && old_key.is_strong && new_key.is_strong && !is_serial;
    const bool may_be_chance =
        base->votes == 1 && !is_serial && base->traits.weight < TRAITS_LIGHTEST_BY_ONE_VOTE;
    if (keys_forbid || may_be_chance ||
        likeness < (is_serial ? LIKENESS_CLEAR : LIKENESS_ANYWHERE) ||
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
    /* One against one is no choice. */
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
