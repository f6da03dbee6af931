/* Changing many files of a workspace as one step.
 *
 * New contents are first written into .pleach/staged, and noted in the same transaction as the
 * state that goes with them. Once that commits, staging_finish moves them into place; if it is
 * interrupted, the next command does. */
#ifndef PLEACH_WORKSPACE_STAGING_H
#define PLEACH_WORKSPACE_STAGING_H

#include "src/workspace/workspace.h"

/* workspace_begin, with an empty stage. */
bool staging_begin(Workspace *workspace, Error *error);

/* `before` is the digest that the path has now; unset if there is no such file. The file takes
 * the kind of the one at `like`, which may be NULL, and if it is new also its permissions. */
bool staging_write(Workspace *workspace, const char *path, Digest before, Slice content,
                   const char *like, Error *error);
bool staging_write_as(Workspace *workspace, const char *path, Digest before, Slice content,
                      const char *like, FileKind kind, Error *error);
/* Writes a file that was removed, with the staging_mode_on_disk that it had; 0 if that is unknown.
 */
bool staging_revive(Workspace *workspace, const char *path, Slice content, unsigned mode,
                    Error *error);
bool staging_remove(Workspace *workspace, const char *path, Digest before, Error *error);

/* workspace_end, after making sure that nothing is in the way and the staged files are durable. */
bool staging_commit(Workspace *workspace, bool ok, Error *error);

/* Carries out what was committed. `had_work` is NULL unless an earlier command may have begun it.
 */
bool staging_finish(Workspace *workspace, bool *had_work, Error *error);

/* staging_commit, staging_finish and workspace_reload. */
bool staging_end(Workspace *workspace, bool ok, Error *error);

/* The permissions, or S_IFLNK for a link; 0 if there is no such file. */
unsigned staging_mode_on_disk(Workspace *workspace, const char *path);
/* `versioned` stands in for what the mode cannot tell. */
FileKind staging_kind_of_mode(const Workspace *workspace, unsigned mode, FileKind versioned);
/* A tracked file's kind on the disk, or else its versioned one. */
FileKind staging_kind_on_disk(Workspace *workspace, const Tracked *tracked);

/* The digest of the regular file or link at a path; unset if there is none. `content` is scratch or
 * the file's bytes. */
bool staging_digest_on_disk(Workspace *workspace, const char *path, Buffer *content, Digest *digest,
                            Error *error);

#endif
