/* Changing many files of a workspace, and its state, as one step that a crash cannot split. */
#ifndef PLEACH_WORKSPACE_STAGING_H
#define PLEACH_WORKSPACE_STAGING_H

#include "src/workspace/disk.h"

/* workspace_begin, with an empty stage. */
bool staging_begin(Workspace *workspace, Error *error);

/* `before` is the digest that the path has now; unset if there is no such file. The file takes
 * the kind of the one at `like`, which may be NULL, and if it is new also its permissions. */
bool staging_write(Workspace *workspace, const char *path, Digest before, Slice content,
                   const char *like, Error *error);
/* The same with a given kind. */
bool staging_write_as(Workspace *workspace, const char *path, Digest before, Slice content,
                      const char *like, FileKind kind, Error *error);
/* Writes a file that was removed, with the disk_mode that it had; 0 if that is unknown. */
bool staging_revive(Workspace *workspace, const char *path, Slice content, unsigned mode,
                    Error *error);
/* Folders that this leaves empty go too. */
bool staging_remove(Workspace *workspace, const char *path, Digest before, Error *error);

/* workspace_end, after making sure that nothing is in the way and the staged files are durable. */
bool staging_commit(Workspace *workspace, bool ok, Error *error);

/* Carries out what was committed. Whoever resumes after an earlier command gives `had_work`, and
 * learns whether that had left any; others give NULL. */
bool staging_finish(Workspace *workspace, bool *had_work, Error *error);

/* staging_commit, staging_finish and workspace_reload. */
bool staging_end(Workspace *workspace, bool ok, Error *error);

#endif
