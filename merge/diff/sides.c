/* Each side is first matched by itself, and leaves closed what it has only retouched. Then each
 * closed pair that the other side comes near is opened and matched, which can leave smaller closed
 * pairs, until the rest stand alone. The merge copies those as the one side wrote them. */
#include "merge/diff/sides.h"

#include "merge/diff/inferred.h"
#include "merge/diff/tuning.h"
#include "model/tree/scan.h"

#include <assert.h>

typedef struct {
    Matching *matching;
    Tree *base, *own;
    const Lineage *lineage;
    Keys *keys;
    MatchDepth depth;
    Nodes due; /* closed pairs to be opened */
    bool failed;
} SideJob;

static void match_first(void *context)
{
    SideJob *job = context;
    matching_init(job->matching, job->base, job->own);
    job->matching->may_close = job->depth == DEPTH_WHERE_SIDES_MEET;
    job->failed = !diff_find_pairs(job->matching, job->lineage, job->keys);
}

static void match_due(void *context)
{
    SideJob *job = context;
    if (!job->due.count)
        return;
    EACH (node, &job->due)
        matching_reopen(job->matching, *node);
    job->failed = !inferred_match(job->matching, job->keys);
}

static void doubt(void *context)
{
    SideJob *job = context;
    job->failed = !diff_doubt_pairs(job->matching);
}

static void finish(void *context)
{
    SideJob *job = context;
    job->failed = !diff_finish_pairs(job->matching);
}

static bool run_both(SideJob jobs[SIDE_COUNT], void (*run)(void *context))
{
    ParallelJob remote;
    parallel_start(&remote, run, &jobs[SIDE_REMOTE], jobs->base->sharing != NULL);
    run(&jobs[SIDE_LOCAL]);
    parallel_finish(&remote);
    return !jobs[SIDE_LOCAL].failed && !jobs[SIDE_REMOTE].failed;
}

/* What is known of the list that closed pairs stand in. */
typedef struct {
    const List *list;
    bool is_in_place;           /* both sides surely have it where the base has it */
    bool is_untouched;          /* by the other side */
    bool has_independent_items; /* a change to one item is no concern of another */
    bool keeps_items;           /* the other side has neither added, removed nor moved any */
} ListState;

/* The merge judges a small record or a paragraph as one (remarks.c and phrases.c in reconcile/). */
static bool has_independent_items(const List *list)
{
    const Node *node = list->owner;
    for (size_t i = 0; node && i < CLOSED_LEVELS_FROM_TEXT; i++, node = node_parent(node))
        if (node_list(node, LIST_CONTENT)->has_words ||
            slice_among(scan_local_name(node_name(node)), "p para simpara"))
            return false;
    return span_size(list->span) >= CLOSED_LEAST_LIST_SIZE;
}

static ListState state_of(const List *list, const Matching *own, const Matching *opposite)
{
    assert(list->owner); /* the root is never closed */
    ListState state = {.list = list, .is_in_place = true};
    for (const Node *node = list->owner; node && state.is_in_place; node = node_parent(node)) {
        /* Inside what the other side left alone, it has no partners. */
        state.is_untouched |= matching_has(opposite, node, MATCH_SAME);
        const bool is_inside =
            !matching_partner(opposite, node) && !matching_is_free(opposite, node);
        const bool is_stable = matching_has(own, node, MATCH_STABLE) &&
                               (is_inside || matching_has(opposite, node, MATCH_STABLE));
        /* A doubt of this side's matters only if the other has changed something there. */
        const bool is_in_doubt = matching_has(opposite, node, MATCH_DOUBTFUL | MATCH_CLOSED) ||
                                 (matching_has(own, node, MATCH_DOUBTFUL) && !is_inside &&
                                  !matching_has(opposite, node, MATCH_SAME));
        state.is_in_place = is_stable && !is_in_doubt;
    }
    if (!state.is_in_place || state.is_untouched)
        return state;
    state.has_independent_items = has_independent_items(list);
    state.keeps_items =
        node_list(matching_partner(opposite, list->owner), LIST_CONTENT)->count == list->count;
    EACH (item, list)
        state.keeps_items = state.keeps_items && matching_has(opposite, item, MATCH_STABLE);
    return state;
}

