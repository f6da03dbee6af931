#include "merge/three_way/choose.h"

#include "merge/reconcile/settle.h"
#include "merge/three_way/merge.h"

#include <assert.h>

size_t merge_conflict_count(const Merge *merge)
{
    return merge->conflicts.count;
}

Choice merge_choice(const Merge *merge, size_t conflict)
{
    return merge->conflicts.items[conflict].choice;
}

Choice merge_outcome(Merge *merge, size_t conflict)
{
    bool keeps[SIDE_COUNT] = {false, false};
    if (merge_choice(merge, conflict) != CHOICE_COMBINE || !settle_quietly(merge))
        return merge_choice(merge, conflict);
    EACH (change, &merge->conflicts.items[conflict].changes)
        keeps[(*change)->side] |= !(*change)->is_layout && compound_is_kept(*change);
    if (keeps[SIDE_LOCAL] == keeps[SIDE_REMOTE])
        return CHOICE_COMBINE;
    return keeps[SIDE_LOCAL] ? CHOICE_LOCAL : CHOICE_REMOTE;
}

const char *choice_name(Choice choice)
{
    static const char *const names[] = {"undecided", "local", "remote",
                                        "combined",  "both",  "by operation"};
    return names[choice];
}

const char *merge_cause(const Merge *merge, size_t conflict)
{
    return conflict < merge->conflicts.count && merge->conflicts.items[conflict].is_by_policy
               ? "policy"
               : "choice";
}

bool merge_is_revised(const Merge *merge, size_t conflict)
{
    return merge->conflicts.items[conflict].revised.data != NULL;
}

static bool is_part_of(const Conflict *conflict, const Change *compound)
{
    EACH (change, &conflict->changes)
        if (*change == compound)
            return true;
    return false;
}

static bool keeps_both_sides(Choice choice)
{
    return choice == CHOICE_COMBINE || choice == CHOICE_BOTH;
}

static bool can_keep_both_sides(const Merge *merge, const Conflict *conflict, Choice choice,
                                Error *error)
{
    const Node *doubled = choice == CHOICE_BOTH ? conflict_node_to_double(merge, conflict) : NULL;
    if (merge->format == FORMAT_BINARY)
        return REFUSE(error, "only one of the two can be kept; choose 1 or 2");
    const size_t root_depth = merge->format == FORMAT_XML ? 1 : 0;
    if (doubled && doubled->depth <= root_depth)
        return REFUSE(error,
                      "a document cannot have two roots; combine or edit the result instead");
    EACH (index, &conflict->clashes) {
        const Clash *clash = &merge->clashes.items[*index];
        if (clash_is_exclusive(clash) && !(doubled && node_within(clash->node, doubled)))
            return REFUSE(error,
                          "these changes exclude each other; choose one, or edit the result");
    }
    return true;
}

/* Settles with the conflict's new choice. If keeping its two sides is what breaks the document,
 * takes back the conflicts which that uncovered and refuses. */
static bool try_choice(Merge *merge, size_t index, Error *error)
{
    const size_t conflicts = merge->conflicts.count, clashes = merge->clashes.count;
    merge_unsettle(merge);
    if (!settle_result(merge, SIDE_LOCAL, error))
        return false;
    const Conflict *conflict = &merge->conflicts.items[index];
    bool ok = true;
    for (size_t i = conflicts; ok && i < merge->conflicts.count; i++) {
        const Conflict *found = &merge->conflicts.items[i];
        assert(found->fault && found->changes.count == SIDE_COUNT);
        if (is_part_of(conflict, found->changes.items[0]) &&
            is_part_of(conflict, found->changes.items[1]))
            ok = REFUSE(error, "together they would break the document: %s", found->fault);
    }
    while (!ok && merge->conflicts.count > conflicts)
        conflict_free(&merge->conflicts.items[--merge->conflicts.count]);
    if (!ok) {
        merge->clashes.count = clashes;
        merge_unsettle(merge);
    }
    return ok;
}

/* A doubled node is written whatever is cancelled, so bisection could not blame it. */
static bool doubling_is_sound(Merge *merge, Error *error)
{
    Output output = {0};
    Error fault = {0};
    conflicts_apply_choices(merge, SIDE_LOCAL);
    merge_unsettle(merge);
    if (settle_by_patch(merge, &merge->outputs[SIDE_LOCAL]))
        return true;
    const bool emitted = emit_result(merge, &output);
    if (emitted)
        settle_test_output(merge, &output, TEST_FORM_AND_VALIDITY, &fault);
    emit_output_free(&output);
    if (!emitted || fault.kind == ERROR_MEMORY)
        return out_of_memory(error);
    return !fault.kind ||
           REFUSE(error, "both together would break the document: %s", fault.message);
}

