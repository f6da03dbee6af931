/* Restoring is no second merge but the first with other choices, so the order in which changes come
 * back cannot matter. */
#include "merge/three_way/set_aside.h"

#include "merge/changes/summary.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/patches.h"
#include "merge/reconcile/settle.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "model/encoding/decode.h"
#include "model/encoding/names.h"

/* A whole that did not make it into the result, and what it is grouped by. */
typedef struct {
    Change *whole;
    size_t group; /* twice its conflict or lock, plus its side; with neither, its side */
} Lost;

typedef ARRAY(Lost) Losses;

static int by_group(const void *a, const void *b)
{
    const Lost *left = a, *right = b;
    const int order = compare_sizes(left->group, right->group);
    return order ? order : compare_sizes(left->whole->index, right->whole->index);
}

static bool list_losses(Merge *merge, Losses *losses, Error *error)
{
    if (!settle_result(merge, SIDE_REMOTE, error))
        return false;
    Table first_under_lock = {0};
    bool ok = true;
    EACH (whole, &merge->histories.wholes) {
        const size_t cause = (*whole)->cause;
        if (!ok || report_fate_of(&merge->histories, *whole) < FATE_CANCELLED ||
            (cause && !merge->conflicts.items[cause - 1].choice))
            continue;
        size_t group = cause;
        if ((*whole)->lock) {
            size_t *first = table_at(&first_under_lock, (uintptr_t)(*whole)->lock);
            if (first && !*first)
                *first = merge->conflicts.count + 1 + (*whole)->index;
            ok = first != NULL;
            group = first ? *first : 0;
        }
        ok = ok && ARRAY_PUSH(losses, (Lost){*whole, 2 * group + (*whole)->side});
    }
    table_free(&first_under_lock);
    ARRAY_SORT(losses, by_group);
    return allocated(ok, error);
}

static bool is_among(size_t number, const Offsets *numbers)
{
    EACH (listed, numbers)
        if (*listed == number)
            return true;
    return false;
}

/* The conflict whose choice of one side cancelled the group, or NULL. */
static Conflict *one_sided_conflict(const Merge *merge, size_t group)
{
    Conflict *conflict = group / 2 && group / 2 <= merge->conflicts.count
                             ? &merge->conflicts.items[group / 2 - 1]
                             : NULL;
    const Choice against = group % 2 == SIDE_LOCAL ? CHOICE_REMOTE : CHOICE_LOCAL;
    return conflict && conflict->choice == against ? conflict : NULL;
}

static bool apply_reversed_choices(Merge *merge, const Offsets *restored)
{
    ARRAY(Conflict *) reversed = {0};
    bool ok = true;
    EACH (group, restored)
        ok = ok && (!one_sided_conflict(merge, *group) ||
                    ARRAY_PUSH(&reversed, one_sided_conflict(merge, *group)));
    EACH (conflict, &reversed)
        (*conflict)->choice = (*conflict)->choice == CHOICE_LOCAL ? CHOICE_REMOTE : CHOICE_LOCAL;
    conflicts_apply_choices(merge, SIDE_REMOTE);
    EACH (conflict, &reversed)
        (*conflict)->choice = (*conflict)->choice == CHOICE_LOCAL ? CHOICE_REMOTE : CHOICE_LOCAL;
    ARRAY_FREE(&reversed);
    return ok;
}

/* Keeps the restored changes, at the cost of those that they clash with. */
static bool keep_restored(Merge *merge, const Losses *losses, const Offsets *restored)
{
    Table groups = {0};
    bool ok = apply_reversed_choices(merge, restored);
    merge_unsettle(merge);
    EACH (group, restored)
        ok = ok && table_set(&groups, *group, 1);
    EACH (lost, losses) {
        if (!table_get(&groups, lost->group))
            continue;
        lost->whole->is_cancelled = false;
        lost->whole->is_wanted = true;
    }
    EACH (clash, &merge->clashes) {
        if (clash->a->is_wanted != clash->b->is_wanted && clash->reason > REASON_SHARED &&
            clash->a->side != clash->b->side)
            (clash->a->is_wanted ? clash->b : clash->a)->is_cancelled = true;
    }
    clashes_break_cycles(merge);
    table_free(&groups);
    return ok;
}