/* Whether the other side has the same neighbours around the node. */
static bool keeps_neighbours(const Node *node, const Matching *opposite)
{
    const Node *theirs = matching_partner(opposite, node);
    const bool is_first = !node_index(node), is_last = node == &ARRAY_LAST(node->list);
    const bool keeps_previous =
        is_first ? !node_index(theirs) : matching_partner(opposite, node - 1) == theirs - 1;
    const bool keeps_next = is_last ? theirs == &ARRAY_LAST(theirs->list)
                                    : matching_partner(opposite, node + 1) == theirs + 1;
    return keeps_previous && keeps_next;
}

/* Whether a closed pair can stay closed. */
static bool stands_alone(const Node *node, const ListState *state, const Matching *own,
                         const Matching *opposite)
{
    if (!state->is_in_place || !matching_has(own, node, MATCH_STABLE))
        return false;
    if (state->is_untouched)
        return true;
    const bool is_left_alone = matching_has(opposite, node, MATCH_SAME) &&
                               matching_has(opposite, node, MATCH_STABLE) &&
                               !matching_has(opposite, node, MATCH_DOUBTFUL);
    if (!state->has_independent_items || !is_left_alone)
        return false;
    /* New indentation would reach into it. */
    if (!slice_equal(node_gap_before(node), node_gap_before(matching_partner(opposite, node))))
        return false;
    if (matching_has(own, node, MATCH_DOUBTFUL) && !keeps_neighbours(node, opposite))
        return false;
    /* New siblings may need its new name. */
    return state->keeps_items ||
           slice_equal(node_name(node), node_name(matching_partner(own, node)));
}

/* Lists the closed pairs that must be opened. False if memory runs out. */
static bool list_due(SideJob *job, const Matching *opposite)
{
    ListState state = {0};
    job->due.count = 0;
    EACH (node, &job->matching->closed) {
        if (!matching_has(job->matching, *node, MATCH_CLOSED))
            continue;
        if (state.list != (*node)->list)
            state = state_of((*node)->list, job->matching, opposite);
        if (!stands_alone(*node, &state, job->matching, opposite) && !ARRAY_PUSH(&job->due, *node))
            return false;
    }
    return true;
}

bool sides_match(Matching matchings[SIDE_COUNT], Tree trees[SIDE_COUNT + 1],
                 const Lineage *const lineages[SIDE_COUNT], Keys *keys, MatchDepth depth)
{
    Tree *base = &trees[SIDE_COUNT];
    pthread_mutex_t sharing = PTHREAD_MUTEX_INITIALIZER;
    const bool is_large = matching_is_large(&(Matching){.base = base});
    Keys remote_keys = {0}; /* keys are worked out on demand, so two threads cannot share them */
    SideJob jobs[SIDE_COUNT];
    EACH_SIDE (side)
        jobs[side] = (SideJob){
            &matchings[side], base, &trees[side], lineages[side], keys, depth, {0}, false};
    if (is_large) {
        base->sharing = &sharing;
        keys_init(&remote_keys, base);
        jobs[SIDE_REMOTE].keys = &remote_keys;
    }
    bool ok = run_both(jobs, match_first);
    /* A doubt can open more, and what is opened can be in doubt. */
    for (bool is_doubted = false; ok;) {
        EACH_SIDE (side)
            ok = ok && list_due(&jobs[side], &matchings[other_side(side)]);
        const bool has_due = jobs[SIDE_LOCAL].due.count || jobs[SIDE_REMOTE].due.count;
        if (!has_due && is_doubted)
            break;
        ok = ok && run_both(jobs, has_due ? match_due : doubt);
        is_doubted = !has_due;
    }
    ok = ok && run_both(jobs, finish);
    base->sharing = NULL;
    keys_free(&remote_keys);
    EACH_SIDE (side)
        ARRAY_FREE(&jobs[side].due);
    return ok;
}
