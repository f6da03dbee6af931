/* Putting a change into words. */
#ifndef PLEACH_CHANGES_SUMMARY_H
#define PLEACH_CHANGES_SUMMARY_H

#include "merge/changes/history.h"
#include "merge/diff/diff.h"

typedef enum {
    SUMMARY_INSERT,
    SUMMARY_DELETE,
    SUMMARY_REPLACE,
    SUMMARY_CHANGE,
    SUMMARY_RENAME,
    SUMMARY_MOVE,
    SUMMARY_WRAP,
    SUMMARY_UNWRAP,
    SUMMARY_SPLIT,
    SUMMARY_JOIN,
    SUMMARY_REFORMAT,
} SummaryVerb;

/* As the JSON has it. */
const char *summary_verb_name(SummaryVerb verb);

/* A compound change in words. The slices point into the texts. */
typedef struct {
    SummaryVerb verb;
    NodeKind kind;
    const Node *node; /* whose path names the place */
    Slice before, after;
    size_t offset; /* in the side's text */
    bool is_layout;
} Summary;

typedef bool (*SummaryVisitor)(void *context, const Summary *summary, Error *error);

/* Some nodes, as they stand in the two texts of a diff. Release both with ARRAY_FREE. */
typedef struct {
    Spans older, newer;
} Subjects;

/* Names the compound by its parts: a deletion and an insertion are a replacement, a new node that
 * holds old ones is a wrap or a split, and so on. */
Summary summary_of_change(const Histories *histories, const Change *compound);

/* Appends a phrase such as: change "1.2" to "1.3". */
void summary_describe(const Summary *summary, Buffer *out);

/* Visits each change that a diff has found, in the order of the newer text; unless `subjects` is
 * NULL, only those that change one of them, or bring or take it. Once for a diff. */
bool summary_each_change(Diff *diff, const Subjects *subjects, SummaryVisitor visit, void *context,
                         Error *error);

#endif
