/* Compounds are the vertices of a graph and clashes its edges. Each connected part with an edge is
 * a conflict, found by union-find and numbered in the base's order.
 *
 * A choice is never applied to a text. All choices are turned anew into flags on the changes, so
 * one can be changed without disturbing the others. The shortcut: a chain of clashes is one
 * conflict with one choice, however far its ends lie apart. */
#include "merge/reconcile/conflicts.h"

#include "merge/reconcile/clashes.h"
#include "merge/reconcile/credit.h"
#include "merge/reconcile/cycles.h"
#include "merge/reconcile/state.h"

#include <assert.h>

static void decide_by_policy(Merge *merge, Conflict *conflict)
{
    static const Choice by_policy[POLICY_COUNT] = {[POLICY_LOCAL] = CHOICE_LOCAL,
                                                   [POLICY_REMOTE] = CHOICE_REMOTE,
                                                   [POLICY_COMBINE] = CHOICE_COMBINE};
    const char *prefer = merge->request.options ? merge->request.options->prefer : NULL;
    conflict->choice = by_policy[merge->policy];
    EACH (change, &conflict->changes)
        if (prefer && (*change)->side == SIDE_REMOTE && !(*change)->is_layout &&
            strcmp(credit_of_change(merge, *change).author, prefer) == 0)
            conflict->choice = CHOICE_REMOTE;
    conflict->is_by_policy = conflict->choice != CHOICE_NONE;
}

static size_t find_group(size_t *parents, size_t index)
{
    while (parents[index] != index)
        index = parents[index] = parents[parents[index]];
    return index;
}

/* A mark or a unit explains a conflict better than any one clash inside it. */
static bool names_better(const Clash *clash, const Clash *present)
{
    return clash_is_in_unit(clash) &&
           (!clash_is_in_unit(present) || clash->node->depth < present->node->depth);
}

static bool is_open_clash(const Clash *clash)
{
    return !clash->a->lock && !clash->b->lock;
}

/* `numbers` holds for each group the number of its conflict: NO_OFFSET until it has one, and 0 if
 * it needs none. */
static bool form_conflicts(Merge *merge, size_t *parents, size_t *numbers)
{
    EACH (compound, &merge->histories.compounds) {
        size_t *number = &numbers[find_group(parents, (*compound)->index)];
        if (*number == NO_OFFSET && ARRAY_PUSH(&merge->conflicts, (Conflict){0}))
            *number = merge->conflicts.count;
        if (*number == NO_OFFSET ||
            (*number && !ARRAY_PUSH(&merge->conflicts.items[*number - 1].changes, *compound)))
            return false;
        (*compound)->is_in_conflict = *number > 0;
    }
    for (size_t i = 0; i < merge->clashes.count; i++) {
        Clash *clash = &merge->clashes.items[i];
        if (!is_open_clash(clash))
            continue;
        clash->conflict = numbers[find_group(parents, clash->a->index)];
        Conflict *conflict = &merge->conflicts.items[clash->conflict - 1];
        if (!conflict->clashes.count || names_better(clash, &merge->clashes.items[conflict->clash]))
            conflict->clash = i;
        if (!ARRAY_PUSH(&conflict->clashes, i))
            return false;
    }
    return true;
}

bool conflicts_group_clashes(Merge *merge)
{
    const size_t count = merge->histories.compounds.count;
    if (!merge->clashes.count)
        return true;
    size_t *parents = calloc(count, 2 * sizeof *parents);
    if (!parents)
        return false;
    size_t *numbers = parents + count;
    for (size_t i = 0; i < count; i++)
        parents[i] = i;
    EACH (clash, &merge->clashes)
        if (is_open_clash(clash))
            parents[find_group(parents, clash->a->index)] = find_group(parents, clash->b->index);
    EACH (clash, &merge->clashes)
        if (is_open_clash(clash))
            numbers[find_group(parents, clash->a->index)] = NO_OFFSET;
    const bool ok = form_conflicts(merge, parents, numbers);
    free(parents);
    EACH (conflict, &merge->conflicts) {
        assert(!ok || (conflict->changes.count && conflict->clashes.count));
        decide_by_policy(merge, conflict);
    }
    return ok;
}

static Node *common_ancestor(Node *a, const Node *b)
{
    while (!node_within(b, a))
        a = node_parent(a);
    return a;
}