static void forget_wanted(const Losses *losses)
{
    EACH (lost, losses)
        lost->whole->is_wanted = false;
}

static bool emit_restored(Merge *merge, const Losses *losses, const Offsets *restored,
                          Output *output, Error *error)
{
    const bool ok = allocated(keep_restored(merge, losses, restored), error) &&
                    settle_emit_sound(merge, output, error);
    forget_wanted(losses);
    return ok;
}

static bool write_restored(Merge *merge, const Losses *losses, const Offsets *restored,
                           Buffer *file, Error *error)
{
    Output output = {0};
    Slice spelled;
    const bool ok = emit_restored(merge, losses, restored, &output, error) &&
                    settle_encode_result(merge, buffer_slice(&output.text), &spelled, error) &&
                    buffer_assign(file, spelled, error);
    emit_output_free(&output);
    return ok;
}

static bool count_kept(Merge *merge, const Losses *losses, const Offsets *restored, size_t group,
                       size_t *count, Error *error)
{
    Output output = {0};
    const bool ok = emit_restored(merge, losses, restored, &output, error);
    *count = 0;
    EACH (lost, losses)
        *count += lost->group == group && conflict_keeps_change(lost->whole);
    emit_output_free(&output);
    return ok;
}

/* If the group cannot stand alone, starts from all of its side and drops what it does not need. */
static bool add_restored(Merge *merge, const Losses *losses, size_t group, Offsets *restored,
                         Error *error)
{
    size_t all = 0, most = 0, count = 0;
    if (!allocated(is_among(group, restored) || ARRAY_PUSH(restored, group), error) ||
        !count_kept(merge, losses, restored, group, &count, error))
        return false;
    const size_t given = restored->count;
    bool ok = true;
    EACH (lost, losses)
        all += lost->group == group;
    EACH (lost, losses)
        ok = ok &&
             (count == all || lost->group % 2 != group % 2 || is_among(lost->group, restored) ||
              allocated(ARRAY_PUSH(restored, lost->group), error));
    ok = ok &&
         (restored->count == given || count_kept(merge, losses, restored, group, &most, error));
    for (size_t i = restored->count; ok && i-- > given;) {
        const size_t tried = restored->items[i];
        restored->items[i] = restored->items[--restored->count];
        ok = count_kept(merge, losses, restored, group, &count, error);
        if (count < most)
            restored->items[restored->count++] = tried;
    }
    return ok;
}

bool merge_add_restored(Merge *merge, size_t number, Offsets *restored, Error *error)
{
    Losses losses = {0};
    const bool ok =
        list_losses(merge, &losses, error) && add_restored(merge, &losses, number, restored, error);
    ARRAY_FREE(&losses);
    return ok;
}

/* Whether exactly what the policy local or remote set aside is restored. */
static bool reverses_policy(const Merge *merge, const Losses *losses, const Offsets *restored)
{
    const Choice by_policy = merge->policy == POLICY_LOCAL ? CHOICE_LOCAL : CHOICE_REMOTE;
    bool reverses = (merge->policy == POLICY_LOCAL || merge->policy == POLICY_REMOTE) &&
                    merge->conflicts.count && restored->count;
    EACH (conflict, &merge->conflicts)
        reverses = reverses && conflict->is_by_policy && conflict->choice == by_policy;
    EACH (lost, losses)
        reverses = reverses && (lost->whole->is_layout || lost->group < SIDE_COUNT ||
                                is_among(lost->group, restored) == !lost->whole->lock);
    return reverses;
}

