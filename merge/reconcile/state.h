/* The state that the stages of a merge share. Private to merge/.
 *
 * Both sides' changes refer to the base, so none is transformed against another. The result is the
 * base with every change that is not cancelled. merge/three_way/merge.c runs the stages in this
 * order:
 *
 *   1. inputs.c decodes the three files, and matches each side's tree with the base's.
 *   2. merge/changes/history.c reads each side's changes off its matching.
 *   3. detect.c runs the rules that find twins, and clashes: two changes that a person should
 *      look at together.
 *   4. pins.c cancels what locks forbid. units.c, phrases.c and rewordings.c add more clashes,
 *      and remarks.c notes what merges but deserves a look. A new pin starts again from here.
 *   5. conflicts.c groups the clashes that share a change into conflicts. A policy or a person
 *      gives each a choice, which cancels changes. A new choice starts again from here.
 *   6. emit.c writes the result. plan.c gives it the items of each list, and gaps.c and restyle.c
 *      the white space between them.
 *   7. settle.c checks that result. A fault cancels a change or adds a conflict, and the result is
 *      written again until it is sound.
 *
 * A function here that has no Error, and whose result does not report a lack of memory, notes it in
 * `failed` and goes on as well as it can. merge_failed is asked between the stages. */
#ifndef PLEACH_RECONCILE_STATE_H
#define PLEACH_RECONCILE_STATE_H

#include "merge/changes/history.h"
#include "merge/diff/keys.h"
#include "merge/reconcile/clashes.h"
#include "merge/reconcile/conflicts.h"
#include "merge/reconcile/emit.h"
#include "merge/reconcile/remarks.h"
#include "merge/request/request.h"

struct Merge {
    MergeRequest request;
    Unit unit;     /* never UNIT_UNSET */
    Policy policy; /* never POLICY_UNSET */
    Side first;    /* whose insertion comes first in a gap */
    bool failed;   /* memory ran out */

    /* Stage 1. */
    Source sources[VERSION_COUNT];
    Format format;             /* that the three are merged in */
    Encoding encoding;         /* of the result */
    bool has_rival_encodings;  /* which is why the files are taken as bytes */
    Error fallback;            /* why XML is merged by lines, if it is */
    Surroundings surroundings; /* borrowed */
    /* The texts that are merged, and if line ends or stand-ins were converted, how. */
    Slice texts[VERSION_COUNT];
    Buffer converted[VERSION_COUNT];
    Trace conversions[VERSION_COUNT];
    Tree trees[VERSION_COUNT];
    Keys keys;
    Matching matchings[SIDE_COUNT];
    bool context_changed; /* a check cannot skip untouched elements; see recheck.h */

    /* Stages 2 to 5. */
    Histories histories;
    Table repeating_names; /* what singles.c has found out */
    /* A rule or a fault has asked what a closed pair holds, so the merge must be made again. */
    bool needs_all_changes;
    Pins pins;                      /* the request's, until a person toggles one */
    Nodes selected[PIN_KIND_COUNT]; /* by the options' XPaths */
    size_t clashes_before_pins;
    ARRAY(Clash) clashes;
    ARRAY(Conflict) conflicts;
    ARRAY(Remark) remarks;

    /* Stages 6 and 7: the results of the present choices, with open conflicts taking each side. */
    Output outputs[SIDE_COUNT];
    bool is_settled[SIDE_COUNT];
    bool has_dependents;  /* a check has cancelled a change that no choice did */
    const Output *output; /* the one that settle_result gave last */
    enum { SIDES_UNTESTED, SIDES_VALID, SIDES_INVALID } validity;
    Error caveat; /* why the result was not validated in full, if it was not */

    /* For what is handed to the caller. */
    Buffer revised, assembled, encoded;
    PositionIndex positions; /* of the local text */
};

/* Whether memory ran out, here or in a part that keeps its own flag. */
static inline bool merge_failed(const Merge *merge)
{
    return merge->failed || merge->histories.failed || merge->keys.failed;
}

/* Whether the files are merged by nodes and words, and not as lines or in one piece. */
static inline bool merge_has_structure(const Merge *merge)
{
    return merge->format == FORMAT_XML || merge->format == FORMAT_TEXT;
}

/* After a choice, or any other change to what is cancelled. */
static inline void merge_unsettle(Merge *merge)
{
    merge->is_settled[SIDE_LOCAL] = merge->is_settled[SIDE_REMOTE] = false;
}

#endif
