/* A merge of three files outside any workspace, under the rules that hold for its name. */
#ifndef PLEACH_MERGE_FILE_MERGE_H
#define PLEACH_MERGE_FILE_MERGE_H

#include "src/settings/rules.h"

/* Fill what comes before `merge`, zero the rest. It must stay where it is until file_merge_free. */
typedef struct {
    Buffer files[VERSION_COUNT];
    /* See MergeRequest for these five. */
    BookFinder book; /* in place of the one that the rules give */
    bool is_converted, wants_result_only;
    const Lineage *lineages[SIDE_COUNT];
    const char *authors[SIDE_COUNT];
    Merge *merge;
    Buffer halves[SIDE_COUNT]; /* of a base with conflicts */
    Buffer relative;
    Rules rules;
    FileRules found;
    Offsets matches[PIN_KIND_COUNT]; /* for MergeRequest.xpath_matches */
} FileMerge;

/* Sets `merge`. Borrows the name and the options. Call file_merge_free whether or not this
 * succeeds. */
bool file_merge_open(FileMerge *job, const char *name, const MergeOptions *options, Error *error);
void file_merge_free(FileMerge *job);

#endif
