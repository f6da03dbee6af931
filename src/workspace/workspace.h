/* A workspace: a folder of plain files, and in .pleach/ what pleach knows about them.
 *
 * An open workspace holds a lock against other pleach processes. Opening one finishes whatever an
 * interrupted command had begun. Paths are relative to its root unless they say otherwise. */
#ifndef PLEACH_WORKSPACE_WORKSPACE_H
#define PLEACH_WORKSPACE_WORKSPACE_H

#include "src/settings/rules.h"
#include "src/store/repository.h"
#include "src/system/process.h"

/* A versioned file. It has at least one of the two paths. */
typedef struct {
    size_t id;             /* its row; 0 until it is saved */
    size_t file;           /* its number in the repository, if it has a base_path */
    const char *path;      /* NULL once it is removed */
    const char *base_path; /* at the workspace's version; NULL if it is newly added */
    Digest reference;      /* its content at that version, which the database holds */
    FileTraits traits;     /* at that version */
    /* Its file_stamp when it was last seen to have that content and no shared conflict, or 0. */
    uint64_t stamp;
    bool has_new_stamp; /* which status_remember_stamps is to store */
    bool is_recognised; /* as renamed by another tool; the next transaction saves that */
} Tracked;

/* The path that it has, or had last. */
static inline const char *tracked_name(const Tracked *tracked)
{
    return tracked->path ? tracked->path : tracked->base_path;
}

static inline bool tracked_is_renamed(const Tracked *tracked)
{
    return tracked->path && tracked->base_path && strcmp(tracked->path, tracked->base_path) != 0;
}

typedef struct {
    Buffer root, state; /* absolute */
    Database database;
    int lock;             /* a descriptor; -1 while it is unlocked */
    bool lacks_modes;     /* its file system calls every file executable */
    const char *location; /* the repository's address */
    const char *nearby;   /* its path from the root; NULL if it is on another machine */
    TerminalUse ssh_terminal;
    uint64_t identity; /* the repository's */
    size_t version;
    uint64_t version_token; /* by which it notices a repository with another history */
    uint64_t commit_token;  /* of a commit that may have reached the repository, or 0 */
    uint64_t generation;    /* counts changes of the state */
    ARRAY(Tracked) files;   /* by tracked_name, as of the last workspace_reload */
    Table by_path;          /* from a path's hash to its index in `files`, plus 1 */
    Arena strings;          /* they last until workspace_close */
    Repository repository;  /* closed until workspace_connect */
    Rules rules;            /* empty until workspace_rules */
    bool was_interrupted;   /* opening it finished writing files */
    Strings notices;        /* what the user should be told of that, or in passing */
    Buffer scratch;         /* holds the last workspace_path */
} Workspace;

/* Replaces `root` by the workspace that a path, which need not exist, lies in; empty if none. */
bool workspace_find(const char *path, Buffer *root, Error *error);

/* Opens the workspace that `path` lies in. Close it whether or not this succeeds. */
bool workspace_open(Workspace *workspace, const char *path, Error *error);
void workspace_close(Workspace *workspace);

/* Starts an empty state at version 0 in the folder `state` of `root`, replacing any that is there.
 * Close it whether or not this succeeds. */
bool workspace_create(Workspace *workspace, const char *root, const char *state, Error *error);

/* Lets other processes in while a person decides. Taking the lock back fails if they changed the
 * state meanwhile. */
void workspace_unlock(Workspace *workspace);
bool workspace_relock(Workspace *workspace, Error *error);

/* One transaction on the state. Ending it commits if `ok`, with the version, the tokens and the
 * location, and drops the contents that no row names. A rollback does not restore the fields in
 * memory. */
bool workspace_begin(Workspace *workspace, Error *error);
bool workspace_end(Workspace *workspace, bool ok, Error *error);

/* The absolute form of a path. It lasts until the next call. Memory can lack only for a path that
 * is too long for any system call; the result is then "", which none accepts either. */
const char *workspace_path(Workspace *workspace, const char *path);

/* Turns a path as the user gave it into the workspace's; "" is the root. It lives in `strings`. */
bool workspace_relative(Workspace *workspace, const char *given, const char **path, Error *error);
/* Points `*string`, unless it is NULL, at a copy in `strings`. */
bool workspace_keep(Workspace *workspace, const char **string, Error *error);

/* Adds a line to `notices`. */
bool workspace_notify(Workspace *workspace, Error *error, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* NULL if no tracked file has this path now. */
Tracked *workspace_tracked(const Workspace *workspace, const char *path);
/* The same for an editor, which sees the file behind a link and so never the versioned link. */
Tracked *workspace_editable(Workspace *workspace, const char *path);
/* workspace_tracked, where NULL is an error. */
Tracked *workspace_require(const Workspace *workspace, const char *path, Error *error);

/* Inside a transaction: writes a file's row, or deletes it if the file has neither path. The list
 * of files is read again by workspace_reload, which invalidates pointers into it. */
bool workspace_save(Workspace *workspace, Tracked *tracked, Error *error);
bool workspace_reload(Workspace *workspace, Error *error);

/* The rules for one file, with `given`, which may be NULL, over them. Call file_rules_free whether
 * or not this succeeds. */
bool workspace_rules(Workspace *workspace, const char *path, Slice content,
                     const MergeOptions *given, FileRules *found, Error *error);
/* Reads `rules` unless that is done. */
bool workspace_load_rules(Workspace *workspace, Error *error);

#endif
