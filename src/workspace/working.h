/* One versioned file as it is now, with the operations and pins that lead to it.
 *
 * The workspace stores a file's reference content and a record of the state it last saw. Where the
 * file differs from that, another tool has changed it, and only that step's lineage is inferred. */
#ifndef PLEACH_WORKSPACE_WORKING_H
#define PLEACH_WORKSPACE_WORKING_H

#include "merge/diff/diff.h"
#include "model/edit/edited.h"
#include "src/workspace/record.h"

/* It must stay where it is until working_free. */
typedef struct {
    Buffer reference, content; /* the bytes under the sources, unless `now` borrows its own */
    Source base, now;
    Lineage lineage;    /* from `base` to `now`; unknown if other tools did it all */
    LoadedState loaded; /* with an editor's text, the file under it */
    Pins pins;          /* VERSION_BASE in `base`, VERSION_LOCAL in `now` */
    FileRules rules;
    BookFinder book;
    bool is_checked; /* by working_check */
} Working;

/* Takes the content from `edited` unless that is NULL, else from the disk; a file that is removed
 * or missing counts as unchanged. `options` may be NULL. Free it whether or not this succeeds. */
bool working_load(Workspace *workspace, const Tracked *tracked, const Edited *edited,
                  const MergeOptions *options, Working *working, Error *error);
/* The same for a file that the caller has read. `content` is borrowed. */
bool working_load_with(Workspace *workspace, const Tracked *tracked, Slice content,
                       Working *working, Error *error);
void working_free(Working *working);

/* Checks that `now` is well-formed, if it is XML, and settles the formats of both sources. */
bool working_check(Working *working, Error *error);

/* Matches `base` with `now`, which must be checked. Free the diff whether or not this succeeds. */
bool working_diff(const Working *working, Diff *diff, Error *error);

/* Inside a transaction: stores the operations from `base` to `now`, and the pins, tying each to
 * the reference if that has its node. */
bool working_record(Workspace *workspace, const Tracked *tracked, Working *working, Error *error);

/* Inside a transaction: records that a command makes `after` of a file's content `before`. */
bool working_record_rewrite(Workspace *workspace, const Tracked *tracked, Slice before, Slice after,
                            const Lineage *lineage, Error *error);

/* Records what an editor saves, in a transaction of its own. A file that is not versioned has
 * nothing to record. */
bool workspace_record(Workspace *workspace, const Edited *edited, Error *error);

/* Makes every pin whose node `now` has a VERSION_LOCAL one. */
bool working_localise_pins(Working *working, Error *error);

/* A file's reference and content after a commit or an update. */
typedef struct {
    Slice reference, content;
    bool is_checked; /* the content is known to be well-formed, if it is XML */
    /* Each may be NULL. */
    const Lineage *of_content;   /* from the earlier content to this one */
    const Lineage *of_reference; /* from the earlier reference to this one */
    const Lineage *lineage;      /* from this reference to this content */
} Advance;

/* Inside a transaction: working_record for the new state, with the pins carried along. */
bool working_advance(Workspace *workspace, const Tracked *tracked, Working *working,
                     const Advance *advance, Error *error);

/* `tracked` may be NULL, to ask whether any file has. */
bool working_has_pins(Workspace *workspace, const Tracked *tracked, bool *found, Error *error);
/* Inside a transaction. */
bool working_forget_pins(Workspace *workspace, const Tracked *tracked, Error *error);

#endif
