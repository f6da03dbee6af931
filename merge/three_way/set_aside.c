/* Restoring is no second merge but the first with other choices, so the order in which changes come
 * back cannot matter. The cancelled changes are grouped by side and by what cancelled them, and a
 * group's number is that of its set-aside.
 *
 * The shortcut: nothing records what a group depends on. That is found by trial, writing the result
 * with and without each of the others. */
#include "merge/three_way/set_aside.h"

#include "merge/changes/summary.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/cycles.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/patches.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "model/encoding/decode.h"
#include "model/encoding/names.h"

/* A compound that did not make it into the result, and what it is grouped by. */
typedef struct {
    Change *compound;
    size_t group; /* from group_of */
} Lost;

typedef ARRAY(Lost) Losses;

/* `cause` is the number of a conflict from 1, one above all of those for a lock, or 0 for changes
 * that only depend on others. Groups are stored, as the numbers of set-asides. */
static size_t group_of(size_t cause, Side side)
{
    return SIDE_COUNT * cause + side;
}

static size_t group_cause(size_t group)
{
    return group / SIDE_COUNT;
}

static Side group_side(size_t group)
{
    return (Side)(group % SIDE_COUNT);
}

/* The number, from 1, of the conflict that cancelled the group; 0 if none did. */
static size_t group_conflict(const Merge *merge, size_t group)
{
    return group_cause(group) <= merge->conflicts.count ? group_cause(group) : 0;
}

static int by_group(const void *a, const void *b)
{
    const Lost *left = a, *right = b;
    const int order = compare_sizes(left->group, right->group);
    return order ? order : compare_sizes(left->compound->index, right->compound->index);
}

static bool list_losses(Merge *merge, Losses *losses, Error *error)
{
    if (!settle_result(merge, SIDE_REMOTE, error))
        return false;
    Table first_under_lock = {0};
    bool ok = true;
    EACH (compound, &merge->histories.compounds) {
        size_t cause = (*compound)->cause;
        if (!ok || report_fate_of(&merge->histories, *compound) < FATE_CANCELLED ||
            (cause && !merge->conflicts.items[cause - 1].choice))
            continue;

        if ((*compound)->lock) {
            size_t *first = table_at(&first_under_lock, (uintptr_t)(*compound)->lock);
            if (first && !*first)
                *first = merge->conflicts.count + 1 + (*compound)->index;
            ok = first != NULL;
            cause = first ? *first : 0;
        }
        ok = ok && ARRAY_PUSH(losses, (Lost){*compound, group_of(cause, (*compound)->side)});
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
    const size_t number = group_conflict(merge, group);
    Conflict *conflict = number ? &merge->conflicts.items[number - 1] : NULL;
    const Choice against = group_side(group) == SIDE_LOCAL ? CHOICE_REMOTE : CHOICE_LOCAL;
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
        lost->compound->is_cancelled = false;
        lost->compound->is_restored = true;
    }
    EACH (clash, &merge->clashes) {
        if (clash->a->is_restored != clash->b->is_restored && !clash_is_in_unit(clash) &&
            clash->reason != REASON_SHARED && clash->a->side != clash->b->side)
            (clash->a->is_restored ? clash->b : clash->a)->is_cancelled = true;
    }
    cycles_break(merge);
    table_free(&groups);
    return ok;
}

static void forget_restored(const Losses *losses)
{
    EACH (lost, losses)
        lost->compound->is_restored = false;
}

static bool emit_restored(Merge *merge, const Losses *losses, const Offsets *restored,
                          Output *output, Error *error)
{
    const bool ok = allocated(keep_restored(merge, losses, restored), error) &&
                    settle_emit_sound(merge, output, error);
    forget_restored(losses);
    return ok;
}

static bool write_restored(Merge *merge, const Losses *losses, const Offsets *restored,
                           Buffer *file, Error *error)
{
    Output output = {0};
    Slice spelled;
    const bool ok = emit_restored(merge, losses, restored, &output, error) &&
                    encodings_spell_result(merge, buffer_slice(&output.text), &spelled, error) &&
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
        *count += lost->group == group && compound_is_kept(lost->compound);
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
    if (count == all)
        return true;
    EACH (lost, losses)
        if (ok && group_side(lost->group) == group_side(group) && !is_among(lost->group, restored))
            ok = allocated(ARRAY_PUSH(restored, lost->group), error);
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
        reverses = reverses && (lost->compound->is_layout || !group_cause(lost->group) ||
                                is_among(lost->group, restored) == !lost->compound->lock);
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
        ok = encodings_spell_result(merge, buffer_slice(&merge->output->text), &spelled, error) &&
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
        const size_t parts[] = {lost->group, lost->compound->before.start,
                                lost->compound->before.end, lost->compound->after.start,
                                lost->compound->after.end};
        for (size_t i = 0; i < COUNT_OF(parts); i++)
            *fingerprint = hash_mix(*fingerprint, parts[i]);
    }
    ARRAY_FREE(&losses);
    return ok;
}

/* Leaves the text empty if the group is mere layout that went along with something else. */
static bool describe_losses(Merge *merge, const Losses *group, SetAside *set_aside, Error *error)
{
    const Change *first = group->items->compound;
    size_t count = 0;
    EACH (lost, group) {
        if (lost->compound->is_layout)
            continue;
        if (count == 0 && !report_change(merge, lost->compound, &set_aside->report, error))
            return false;
        if (count > 0 && count < MOST_CHANGES_NAMED) {
            const Summary summary = summary_of_change(&merge->histories, lost->compound);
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
    EACH (compound, &merge->histories.compounds)
        if (ok && (*compound)->side == SIDE_LOCAL &&
            report_fate_of(&merge->histories, *compound) < FATE_CANCELLED)
            ok = allocated(ARRAY_PUSH(kept, (Lost){*compound, 0}), error);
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
        if (ok && report_fate_of(&merge->histories, lost->compound) >= FATE_CANCELLED)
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
    Span patched, original; /* `file` is that text but for these, unless it is unrelated */
    bool is_unrelated;      /* it was written anew, and not patched */
} Alternative;

/* False if there is no patch, for any reason; the alternative must then be written anew. */
static bool patch_alternative(Merge *merge, const Losses *losses, const Offsets *restored,
                              Alternative *alternative)
{
    Patch patch = {0};
    const bool is_found = alternative->settled && keep_restored(merge, losses, restored) &&
                          patch_find(merge, alternative->settled, &patch);
    forget_restored(losses);
    if (is_found) {
        const Slice text = buffer_slice(&alternative->settled->text);
        if (alternative->is_unrelated)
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
    alternative->is_unrelated = !is_found || alternative->file.failed;
    return !alternative->is_unrelated;
}

static bool write_alternative(Merge *merge, const Losses *losses, SetAside *set_aside,
                              Alternative *alternative, Error *error)
{
    Offsets restored = {0};
    const bool ok = (group_cause(set_aside->number)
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
        const size_t group = losses.items[start].group;
        ok = allocated(ARRAY_PUSH(&found, (SetAside){.number = group,
                                                     .conflict = group_conflict(merge, group)}),
                       error) &&
             describe_losses(merge, &(Losses){losses.items + start, end - start, 0},
                             &ARRAY_LAST(&found), error);
    }
    Alternative alternative = {.is_unrelated = true};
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
