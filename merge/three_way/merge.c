#include "merge/three_way/merge.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/cycles.h"
#include "merge/reconcile/detect.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/inputs.h"
#include "merge/reconcile/patches.h"
#include "merge/reconcile/phrases.h"
#include "merge/reconcile/pins.h"
#include "merge/reconcile/remarks.h"
#include "merge/reconcile/rewordings.h"
#include "merge/reconcile/settle.h"
#include "merge/reconcile/state.h"
#include "merge/reconcile/units.h"
#include "merge/three_way/alike.h"
#include "merge/three_way/assemble.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/revisions.h"

#include <assert.h>

/* Both ways of taking all open conflicts must be sound, and making one so can add a conflict. */
static bool settle_both_ways(Merge *merge, Error *error)
{
    size_t count = 0;
    do {
        count = merge->conflicts.count;
        if (!settle_result(merge, SIDE_REMOTE, error) || !settle_result(merge, SIDE_LOCAL, error))
            return false;
    } while (count != merge->conflicts.count && conflicts_any_open(merge));
    return true;
}

/* Two ways to one result are no conflict, however differently they were described. */
static bool settle_first(Merge *merge, Error *error)
{
    if (!settle_both_ways(merge, error))
        return false;
    if (!conflicts_any_open(merge) || merge->request.regions || merge->format == FORMAT_BINARY ||
        !alike_either_way(merge))
        return true;
    /* Indentation that a rule took for content looks like layout to that comparison. */
    EACH (clash, &merge->clashes)
        if (clash->reason == REASON_TWO_INDENTS)
            return true;
    conflicts_drop_open(merge);
    return settle_result(merge, SIDE_LOCAL, error);
}

/* All that depends on locks and marks. */
static bool find_conflicts_with_pins(Merge *merge, Error *error)
{
    merge->clashes_before_pins = merge->clashes.count;
    if (!merge_failed(merge))
        pins_apply(merge);
    if (!merge_failed(merge))
        units_find_clashes(merge);
    if (!merge_failed(merge) && merge_has_structure(merge))
        phrases_find_clashes(merge);
    if (!merge_failed(merge) && merge_has_structure(merge) && !merge->request.is_mechanical)
        rewordings_find_clashes(merge);
    if (!merge_failed(merge))
        remarks_find(merge);
    return allocated(!merge_failed(merge) && conflicts_group_clashes(merge), error);
}

static bool find_conflicts(Merge *merge, Error *error)
{
    EACH_SIDE (side)
        histories_add(&merge->histories, &merge->matchings[side], side);
    if (!histories_finish(&merge->histories))
        return out_of_memory(error);
    detect_clashes(merge);
    return pins_gather(merge, error) && find_conflicts_with_pins(merge, error);
}

bool merge_toggle_pin(Merge *merge, PinKind kind, size_t offset, Error *error)
{
    pins_toggle_at(merge, kind, offset);
    while (merge->conflicts.count)
        conflict_free(&merge->conflicts.items[--merge->conflicts.count]);
    merge->clashes.count = merge->clashes_before_pins;
    merge->remarks.count = 0;
    EACH (clash, &merge->clashes)
        clash->conflict = 0;
    EACH (compound, &merge->histories.compounds)
        (*compound)->is_in_conflict = (*compound)->is_redundant = (*compound)->is_cancelled = false;
    merge_unsettle(merge);
    return find_conflicts_with_pins(merge, error) && settle_first(merge, error);
}

Merge *merge_open(const MergeRequest *request, Error *error)
{
    Merge *merge = calloc(1, sizeof *merge);
    if (!merge) {
        (void)out_of_memory(error);
        return NULL;
    }
    merge->request = *request;
    merge->unit = request->options && request->options->unit ? request->options->unit : UNIT_PHRASE;
    if (request->is_mechanical)
        merge->unit = UNIT_WORD;
    merge->policy =
        request->options && request->options->policy ? request->options->policy : POLICY_MANUAL;
    merge->first = request->local_goes_first ? SIDE_LOCAL : SIDE_REMOTE;
    EACH_SIDE (side)
        if (!request->authors[side])
            merge->request.authors[side] = merge_version_name((Version)side);
    if (inputs_read(merge, error) && find_conflicts(merge, error) && !merge->needs_all_changes &&
        settle_first(merge, error))
        return merge;
    /* Only a merge that wants the result alone leaves pairs closed, so there is no third try. */
    assert(!merge->needs_all_changes || request->wants_result_only);
    MergeRequest in_full = *request;
    const bool tries_again = merge->needs_all_changes;
    in_full.wants_result_only = false;
    merge_free(merge);
    return tries_again ? merge_open(&in_full, error) : NULL;
}

void merge_free(Merge *merge)
{
    if (!merge)
        return;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        source_free(&merge->sources[version]);
        buffer_free(&merge->converted[version]);
        ARRAY_FREE(&merge->conversions[version]);
        tree_free(&merge->trees[version]);
    }
    EACH_SIDE (side)
        matching_free(&merge->matchings[side]);
    EACH (conflict, &merge->conflicts)
        conflict_free(conflict);
    ARRAY_FREE(&merge->conflicts);
    ARRAY_FREE(&merge->clashes);
    ARRAY_FREE(&merge->remarks);
    keys_free(&merge->keys);
    table_free(&merge->repeating_names);
    histories_free(&merge->histories);
    EACH_SIDE (side)
        emit_output_free(&merge->outputs[side]);
    ARRAY_FREE(&merge->positions);
    ARRAY_FREE(&merge->pins);
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        ARRAY_FREE(&merge->selected[kind]);
    buffer_free(&merge->revised);
    buffer_free(&merge->assembled);
    buffer_free(&merge->encoded);
    free(merge);
}

