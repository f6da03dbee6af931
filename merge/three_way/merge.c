#include "merge/three_way/merge.h"

#include "merge/diff/likeness.h"
#include "merge/diff/tracing.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/inputs.h"
#include "merge/reconcile/patches.h"
#include "merge/reconcile/pins.h"
#include "merge/reconcile/remarks.h"
#include "merge/reconcile/rewordings.h"
#include "merge/reconcile/settle.h"
#include "merge/three_way/assemble.h"
#include "merge/three_way/choose.h"
#include "model/tree/scan.h"

static uint64_t meaning_of(const Merge *merge, Slice text)
{
    Tree tree;
    tree_init(&tree, text, merge->format);
    tree_set_vocabulary(&tree, merge->request.vocabulary);
    const uint64_t meaning = node_meaning(&tree.root);
    tree_free(&tree);
    return meaning;
}

/* Whether the first difference between two documents is one of words, which no layout explains. */
static bool part_in_text(Slice a, Slice b)
{
    const size_t same = slice_common_prefix(a, b);
    size_t at = 0;
    while ((at = slice_find_byte(a, at, '<')) <= same && at < a.size)
        if ((at = scan_markup(a, at).end) > same)
            return false;
    const size_t i = skip_space(a, same), j = skip_space(b, same);
    return i < a.size && j < b.size && a.data[i] != b.data[j];
}

static bool outputs_are_alike(const Merge *merge)
{
    const Slice local = buffer_slice(&merge->outputs[SIDE_LOCAL].text),
                remote = buffer_slice(&merge->outputs[SIDE_REMOTE].text);
    return slice_equal(local, remote) ||
           (merge->format == FORMAT_XML && !part_in_text(local, remote) &&
            meaning_of(merge, local) == meaning_of(merge, remote));
}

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
    if (!conflicts_any_open(merge) || merge->request.regions || merge->format > FORMAT_LINES ||
        !outputs_are_alike(merge))
        return true;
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
    if (!merge->histories.failed)
        pins_apply(merge);
    if (!merge->histories.failed)
        pins_clash_in_units(merge);
    if (!merge->histories.failed && merge->format <= FORMAT_TEXT && !merge->request.is_mechanical)
        rewordings_find_clashes(merge);
    if (!merge->histories.failed)
        remarks_find(merge);
    return allocated(
        !merge->histories.failed && !merge->keys.failed && conflicts_group_clashes(merge), error);
}

static bool find_conflicts(Merge *merge, Error *error)
{
    EACH_SIDE (side)
        histories_add(&merge->histories, &merge->matchings[side], side);
    if (!histories_finish(&merge->histories))
        return out_of_memory(error);
    clashes_find(merge);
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
    EACH (whole, &merge->histories.wholes)
        (*whole)->is_in_conflict = (*whole)->is_redundant = (*whole)->is_cancelled = false;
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
            merge->request.authors[side] = side == SIDE_LOCAL ? "local" : "remote";
    if (inputs_read(merge, error) && find_conflicts(merge, error) && !merge->needs_all_changes &&
        settle_first(merge, error))
        return merge;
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

/* Carries a person's edit over to the result of the choices made since. */
static bool apply_revision(Merge *merge, const Conflict *conflict, Slice *text, Error *error)
{
    const Slice before = buffer_slice(&conflict->unrevised),
                after = buffer_slice(&conflict->revised);
    const MergeOptions options = {.policy = POLICY_LOCAL};
    Buffer files[VERSION_COUNT] = {{0}, {0}, {0}};
    const Slice texts[VERSION_COUNT] = {after, *text, before};
    MergeRequest request = {.name = merge->request.name,
                            .options = &options,
                            .vocabulary = merge->request.vocabulary,
                            .book = merge->request.book,
                            .is_mechanical = true,
                            .is_converted = merge->request.is_converted};
    bool ok = true;
    if (slice_equal(before, *text)) {
        *text = after;
        return true;
    }
    for (Version version = 0; ok && version < VERSION_COUNT; version++) {
        ok = settle_encode_result(merge, texts[version], &request.files[version], error) &&
             buffer_assign(&files[version], request.files[version], error);
        request.files[version] = buffer_slice(&files[version]);
    }
    Merge *inner = ok ? merge_open(&request, error) : NULL;
    ok = inner && buffer_assign(&merge->revised, buffer_slice(&inner->output->text), error);
    *text = buffer_slice(&merge->revised);
    merge_free(inner);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&files[version]);
    return ok;
}

bool merge_text(Merge *merge, Side undecided, Slice *text, Error *error)
{
    if (!settle_result(merge, undecided, error))
        return false;
    *text = buffer_slice(&merge->output->text);
    for (size_t i = 0; i < merge->conflicts.count; i++)
        if (merge_is_revised(merge, i) &&
            !apply_revision(merge, &merge->conflicts.items[i], text, error))
            return false;
    return true;
}

bool merge_emit_as(Merge *merge, size_t conflict, Version version, Buffer *text)
{
    Output output = {.text = *text};
    Choice *choice =
        conflict == NO_OFFSET ? &(Choice){0} : &merge->conflicts.items[conflict].choice;
    const Choice made = *choice;
    *choice = version == VERSION_REMOTE ? CHOICE_REMOTE : CHOICE_LOCAL;
    conflicts_apply_choices(merge, SIDE_LOCAL);
    *choice = made;
    for (size_t i = 0; version == VERSION_BASE && i < merge->conflicts.count; i++)
        if (conflict == NO_OFFSET ? !merge_choice(merge, i) : i == conflict)
            EACH (change, &merge->conflicts.items[i].changes)
                (*change)->is_cancelled = true;
    if (version == VERSION_BASE)
        clashes_break_cycles(merge);
    merge_unsettle(merge);
    Patch patch = {0};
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
    return ok;
}

bool merge_preview(Merge *merge, size_t conflict, Version version, Buffer *text, Error *error)
{
    return allocated(merge_emit_as(merge, conflict, version, text), error);
}

static bool shares(const Merge *merge)
{
    return merge->policy == POLICY_SHARE && merge->format <= FORMAT_TEXT;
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
        return settle_encode_result(merge, text, file, error);
    return settle_both_ways(merge, error) &&
           assemble_open_conflicts(merge, markers ? *markers : (Markers){0}, file, error);
}

/* Emitting notes the first byte of a node that both sides changed, which may be neither's. */
static void drop_false_pieces(Trace *trace, Slice older, Slice newer)
{
    size_t kept = 0;
    EACH (piece, trace)
        if (older.data[piece->from] == newer.data[piece->to] &&
            (piece->size > 1 || !(older.data[piece->from] & 0x80)))
            trace->items[kept++] = *piece;
    trace->count = kept;
}

bool merge_lineages(Merge *merge, Slice file, Lineage lineages[SIDE_COUNT], Error *error)
{
    Output output = {.wants_traces = true};
    Source written = {0};
    EACH_SIDE (side)
        lineage_free(&lineages[side]);
    if (merge->format > FORMAT_TEXT)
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
