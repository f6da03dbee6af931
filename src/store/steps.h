/* One file's changes over a range of versions, with their deltas and lineages. */
#ifndef PLEACH_STORE_STEPS_H
#define PLEACH_STORE_STEPS_H

#include "model/lineage/operation.h"
#include "src/store/repository.h"

/* One change in the life of a file. */
typedef struct {
    size_t version;
    FileAction action;
    const char *author;
    Digest digest; /* of the content afterwards */
    Delta delta;   /* empty unless it is an edit */
    Slice lineage; /* as in FileChange */
    FileTraits traits;
} Step;

/* All zeros at first; release with steps_free. */
typedef struct {
    ARRAY(Step) steps;
    Arena arena;
} Steps;

/* Appends a file's changes in the versions after `range.start` up to `range.end`, oldest first. A
 * removal is left out if the file has come back. */
bool steps_read(Repository *repository, size_t file, Span range, Steps *steps, Error *error);
void steps_free(Steps *steps);

/* How many changes there are, removals included, without reading them. */
bool steps_count(Repository *repository, size_t file, Span range, size_t *count, Error *error);

/* Takes `content` from after the steps with these indices to before them. They must be edits.
 * Damage goes unnoticed here; a digest shows it. */
bool steps_undo(const Steps *steps, Span range, Buffer *content, Error *error);

#endif