const char *merge_name(const Merge *merge)
{
    return merge->request.name;
}

Format merge_format(const Merge *merge)
{
    return merge->format;
}

Encoding merge_encoding(const Merge *merge)
{
    return merge->encoding;
}

const char *merge_fallback_reason(const Merge *merge)
{
    return merge->fallback.kind ? merge->fallback.message : NULL;
}

const char *merge_validation_caveat(const Merge *merge)
{
    return merge->caveat.kind ? merge->caveat.message : NULL;
}

bool merge_text(Merge *merge, Side undecided, Slice *text, Error *error)
{
    if (!settle_result(merge, undecided, error))
        return false;
    *text = buffer_slice(&merge->output->text);
    return revisions_apply(merge, text, error);
}

/* Cancels changes as if the conflict took `version`, and leaves the choices as they are. */
static void suppose(Merge *merge, size_t conflict, Version version)
{
    Choice none = CHOICE_NONE;
    Choice *choice =
        conflict == EACH_OPEN_CONFLICT ? &none : &merge->conflicts.items[conflict].choice;
    const Choice made = *choice;
    *choice = version == VERSION_REMOTE ? CHOICE_REMOTE : CHOICE_LOCAL;
    conflicts_apply_choices(merge, SIDE_LOCAL);
    *choice = made;
    merge_unsettle(merge);
    if (version != VERSION_BASE)
        return;
    for (size_t i = 0; i < merge->conflicts.count; i++)
        if (conflict == EACH_OPEN_CONFLICT ? !merge_choice(merge, i) : i == conflict)
            EACH (change, &merge->conflicts.items[i].changes)
                (*change)->is_cancelled = true;
    cycles_break(merge);
}

bool merge_preview(Merge *merge, size_t conflict, Version version, Buffer *text, Error *error)
{
    assert(conflict == EACH_OPEN_CONFLICT ? version == VERSION_BASE
                                          : conflict < merge->conflicts.count);
    Output output = {.text = *text};
    Patch patch = {0};
    suppose(merge, conflict, version);
    const bool is_patch = patch_find(merge, &merge->outputs[SIDE_LOCAL], &patch);
    if (is_patch) {
        buffer_clear(&output.text);
        buffer_add(&output.text, buffer_slice(&merge->outputs[SIDE_LOCAL].text));
        buffer_replace(&output.text, patch.replaced, patch.bytes);
    }
    const bool ok = is_patch ? !output.text.failed : emit_result(merge, &output);
    emit_output_free(&patch.output);
    *text = output.text;
    output.text = (Buffer){0};
    emit_output_free(&output);
    return allocated(ok, error);
}

static bool shares(const Merge *merge)
{
    return merge->policy == POLICY_SHARE && merge_has_structure(merge);
}

size_t merge_open_count(const Merge *merge)
{
    size_t count = 0;
    EACH (conflict, &merge->conflicts)
        count += conflict->choice == CHOICE_NONE;
    return count;
}

bool merge_needs_person(const Merge *merge)
{
    return !shares(merge) && conflicts_any_open(merge);
}

bool merge_is_for_person(const Merge *merge, size_t conflict)
{
    return !shares(merge) && !merge->conflicts.items[conflict].is_by_policy;
}

bool merge_finish(Merge *merge, const Markers *markers, Slice *file, Error *error)
{
    Slice text;
    if (!merge_text(merge, SIDE_LOCAL, &text, error))
        return false;
    if (!merge_open_count(merge))
        return encodings_spell_result(merge, text, file, error);
    return settle_both_ways(merge, error) &&
           assemble_open_conflicts(merge, markers ? *markers : (Markers){0}, file, error);
}

/* Emitting notes the first byte of a node that both sides changed, which may be neither's. */
static void drop_false_pieces(Trace *trace, Slice older, Slice newer)
{
    size_t kept = 0;
    EACH (piece, trace) {
        const bool splits_character =
            piece->size == 1 && !utf8_is_ascii(slice_cut(older, piece->from, piece->from + 1));
        if (older.data[piece->from] == newer.data[piece->to] && !splits_character)
            trace->items[kept++] = *piece;
    }
    trace->count = kept;
}

bool merge_lineages(Merge *merge, Slice file, Lineage lineages[SIDE_COUNT], Error *error)
{
    Output output = {.wants_traces = true};
    Source written = {0};
    EACH_SIDE (side)
        lineage_free(&lineages[side]);
    if (!merge_has_structure(merge))
        return true;
    bool ok = source_read(&written, file, merge->request.name, error) &&
              settle_result(merge, SIDE_LOCAL, error) &&
              allocated(emit_result(merge, &output), error);
    for (Side side = 0; ok && side < SIDE_COUNT; side++) {
        Trace *emitted = &output.traces[side];
        Lineage *lineage = &lineages[side];
        drop_false_pieces(emitted, merge->texts[side], buffer_slice(&output.text));
        trace_close_gaps(emitted, merge->texts[side], buffer_slice(&output.text));
        /* Hand edits, shared conflicts and references come after that. */
        ok = allocated(lineage_set_unchanged(lineage, merge->sources[side].text.size) &&
                           (!merge->converted[side].data ||
                            trace_extend(&lineage->kept, &merge->conversions[side])) &&
                           trace_extend(&lineage->kept, emitted),
                       error) &&
             diff_infer_onward(buffer_slice(&output.text), written.text,
                               diff_common_format(merge->format, written.format),
                               merge->request.vocabulary, lineage, error);
    }
    source_free(&written);
    emit_output_free(&output);
    return ok;
}