bool conflicts_add_fault(Merge *merge, Change *local, Change *remote, const Error *fault)
{
    assert(local->side == SIDE_LOCAL && remote->side == SIDE_REMOTE);
    const Clash clash = {local, remote, REASON_FAULT, common_ancestor(local->owner, remote->owner),
                         merge->conflicts.count + 1};
    Conflict conflict = {.clash = merge->clashes.count,
                         .fault = string_copy(slice_of(fault->message))};
    if (conflict.fault && ARRAY_PUSH(&conflict.changes, local) &&
        ARRAY_PUSH(&conflict.changes, remote) && ARRAY_PUSH(&conflict.clashes, conflict.clash) &&
        ARRAY_PUSH(&merge->clashes, clash) && ARRAY_PUSH(&merge->conflicts, conflict)) {
        local->is_in_conflict = remote->is_in_conflict = true;
        decide_by_policy(merge, &ARRAY_LAST(&merge->conflicts));
        return true;
    }
    conflict_free(&conflict);
    return false;
}

bool conflicts_any_open(const Merge *merge)
{
    EACH (conflict, &merge->conflicts)
        if (conflict->choice == CHOICE_NONE)
            return true;
    return false;
}

void conflict_free(Conflict *conflict)
{
    ARRAY_FREE(&conflict->changes);
    ARRAY_FREE(&conflict->clashes);
    free(conflict->fault);
    buffer_free(&conflict->unrevised);
    buffer_free(&conflict->revised);
}

void conflicts_drop_open(Merge *merge)
{
    size_t kept = 0;
    EACH (conflict, &merge->conflicts) {
        const bool is_open = conflict->choice == CHOICE_NONE;
        EACH (index, &conflict->clashes)
            merge->clashes.items[*index].conflict = is_open ? 0 : kept + 1;
        EACH (change, &conflict->changes)
            (*change)->is_redundant = is_open && (*change)->side == SIDE_REMOTE;
        if (is_open)
            conflict_free(conflict);
        else
            merge->conflicts.items[kept++] = *conflict;
    }
    merge->conflicts.count = kept;
    merge_unsettle(merge);
}

Node *conflict_node_to_double(const Merge *merge, const Conflict *conflict)
{
    const Clash *clash = &merge->clashes.items[conflict->clash];
    const bool is_edit = clash->a->kind == CHANGE_EDIT && clash->b->kind == CHANGE_EDIT;
    Node *node = clash->node;
    if (is_edit && !clash_is_in_unit(clash) && node_within(clash->a->owner, node) &&
        node_within(clash->b->owner, node))
        return node->kind == NODE_ATTRIBUTE ? node_parent(node) : node;
    return clash_is_in_unit(clash) ? node : NULL;
}

static void cancel(Change *compound, size_t cause)
{
    if (!compound->is_cancelled)
        compound->cause = cause;
    compound->is_cancelled = true;
}

static void keep_both(const Merge *merge, const Conflict *conflict)
{
    Node *doubled = conflict_node_to_double(merge, conflict);
    if (doubled)
        history_at(&merge->histories, doubled)->is_doubled = true;
    /* In a shared conflict the local version is the base, and stays by not being deleted. */
    EACH (change, &conflict->changes)
        (*change)->skips_deletion = merge->request.regions != NULL;
}

static void apply_choice(const Merge *merge, size_t number, Choice choice)
{
    const Conflict *conflict = &merge->conflicts.items[number - 1];
    EACH (change, &conflict->changes) {
        const Choice losing = (*change)->side == SIDE_LOCAL ? CHOICE_REMOTE : CHOICE_LOCAL;
        if (choice == losing || (choice == CHOICE_OPERATIONS && (*change)->is_dropped))
            cancel(*change, number);
    }
    if (choice == CHOICE_BOTH)
        keep_both(merge, conflict);
}

void conflicts_apply_choices(Merge *merge, Side undecided)
{
    EACH (compound, &merge->histories.compounds) {
        (*compound)->is_cancelled = (*compound)->lock || (*compound)->is_redundant;
        (*compound)->skips_deletion = false;
        (*compound)->cause = 0;
    }
    EACH (conflict, &merge->conflicts) {
        const Node *doubled = conflict_node_to_double(merge, conflict);
        if (doubled)
            history_at(&merge->histories, doubled)->is_doubled = false;
    }
    for (size_t number = 1; number <= merge->conflicts.count; number++) {
        const Choice choice = merge->conflicts.items[number - 1].choice;
        const Choice fallback = undecided == SIDE_LOCAL ? CHOICE_LOCAL : CHOICE_REMOTE;
        apply_choice(merge, number, choice ? choice : fallback);
    }
    /* Where both are still kept and cannot be, one gives way. */
    EACH (clash, &merge->clashes) {
        if (!clash->conflict || !clash_is_exclusive(clash) || clash->a->is_cancelled)
            continue;
        const Conflict *conflict = &merge->conflicts.items[clash->conflict - 1];
        if (conflict->choice != CHOICE_BOTH || !conflict_node_to_double(merge, conflict))
            cancel(clash->b, clash->conflict);
    }
    cycles_break(merge);
}
