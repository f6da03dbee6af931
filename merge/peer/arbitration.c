/* Every site that makes the same merge must decide alike, so a choice depends only on the kinds of
 * the changes and on which side is remote. The shortcut: the meaning of a change plays no part. To
 * make up for that, each side that was overruled is reported with the file as it would have
 * had it. */
#include "merge/peer/arbitration.h"

#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "merge/three_way/set_aside.h"

static bool does_only(const Conflict *conflict, Side side, ChangeKind kind)
{
    bool does = false;
    EACH (change, &conflict->changes) {
        if ((*change)->side != side || (*change)->is_layout)
            continue;
        for (const Change *part = *change; part; part = part->next_part)
            if (part->kind != kind)
                return false;
        does = true;
    }
    return does;
}

static Choice choice_for(const Merge *merge, const Conflict *conflict)
{
    bool only_meet = does_only(conflict, SIDE_LOCAL, CHANGE_INSERT) &&
                     does_only(conflict, SIDE_REMOTE, CHANGE_INSERT);
    EACH (index, &conflict->clashes) {
        const Reason reason = merge->clashes.items[*index].reason;
        only_meet &= reason == REASON_SAME_GAP || reason == REASON_SAME_PHRASE ||
                     reason == REASON_SAME_WORDS;
    }
    if (only_meet)
        return CHOICE_COMBINE;
    return does_only(conflict, SIDE_LOCAL, CHANGE_DELETE) &&
                   !does_only(conflict, SIDE_REMOTE, CHANGE_DELETE)
               ? CHOICE_LOCAL
               : CHOICE_REMOTE;
}

bool arbitration_decide(Merge *merge, Error *error)
{
    /* These choices may uncover more conflicts, which the policy then decides. */
    merge->policy = POLICY_REMOTE;
    EACH (conflict, &merge->conflicts) {
        if (conflict->choice != CHOICE_NONE)
            continue;
        conflict->choice = choice_for(merge, conflict);
        merge_unsettle(merge);
    }
    return settle_result(merge, SIDE_LOCAL, error);
}

typedef struct {
    Merge *merge;
    Slice result;
    bool (*visit)(void *context, const Overruled *overruled, Error *error);
    void *context;
    Table visited; /* conflicts, from 1 */
} Visit;

/* `conflict` counts from 1; with 0 the changes only went along with others. */
static bool visit_overruled(Visit *visit, size_t conflict, Overruled overruled, Error *error)
{
    Report report = {0};
    bool ok = !conflict || merge_report_conflict(visit->merge, conflict - 1, &report, error);
    if (conflict)
        overruled.node = buffer_slice(&report.path);
    overruled.reason =
        conflict ? buffer_slice(&report.text) : slice_of("it needs a change that was set aside");
    ok = ok && allocated(table_set(&visit->visited, conflict, 1), error) &&
         visit->visit(visit->context, &overruled, error);
    report_free(&report);
    return ok;
}

static bool visit_set_aside(void *context, const SetAside *set_aside, Error *error)
{
    Visit *visit = context;
    Offsets needed = {0};
    Buffer with_needed = {0};
    const bool stands_alone = !slice_equal(set_aside->file, visit->result);
    const bool ok =
        (stands_alone || (merge_add_restored(visit->merge, set_aside->number, &needed, error) &&
                          merge_write_restored(visit->merge, &needed, &with_needed, error))) &&
        visit_overruled(
            visit, set_aside->conflict,
            (Overruled){.side = set_aside->report.side,
                        .node = buffer_slice(&set_aside->report.path),
                        .description = buffer_slice(&set_aside->report.text),
                        .file = stands_alone ? set_aside->file : buffer_slice(&with_needed)},
            error);
    ARRAY_FREE(&needed);
    buffer_free(&with_needed);
    return ok;
}

/* Where both sides' words stay, or only white space was at stake, nothing counts as cancelled. */
static bool visit_version(Visit *visit, size_t conflict, Side side, Error *error)
{
    Merge *merge = visit->merge;
    Buffer text = {0};
    Report change = {0};
    Slice file = {0};
    bool ok = true;
    EACH (compound, &merge->conflicts.items[conflict].changes)
        if (ok && !change.text.size && (*compound)->side == side)
            ok = report_change(merge, *compound, &change, error);
    ok =
        ok && merge_preview(merge, conflict, (Version)side, &text, error) &&
        encodings_spell_result(merge, buffer_slice(&text), &file, error) &&
        (slice_equal(file, visit->result) ||
         visit_overruled(visit, conflict + 1,
                         (Overruled){.side = side,
                                     .is_combined = merge_choice(merge, conflict) == CHOICE_COMBINE,
                                     .description = buffer_slice(&change.text),
                                     .file = file},
                         error));
    report_free(&change);
    buffer_free(&text);
    return ok;
}

bool arbitration_each_overruled(Merge *merge, Slice result,
                                bool (*visit)(void *context, const Overruled *overruled,
                                              Error *error),
                                void *context, Error *error)
{
    Visit walk = {merge, result, visit, context, {0}};
    bool ok = merge_each_set_aside(merge, SET_ASIDE_WITH_FILES, visit_set_aside, &walk, error);
    for (size_t conflict = 0; ok && conflict < merge->conflicts.count; conflict++) {
        const bool is_visited = table_get(&walk.visited, conflict + 1);
        EACH_SIDE (side)
            ok = ok && (is_visited || visit_version(&walk, conflict, side, error));
    }
    table_free(&walk.visited);
    return ok;
}