bool merge_choose(Merge *merge, size_t conflict, Choice choice, Error *error)
{
    Conflict *chosen = &merge->conflicts.items[conflict];
    const Choice earlier = chosen->choice;
    if (keeps_both_sides(choice) && !can_keep_both_sides(merge, chosen, choice, error))
        return false;
    chosen->choice = choice;
    const bool ok = (choice != CHOICE_BOTH || doubling_is_sound(merge, error)) &&
                    try_choice(merge, conflict, error);
    chosen = &merge->conflicts.items[conflict];
    if (!ok) {
        chosen->choice = earlier;
        return false;
    }
    chosen->is_by_policy = false;
    buffer_free(&chosen->unrevised);
    buffer_free(&chosen->revised);
    return true;
}

bool merge_choose_rest(Merge *merge, Choice choice, size_t *count, Error *error)
{
    assert(choice != CHOICE_OPERATIONS);
    Offsets chosen = {0};
    if (!ARRAY_RESERVE(&chosen, merge->conflicts.count))
        return out_of_memory(error);
    for (size_t i = 0; i < merge->conflicts.count; i++) {
        Conflict *conflict = &merge->conflicts.items[i];
        if (conflict->choice ||
            (keeps_both_sides(choice) && !can_keep_both_sides(merge, conflict, choice, error)))
            continue;
        conflict->choice = choice;
        chosen.items[chosen.count++] = i;
    }
    merge_unsettle(merge);
    const bool ok = (choice != CHOICE_BOTH || doubling_is_sound(merge, error)) &&
                    settle_result(merge, SIDE_LOCAL, error);
    EACH (index, &chosen)
        merge->conflicts.items[*index].choice = ok ? choice : CHOICE_NONE;
    *count = ok ? chosen.count : 0;
    ARRAY_FREE(&chosen);
    return ok;
}

Change *choose_operation_at(const Conflict *conflict, size_t operation)
{
    EACH (change, &conflict->changes)
        if (choose_is_operation(*change) && operation-- == 0)
            return *change;
    return NULL;
}

bool merge_toggle(Merge *merge, size_t conflict, size_t operation, Error *error)
{
    if (!settle_result(merge, SIDE_LOCAL, error))
        return false;
    const Conflict *chosen = &merge->conflicts.items[conflict];
    Change *toggled = choose_operation_at(chosen, operation);
    const bool keeps = !change_is_live(toggled);
    EACH (change, &chosen->changes)
        if (chosen->choice != CHOICE_OPERATIONS)
            (*change)->is_dropped = (*change)->is_cancelled;
    const bool was_dropped = toggled->is_dropped;
    toggled->is_dropped = !keeps;
    /* Keeping it brings back what it needs, and drops what it excludes. */
    for (const Change *part = toggled; keeps && part; part = part->next_part)
        if (part->needs)
            part->needs->compound->is_dropped = false;
    EACH (index, &chosen->clashes) {
        const Clash *clash = &merge->clashes.items[*index];
        if (keeps && clash_is_exclusive(clash) && (clash->a == toggled || clash->b == toggled))
            (clash->a == toggled ? clash->b : clash->a)->is_dropped = true;
    }
    if (merge_choose(merge, conflict, CHOICE_OPERATIONS, error))
        return true;
    toggled->is_dropped = was_dropped;
    return false;
}

bool merge_revise(Merge *merge, size_t conflict, Slice edited, Error *error)
{
    Slice shown;
    Buffer before = {0}, after = {0};
    if (!merge_choice(merge, conflict) && !merge_choose(merge, conflict, CHOICE_LOCAL, error))
        return false;
    Conflict *revised = &merge->conflicts.items[conflict];
    /* A second edit includes the first, so it is measured from the text without that. */
    buffer_free(&revised->revised);
    const bool ok = buffer_assign(&after, edited, error) && buffer_reserve(&after, 0) &&
                    merge_text(merge, SIDE_LOCAL, &shown, error) &&
                    buffer_assign(&before, shown, error);
    if (ok) {
        revised = &merge->conflicts.items[conflict];
        buffer_move(&revised->unrevised, &before);
        buffer_move(&revised->revised, &after);
    }
    buffer_free(&before);
    buffer_free(&after);
    return ok;
}
