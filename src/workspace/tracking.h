/* Which files are versioned, and under what names. Each call is one step: all of it or none.
 * A path may be a folder, which stands for the files in it. `done` gains the files concerned.
 * Uncommitted changes that go are set aside. */
#ifndef PLEACH_WORKSPACE_TRACKING_H
#define PLEACH_WORKSPACE_TRACKING_H

#include "src/workspace/workspace.h"

typedef ARRAY(const char *) Paths;

typedef enum {
    KEEP_CHANGES,      /* refuses a file that has uncommitted changes */
    SET_CHANGES_ASIDE, /* removes it all the same */
    KEEP_FILE,         /* leaves it on the disk, unversioned */
} Removal;

bool workspace_add(Workspace *workspace, const Paths *paths, Strings *done, Error *error);
/* A file that was added but never committed stays on the disk. */
bool workspace_remove(Workspace *workspace, const Paths *paths, Removal removal, Strings *done,
                      Error *error);

/* TO_FOLDER moves a file into `to` even if no such folder exists yet. */
typedef enum { TO_NAME_OR_FOLDER, TO_FOLDER } Destination;

/* Also notes a move that another tool has made already. */
bool workspace_move(Workspace *workspace, const char *from, const char *to, Destination destination,
                    Strings *done, Error *error);

/* Whether the file, by either of its names, is one of the paths or lies in one. */
bool tracking_is_selected(const Tracked *tracked, const Paths *paths);
/* Fails if a path selects no versioned file. */
bool tracking_check_selection(const Workspace *workspace, const Paths *paths, Error *error);

/* Between staging_begin and staging_end. A removal sets uncommitted content aside with `cause`;
 * with NULL the file stays on the disk. */
bool tracking_stage_removal(Workspace *workspace, Tracked *tracked, const char *cause,
                            Error *error);
bool tracking_stage_move(Workspace *workspace, Tracked *tracked, const char *to, Error *error);

#endif
