/* What a merge cancelled, and its result with any of that brought back. */
#ifndef PLEACH_THREE_WAY_SET_ASIDE_H
#define PLEACH_THREE_WAY_SET_ASIDE_H

#include "merge/three_way/report.h"

/* A description counts the rest. */
enum { MOST_CHANGES_NAMED = 3 };

/* Changes of one side that one lock or one conflict cancelled. */
typedef struct {
    size_t number;   /* tells it from the others of this merge */
    size_t conflict; /* the number, from 1, of the one that cancelled them; else 0 */
    Report report;
    const char *cause; /* as it is stored and shown: lock, policy, choice or dependence */
    /* If asked for: the result without them and with them, both without any hand edits. */
    Slice without, file;
} SetAside;

typedef enum { SET_ASIDE_REPORTS, SET_ASIDE_WITH_FILES } SetAsideDetail;

/* Calls `visit` for each; the argument lasts for that call only. */
bool merge_each_set_aside(Merge *merge, SetAsideDetail detail,
                          bool (*visit)(void *context, const SetAside *set_aside, Error *error),
                          void *context, Error *error);

/* Equal for two merges only if their set-asides have the same numbers and changes. */
bool merge_set_aside_fingerprint(Merge *merge, uint64_t *fingerprint, Error *error);

/* Adds a number to `restored`, and those of any set-asides that it cannot stand without. */
bool merge_add_restored(Merge *merge, size_t number, Offsets *restored, Error *error);

/* Replaces `file` by the result, without hand edits, in which the `restored` set-asides win. Once
 * they are all that a policy set aside, that is the result of the opposite policy. */
bool merge_write_restored(Merge *merge, const Offsets *restored, Buffer *file, Error *error);

/* Reports the local changes that give way when `more` is restored in place of `fewer`; the text is
 * empty if there are none. Call report_free whether or not this succeeds. */
bool merge_report_displaced(Merge *merge, const Offsets *fewer, const Offsets *more, Report *report,
                            Error *error);

#endif