/* Other choices can uncover other faults, so only a merge of its own gives this exactly. */
static bool write_opposite(const Merge *merge, Buffer *file, Error *error)
{
    MergeRequest request = merge->request;
    MergeOptions options = *request.options;
    Slice spelled;
    options.policy = merge->policy == POLICY_LOCAL ? POLICY_REMOTE : POLICY_LOCAL;
    options.prefer = NULL;
    request.options = &options;
    request.xpath_matches = NULL;
    Merge *opposite = merge_open(&request, error);
    const bool ok = opposite && merge_finish(opposite, NULL, &spelled, error) &&
                    buffer_assign(file, spelled, error);
    merge_free(opposite);
    return ok;
}

bool merge_write_restored(Merge *merge, const Offsets *restored, Buffer *file, Error *error)
{
    Losses losses = {0};
    Slice spelled;
    bool ok = list_losses(merge, &losses, error);
    if (ok && !restored->count)
        ok = settle_encode_result(merge, buffer_slice(&merge->output->text), &spelled, error) &&
             buffer_assign(file, spelled, error);
    else if (ok)
        ok = reverses_policy(merge, &losses, restored)
                 ? write_opposite(merge, file, error)
                 : write_restored(merge, &losses, restored, file, error);
    ARRAY_FREE(&losses);
    return ok;
}

bool merge_set_aside_fingerprint(Merge *merge, uint64_t *fingerprint, Error *error)
{
    Losses losses = {0};
    const bool ok = list_losses(merge, &losses, error);
    *fingerprint = 0;
    EACH (lost, &losses) {
        const size_t parts[] = {lost->group, lost->whole->before.start, lost->whole->before.end,
                                lost->whole->after.start, lost->whole->after.end};
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            *fingerprint = hash_mix(*fingerprint, parts[i]);
    }
    ARRAY_FREE(&losses);
    return ok;
}

/* Leaves the text empty if the group is mere layout that went along with something else. */
static bool describe_losses(Merge *merge, const Losses *group, SetAside *set_aside, Error *error)
{
    const Change *first = group->items->whole;
    size_t count = 0;
    EACH (lost, group) {
        if (lost->whole->is_layout)
            continue;
        if (count == 0 && !report_change(merge, lost->whole, &set_aside->report, error))
            return false;
        if (count > 0 && count < MOST_CHANGES_NAMED) {
            const Summary summary = summary_of_change(&merge->histories, lost->whole);
            buffer_add_string(&set_aside->report.text, "; ");
            summary_describe(&summary, &set_aside->report.text);
        }
        count++;
    }
    if (count > MOST_CHANGES_NAMED)
        buffer_printf(&set_aside->report.text, "; and %zu more", count - MOST_CHANGES_NAMED);
    set_aside->cause = first->lock ? "lock" : "dependence";
    if (!first->lock && first->cause)
        set_aside->cause = merge_cause(merge, first->cause - 1);
    return (count || !first->lock || report_change(merge, first, &set_aside->report, error)) &&
           encoding_reveal_in(&merge->encoding, &set_aside->report.text, error);
}

static bool note_kept_local(Merge *merge, const Losses *losses, const Offsets *restored,
                            Losses *kept, Error *error)
{
    Output output = {0};
    bool ok = emit_restored(merge, losses, restored, &output, error);
    EACH (whole, &merge->histories.wholes)
        if (ok && (*whole)->side == SIDE_LOCAL &&
            report_fate_of(&merge->histories, *whole) < FATE_CANCELLED)
            ok = allocated(ARRAY_PUSH(kept, (Lost){*whole, 0}), error);
    emit_output_free(&output);
    return ok;
}

bool merge_report_displaced(Merge *merge, const Offsets *fewer, const Offsets *more, Report *report,
                            Error *error)
{
    Losses losses = {0}, displaced = {0};
    Output output = {0};
    SetAside described = {0};
    size_t count = 0;
    bool ok = list_losses(merge, &losses, error) &&
              note_kept_local(merge, &losses, fewer, &displaced, error) &&
              emit_restored(merge, &losses, more, &output, error);
    EACH (lost, &displaced)
        if (ok && report_fate_of(&merge->histories, lost->whole) >= FATE_CANCELLED)
            displaced.items[count++] = *lost;
    displaced.count = count;
    ok = ok && (!count || describe_losses(merge, &displaced, &described, error));
    *report = described.report;
    emit_output_free(&output);
    ARRAY_FREE(&displaced);
    ARRAY_FREE(&losses);
    return ok;
}

