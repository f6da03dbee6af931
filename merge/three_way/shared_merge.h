/* Reading a file's shared conflicts back, so that a person can decide them. */
#ifndef PLEACH_THREE_WAY_SHARED_MERGE_H
#define PLEACH_THREE_WAY_SHARED_MERGE_H

#include "merge/three_way/merge.h"

/* A file's shared conflicts, taken apart again into a merge that has one conflict for each. It must
 * stay where it is; call shared_merge_free whether or not opening it succeeds. */
typedef struct {
    Merge *merge;
    Buffer texts[SIDE_COUNT], files[SIDE_COUNT], authors[SIDE_COUNT];
    Spans regions; /* the conflicts, in the local text */
} SharedMerge;

/* `options` may be NULL. */
bool shared_merge_open(SharedMerge *shared, const char *name, Slice file,
                       const MergeOptions *options, Error *error);
void shared_merge_free(SharedMerge *shared);

#endif
