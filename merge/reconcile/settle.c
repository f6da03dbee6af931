#include "merge/reconcile/settle.h"

#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/patches.h"
#include "model/support/text.h"
#include "model/xml/check.h"

typedef struct {
    Merge *merge;
    Output *output;
    Test test;
    Changes live[SIDE_COUNT];
    Error fault;
} Search;

static bool are_sides_valid(Merge *merge, Error *error)
{
    if (merge->validity == SIDES_UNTESTED) {
        merge->validity = SIDES_VALID;
        for (Side side = 0; side < SIDE_COUNT && merge->validity == SIDES_VALID; side++) {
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
                      side == SIDE_LOCAL ? "local" : "remote",
                      position_of(merge->texts[side], fault.offset).line, fault.message);
        }
    }
    return merge->validity == SIDES_VALID;
}

static void test_validity(Merge *merge, Slice text, Error *fault)
{
    if (!merge->request.validate || merge->validity == SIDES_INVALID ||
        merge->request.validate(merge->request.validator, text, fault) ||
        fault->kind == ERROR_MEMORY)
        return;
    if (fault->kind != ERROR_CONTENT)
        merge->caveat = *fault;
    /* A schema that cannot be used, or that the sides do not obey, is no reason to stop. */
    if ((fault->kind != ERROR_CONTENT || !are_sides_valid(merge, fault)) &&
        fault->kind != ERROR_MEMORY)
        fault->kind = ERROR_NONE;
}

void settle_test_output(Merge *merge, const Output *output, Test test, Error *fault)
{
    const Slice text = buffer_slice(&output->text);
    Slice file;
    fault->kind = ERROR_NONE;
    if (merge->format != FORMAT_XML ||
        !xml_check_around(text, &output->untouched, &merge->surroundings, fault) ||
        !settle_encode_result(merge, text, &file, fault))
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
    clashes_break_cycles(search->merge);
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
        *(shows_fault(search, counts) ? &high : &low) = counts[side];
    }
    counts[side] = high;
    return high ? search->live[side].items[high - 1] : NULL;
}

/* Finds the change of each side that the fault needs; one is NULL if the other suffices. */
static bool blame(Search *search, Change *culprits[SIDE_COUNT], Error *error)
{
    size_t counts[SIDE_COUNT];
    bool ok = true;
    EACH (whole, &search->merge->histories.wholes)
        ok = ok && ((*whole)->is_cancelled || ARRAY_PUSH(&search->live[(*whole)->side], *whole));
    EACH_SIDE (side)
        counts[side] = search->live[side].count;
    EACH_SIDE (side) {
        const size_t all = counts[side];
        counts[side] = 0;
        if (ok && (!counts[other_side(side)] || !shows_fault(search, counts)))
            counts[side] = all;
    }
    for (Side side = SIDE_COUNT; ok && side-- > 0;)
        culprits[side] = bisect(search, counts, side);
    EACH_SIDE (side) {
        EACH (whole, &search->live[side])
            (*whole)->is_cancelled = false;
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
        dependent->is_cancelled = search->merge->has_dependents = true;
        clashes_break_cycles(search->merge);
    }
}

bool settle_emit_sound(Merge *merge, Output *output, Error *error)
{
    Search search = {.merge = merge, .output = output, .test = TEST_FORM};
    Change *culprits[SIDE_COUNT];
    while (emit_until_sound(&search, culprits, error)) {
        if (!culprits[SIDE_LOCAL])
            return true;
        culprits[culprits[SIDE_LOCAL]->is_wanted ? SIDE_REMOTE : SIDE_LOCAL]->is_cancelled = true;
        clashes_break_cycles(merge);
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

bool settle_encode_result(Merge *merge, Slice text, Slice *file, Error *error)
{
    return encodings_spell(merge, text, merge->format, merge->encoding, file, error);
}