/* The result with one set-aside after another. */
typedef struct {
    const Output *settled; /* NULL if its text is not spelled as the file is */
    Buffer file;
    Span patched, original; /* `file` is that text but for these, unless it was written whole */
    bool is_whole;
} Alternative;

static bool patch_alternative(Merge *merge, const Losses *losses, const Offsets *restored,
                              Alternative *alternative)
{
    Patch patch = {0};
    const bool is_found = alternative->settled && keep_restored(merge, losses, restored) &&
                          patch_find(merge, alternative->settled, &patch);
    forget_wanted(losses);
    if (is_found) {
        const Slice text = buffer_slice(&alternative->settled->text);
        if (alternative->is_whole)
            buffer_replace(&alternative->file, (Span){0, alternative->file.size}, text);
        else
            buffer_replace(&alternative->file, alternative->patched,
                           slice_span(text, alternative->original));
        buffer_replace(&alternative->file, patch.replaced, patch.bytes);
        alternative->original = patch.replaced;
        alternative->patched =
            (Span){patch.replaced.start, patch.replaced.start + patch.bytes.size};
    }
    emit_output_free(&patch.output);
    alternative->is_whole = !is_found || alternative->file.failed;
    return !alternative->is_whole;
}

static bool write_alternative(Merge *merge, const Losses *losses, SetAside *set_aside,
                              Alternative *alternative, Error *error)
{
    Offsets restored = {0};
    const bool ok = (set_aside->number >= SIDE_COUNT
                         ? allocated(ARRAY_PUSH(&restored, set_aside->number), error)
                         : add_restored(merge, losses, set_aside->number, &restored, error)) &&
                    (patch_alternative(merge, losses, &restored, alternative) ||
                     write_restored(merge, losses, &restored, &alternative->file, error));
    set_aside->file = buffer_slice(&alternative->file);
    ARRAY_FREE(&restored);
    return ok;
}

bool merge_each_set_aside(Merge *merge, SetAsideDetail detail,
                          bool (*visit)(void *context, const SetAside *set_aside, Error *error),
                          void *context, Error *error)
{
    Losses losses = {0};
    ARRAY(SetAside) found = {0};
    Buffer without = {0};
    bool ok = list_losses(merge, &losses, error) &&
              (!losses.count || detail == SET_ASIDE_REPORTS ||
               merge_write_restored(merge, &(Offsets){0}, &without, error));
    /* All are described first, because writing an alternative disturbs the causes. */
    for (size_t start = 0, end = 0; ok && start < losses.count; start = end) {
        while (end < losses.count && losses.items[end].group == losses.items[start].group)
            end++;
        ok =
            allocated(ARRAY_PUSH(&found, (SetAside){.number = losses.items[start].group}), error) &&
            describe_losses(merge, &(Losses){losses.items + start, end - start, 0},
                            &ARRAY_LAST(&found), error);
    }
    Alternative alternative = {.is_whole = true};
    if (ok && without.size && encoding_is_utf8(&merge->encoding) &&
        slice_equal(buffer_slice(&without), buffer_slice(&merge->output->text)))
        alternative.settled = merge->output;
    EACH (set_aside, &found) {
        set_aside->without = buffer_slice(&without);
        if (ok && set_aside->report.text.size)
            ok = (detail == SET_ASIDE_REPORTS ||
                  write_alternative(merge, &losses, set_aside, &alternative, error)) &&
                 visit(context, set_aside, error);
        report_free(&set_aside->report);
    }
    buffer_free(&alternative.file);
    ARRAY_FREE(&found);
    buffer_free(&without);
    ARRAY_FREE(&losses);
    return ok;
}
