/* A person's decisions on conflicts, which are numbered from 0. */
#ifndef PLEACH_THREE_WAY_CHOOSE_H
#define PLEACH_THREE_WAY_CHOOSE_H

#include "merge/reconcile/state.h"

/* Whether a person can toggle this compound of a conflict. */
static inline bool choose_is_operation(const Change *compound)
{
    return !compound->is_layout || compound->kind == CHANGE_FORM;
}

/* One of those, or NULL past the last. */
Change *choose_operation_at(const Conflict *conflict, size_t operation);

/* A choice can uncover a new conflict, so the count may grow. Numbers stay as they are. */
size_t merge_conflict_count(const Merge *merge);
Choice merge_choice(const Merge *merge, size_t conflict);
/* The same, but a side where combining came to taking that one. */
Choice merge_outcome(Merge *merge, size_t conflict);
/* For people, and as the JSON has it. */
const char *choice_name(Choice choice);
/* What decided a conflict: "policy" or "choice". */
const char *merge_cause(const Merge *merge, size_t conflict);

/* Refuses, and changes nothing, if the choice cannot give a sound document. */
bool merge_choose(Merge *merge, size_t conflict, Choice choice, Error *error);

/* Gives the choice, which is not CHOICE_OPERATIONS, to each open conflict that can take it;
 * `*count` is how many did. Refuses, and changes nothing, if keeping both versions of them all
 * cannot give a sound document. */
bool merge_choose_rest(Merge *merge, Choice choice, size_t *count, Error *error);

/* Keeps or cancels one operation of a conflict, which becomes CHOICE_OPERATIONS. */
bool merge_toggle(Merge *merge, size_t conflict, size_t operation, Error *error);

/* Settles a conflict by `edited`, a well-formed revision of merge_text. */
bool merge_revise(Merge *merge, size_t conflict, Slice edited, Error *error);
bool merge_is_revised(const Merge *merge, size_t conflict);

#endif
