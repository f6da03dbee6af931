/* Changes that are each fine can together break a document: one side removes a namespace
 * declaration, and the other uses its prefix. No rule foresees every way, so the result is checked.
 *
 * The changes behind a fault are found by bisection. Each side's live changes are in the base's
 * order, and the last of the shortest prefix that still shows the fault is to blame. One of each
 * side make a new conflict. One alone depended on something cancelled, and is cancelled too. The
 * shortcut: a fault is assumed to stay once it has appeared, and is known again only by the rule
 * that it breaks. A wrong guess costs another round, since the result is checked until
 * it passes. */
#include "merge/reconcile/settle.h"

#include "merge/reconcile/cycles.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/patches.h"
#include "model/support/text.h"
#include "model/xml/check.h"

#include <assert.h>

typedef struct {
    Merge *merge;
    Output *output;
    OutputTest test;
    Changes live[SIDE_COUNT];
    Error fault;
} Search;

/* Sets merge->validity, once. False only if memory runs out. */
static bool test_sides(Merge *merge, Error *error)
{
    if (merge->validity != SIDES_UNTESTED)
        return true;
    EACH_SIDE (side) {
        Error fault;
        if (merge->request.validate(merge->request.validator, merge->texts[side], &fault))
            continue;
        if (fault.kind == ERROR_MEMORY)
            return out_of_memory(error);
        if (fault.kind != ERROR_CONTENT)
            continue;
        merge->validity = SIDES_INVALID;
        error_set(&merge->caveat, ERROR_REFUSED,
                  "the %s version is not valid itself, at line %zu: %s",
                  merge_version_name((Version)side),
                  position_of(merge->texts[side], fault.offset).line, fault.message);
        return true;
    }
    merge->validity = SIDES_VALID;
    return true;
}

static void test_validity(Merge *merge, Slice text, Error *fault)
{
    if (!merge->request.validate || merge->validity == SIDES_INVALID ||
        merge->request.validate(merge->request.validator, text, fault) ||
        fault->kind == ERROR_MEMORY)
        return;
    /* A schema that cannot be used, or that the sides do not obey, is no reason to stop. */
    if (fault->kind != ERROR_CONTENT) {
        merge->caveat = *fault;
        fault->kind = ERROR_NONE;
    } else if (test_sides(merge, fault) && merge->validity == SIDES_INVALID) {
        fault->kind = ERROR_NONE;
    }
}

void settle_test_output(Merge *merge, const Output *output, OutputTest test, Error *fault)
{
    const Slice text = buffer_slice(&output->text);
    Slice file;
    fault->kind = ERROR_NONE;
    if (merge->format != FORMAT_XML ||
        !xml_check_around(text, &output->untouched, &merge->surroundings, fault) ||
        !encodings_spell_result(merge, text, &file, fault))
        return;
    if (test == TEST_FORM_AND_VALIDITY)
        test_validity(merge, text, fault);
}

static void try_changes(const Search *search, Error *fault)
{
    if (emit_result(search->merge, search->output))
        settle_test_output(search->merge, search->output, search->test, fault);
    else
        (void)out_of_memory(fault);
}

/* Whether the fault shows with only the first `counts` live changes of each side. */
static bool shows_fault(Search *search, const size_t counts[SIDE_COUNT])
{
    Error fault;
    EACH_SIDE (side)
        for (size_t i = 0; i < search->live[side].count; i++)
            search->live[side].items[i]->is_cancelled = i >= counts[side];
    cycles_break(search->merge);
    try_changes(search, &fault);
    if (fault.kind == ERROR_MEMORY)
        search->fault = fault;
    return fault.kind == ERROR_CONTENT && fault.rule == search->fault.rule;
}

/* Shrinks counts[side], at which the fault shows, to just the change that brings it on. */
static Change *bisect(Search *search, size_t counts[SIDE_COUNT], Side side)
{
    size_t low = 0, high = counts[side];
    while (high - low > 1) {
        counts[side] = low + (high - low) / 2;
        if (shows_fault(search, counts))
            high = counts[side];
        else
            low = counts[side];
    }
    counts[side] = high;
    return high ? search->live[side].items[high - 1] : NULL;
}

