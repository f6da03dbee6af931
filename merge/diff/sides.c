/* Each side is first matched by itself, and leaves closed what it has only retouched. Then each
 * closed pair that the other side comes near is opened and matched, which can leave smaller closed
 * pairs, until the rest stand alone. The merge copies those as the one side wrote them. */
#include "merge/diff/sides.h"

#include "merge/diff/inferred.h"
#include "merge/diff/tuning.h"
#include "model/tree/scan.h"

typedef struct {
    Matching *matching;
    Tree *base, *own;
    const Lineage *lineage;
    Keys *keys;
    MatchDepth depth;
    Nodes due; /* to be opened */
    bool ok;
} SideJob;

static void match_first(void *context)
{
    SideJob *job = context;
    matching_init(job->matching, job->base, job->own);
    job->matching->may_close = job->depth == DEPTH_WHERE_SIDES_MEET;
    job->ok = diff_find_pairs(job->matching, job->lineage, job->keys);
}

static void match_due(void *context)
{
    SideJob *job = context;
    if (!job->due.count)
        return;
    EACH (node, &job->due)
        matching_reopen(job->matching, *node);
    job->ok = inferred_match(job->matching, job->keys);
}

static void doubt(void *context)
{
    SideJob *job = context;
    job->ok = diff_doubt_pairs(job->matching);
}

static void finish(void *context)
{
    SideJob *job = context;
    job->ok = diff_finish_pairs(job->matching);
}

static bool run_both(SideJob jobs[SIDE_COUNT], void (*run)(void *context))
{
    ParallelJob remote;
    parallel_start(&remote, run, &jobs[SIDE_REMOTE], jobs->base->sharing != NULL);
    run(&jobs[SIDE_LOCAL]);
    parallel_finish(&remote);
    return jobs[SIDE_LOCAL].ok && jobs[SIDE_REMOTE].ok;
}

/* What is known of the list that closed pairs stand in. */
typedef struct {
    const List *list;
    bool is_in_place;  /* both sides surely have it where the base has it */
    bool is_untouched; /* by the other side */
    bool is_roomy;     /* a change to one item is no concern of another */
    bool keeps_items;  /* the other side has neither added, removed nor moved any */
} Setting;

/* Small records and the runs of a paragraph are judged as one (review.c, phrases.c). */
static bool is_roomy(const List *list)
{
    const Node *node = list->owner;
    for (size_t i = 0; node && i < CLOSED_LEVELS_FROM_TEXT; i++, node = node_parent(node))
        if (node_list(node, LIST_CONTENT)->has_words ||
            slice_among(scan_local_name(node_name(node)), "p para simpara"))
            return false;
    return span_size(list->span) >= CLOSED_LEAST_LIST_SIZE;
}

static Setting setting_of(const List *list, const Matching *own, const Matching *rival)
{
    Setting setting = {.list = list, .is_in_place = true};
    for (const Node *node = list->owner; node && setting.is_in_place; node = node_parent(node)) {
        /* Inside what the other side left alone, it has no partners. */
        setting.is_untouched |= matching_has(rival, node, MATCH_SAME);
        const bool is_inside = !matching_partner(rival, node) && !matching_is_free(rival, node);
        setting.is_in_place = matching_has(own, node, MATCH_STABLE) &&
                              (is_inside || matching_has(rival, node, MATCH_STABLE)) &&
                              !matching_has(rival, node, MATCH_DOUBTFUL | MATCH_CLOSED) &&
                              (!matching_has(own, node, MATCH_DOUBTFUL) || is_inside ||
                               matching_has(rival, node, MATCH_SAME));
    }
    if (!setting.is_in_place || setting.is_untouched)
        return setting;
    setting.is_roomy = is_roomy(list);
    setting.keeps_items =
        node_list(matching_partner(rival, list->owner), LIST_CONTENT)->count == list->count;
    EACH (item, list)
        setting.keeps_items = setting.keeps_items && matching_has(rival, item, MATCH_STABLE);
    return setting;
}

static Slice gap_before(const Node *node)
{
    return slice_span(node->list->tree->text, list_gap(node->list, node_index(node)));
}

/* Whether the other side has the same neighbours around the node. */
static bool keeps_neighbours(const Node *node, const Matching *rival)
{
    const Node *theirs = matching_partner(rival, node);
    const size_t after = node->list->count - 1 - node_index(node);
    return (node_index(node) ? matching_partner(rival, node - 1) == theirs - 1
                             : !node_index(theirs)) &&
           (after ? matching_partner(rival, node + 1) == theirs + 1
                  : theirs == &ARRAY_LAST(theirs->list));
}

static bool stands_alone(const Node *node, const Setting *setting, const Matching *own,
                         const Matching *rival)
{
    if (!setting->is_in_place || !matching_has(own, node, MATCH_STABLE))
        return false;
    /* New indentation would reach into it, and new siblings may need its new name. */
    return setting->is_untouched ||
           (setting->is_roomy && matching_has(rival, node, MATCH_SAME) &&
            matching_has(rival, node, MATCH_STABLE) && !matching_has(rival, node, MATCH_DOUBTFUL) &&
            slice_equal(gap_before(node), gap_before(matching_partner(rival, node))) &&
            (!matching_has(own, node, MATCH_DOUBTFUL) || keeps_neighbours(node, rival)) &&
            (setting->keeps_items ||
             slice_equal(node_name(node), node_name(matching_partner(own, node)))));
}

static bool list_due(SideJob *job, const Matching *rival)
{
    Setting setting = {0};
    job->due.count = 0;
    EACH (node, &job->matching->closed) {
        if (!matching_has(job->matching, *node, MATCH_CLOSED))
            continue;
        if (setting.list != (*node)->list)
            setting = setting_of((*node)->list, job->matching, rival);
        if (!stands_alone(*node, &setting, job->matching, rival) && !ARRAY_PUSH(&job->due, *node))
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
    Keys remote_keys = {0}; /* which are worked out on demand */
    SideJob jobs[SIDE_COUNT];
    EACH_SIDE (side)
        jobs[side] =
            (SideJob){&matchings[side], base, &trees[side], lineages[side], keys, depth, {0}, true};
    if (is_large) {
        base->sharing = &sharing;
        keys_init(jobs[SIDE_REMOTE].keys = &remote_keys, base);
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
