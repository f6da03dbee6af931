/* Putting a change into words. */
#ifndef PLEACH_CHANGES_SUMMARY_H
#define PLEACH_CHANGES_SUMMARY_H

#include "merge/changes/history.h"

Summary summary_of_change(const Histories *histories, const Change *whole);

/* Appends a phrase such as: change "1.2" to "1.3". */
void summary_describe(const Summary *summary, Buffer *out);

/* Visits each change that a diff has found, in the order of the newer text; unless `subjects` is
 * NULL, only those that change one of them, or bring or take it. Once for a diff. */
bool summary_each_change(Diff *diff, const Subjects *subjects, SummaryVisitor visit, void *context,
                         Error *error);

#endif