/* Finds the change of each side that the fault needs; one is NULL if the other suffices. */
static bool blame(Search *search, Change *culprits[SIDE_COUNT], Error *error)
{
    size_t counts[SIDE_COUNT];
    bool ok = true;
    EACH (compound, &search->merge->histories.compounds)
        ok = ok &&
             ((*compound)->is_cancelled || ARRAY_PUSH(&search->live[(*compound)->side], *compound));
    EACH_SIDE (side)
        counts[side] = search->live[side].count;
    /* A side is left out if the other's changes show the fault without it. */
    EACH_SIDE (side) {
        const size_t all = counts[side];
        counts[side] = 0;
        if (ok && (!counts[other_side(side)] || !shows_fault(search, counts)))
            counts[side] = all;
    }
    for (Side side = SIDE_COUNT; ok && side-- > 0;)
        culprits[side] = bisect(search, counts, side);
    EACH_SIDE (side) {
        EACH (compound, &search->live[side])
            (*compound)->is_cancelled = false;
        ARRAY_FREE(&search->live[side]);
    }
    return allocated(ok && search->fault.kind != ERROR_MEMORY, error);
}

/* Cancels what cannot stand without a cancelled change, until the output is sound or a change of
 * each side is to blame, which are then left in `culprits`. */
static bool emit_until_sound(Search *search, Change *culprits[SIDE_COUNT], Error *error)
{
    for (;;) {
        culprits[SIDE_LOCAL] = culprits[SIDE_REMOTE] = NULL;
        try_changes(search, &search->fault);
        if (!search->fault.kind)
            return true;
        /* Bisection cannot blame what a closed pair holds. */
        EACH_SIDE (side)
            search->merge->needs_all_changes |=
                search->fault.kind == ERROR_CONTENT && search->merge->matchings[side].closed.count;
        if (search->merge->needs_all_changes) {
            *error = search->fault;
            return false;
        }
        if (search->fault.kind == ERROR_CONTENT && !blame(search, culprits, error))
            return false;
        if (culprits[SIDE_LOCAL] && culprits[SIDE_REMOTE])
            return true;
        Change *dependent = culprits[culprits[SIDE_LOCAL] ? SIDE_LOCAL : SIDE_REMOTE];
        if (!dependent) {
            *error = search->fault;
            return false;
        }
        assert(!dependent->is_cancelled); /* so each round has fewer live changes */
        dependent->is_cancelled = search->merge->has_dependents = true;
        cycles_break(search->merge);
    }
}

bool settle_emit_sound(Merge *merge, Output *output, Error *error)
{
    Search search = {.merge = merge, .output = output, .test = TEST_FORM};
    Change *culprits[SIDE_COUNT];
    while (emit_until_sound(&search, culprits, error)) {
        if (!culprits[SIDE_LOCAL])
            return true;
        culprits[culprits[SIDE_LOCAL]->is_restored ? SIDE_REMOTE : SIDE_LOCAL]->is_cancelled = true;
        cycles_break(merge);
    }
    return false;
}

bool settle_by_patch(Merge *merge, Output *output)
{
    Patch patch = {0};
    Error fault = {0};
    const bool is_applied = patch_find(merge, output, &patch) && patch_apply(merge, &patch, output);
    if (is_applied && patch.bytes.size)
        test_validity(merge, buffer_slice(&output->text), &fault);
    emit_output_free(&patch.output);
    if (fault.kind || output->text.failed)
        output->places.count = 0;
    return is_applied && !fault.kind;
}

bool settle_result(Merge *merge, Side undecided, Error *error)
{
    for (;;) {
        if (merge_failed(merge))
            return out_of_memory(error);
        const Side side = conflicts_any_open(merge) ? undecided : SIDE_LOCAL;
        Output *output = &merge->outputs[side];
        if (merge->is_settled[side] && merge->output == output)
            return true;
        merge->output = output;
        conflicts_apply_choices(merge, undecided);
        if ((merge->is_settled[side] && !merge->has_dependents) || settle_by_patch(merge, output))
            return merge->is_settled[side] = true;
        Search search = {.merge = merge, .output = output, .test = TEST_FORM_AND_VALIDITY};
        Change *culprits[SIDE_COUNT];
        output->wants_places = !merge->request.wants_result_only && merge->format == FORMAT_XML;
        const bool ok = emit_until_sound(&search, culprits, error);
        merge->is_settled[side] = ok && !culprits[SIDE_LOCAL];
        /* Only a sound result can be patched. */
        if (!merge->is_settled[side] || !patch_note_states(merge, output))
            output->places.count = 0;
        if (!ok || !culprits[SIDE_LOCAL])
            return ok;
        merge_unsettle(merge);
        if (!conflicts_add_fault(merge, culprits[SIDE_LOCAL], culprits[SIDE_REMOTE], &search.fault))
            return out_of_memory(error);
    }
}

bool settle_quietly(Merge *merge)
{
    Error error;
    const bool ok = settle_result(merge, SIDE_LOCAL, &error);
    merge->failed |= !ok && error.kind == ERROR_MEMORY;
    return ok;
}
