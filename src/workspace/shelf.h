/* What commands set aside, kept until someone restores or discards it. No command drops work that
 * was never committed without putting it here. All that adds belongs inside a transaction. */
#ifndef PLEACH_WORKSPACE_SHELF_H
#define PLEACH_WORKSPACE_SHELF_H

#include "src/workspace/workspace.h"

/* The numbers are stored. */
typedef enum {
    SHELVED_EDIT = 0,    /* the alternative is a delta from `result` to the file with the change */
    SHELVED_FILE = 1,    /* it is a file that was removed, and that was `result` when committed */
    SHELVED_REMOVAL = 2, /* the file was to be removed */
    SHELVED_RENAME = 3,  /* it is the path that the file was to have */
} ShelvedKind;

typedef struct {
    size_t id;
    ShelvedKind kind;
    size_t file;
    const char *path, *node, *description, *cause;
    Credit credit;
    Digest result;
    unsigned mode; /* of a removed file; 0 if unknown */
    size_t merge;  /* the recorded merge that it comes from, or 0 */
    size_t number; /* of the merge's set-aside */
    bool reverses; /* it is what gave way when that one was restored */
    size_t origin; /* the version whose content `result` is; 0 if it is none's */
    const Lineage
        *lineage; /* when it is put, from `result` to the file with the edit; may be NULL */
} Shelved;

typedef ARRAY(Shelved) Shelf;

/* The content `result`, if set, must be stored. Sets the id. */
bool shelf_put(Workspace *workspace, Shelved *shelved, Slice alternative, Error *error);

/* Sets aside the edit from `without` to `with`, and describes it unless `shelved` does. */
bool shelf_put_edit(Workspace *workspace, Shelved shelved, Slice without, Slice with, Error *error);

/* Sets aside all that a merge cancelled. `shelved` names the file. */
bool shelf_put_merge(Workspace *workspace, Shelved shelved, Merge *merge, Error *error);

/* Sets aside the content of a file that is about to be removed, unless it is committed. */
bool shelf_put_file(Workspace *workspace, const Tracked *tracked, Slice content, const char *cause,
                    Error *error);

/* An entry for the user's own work on a file. */
Shelved shelf_entry_for(const Tracked *tracked, const char *cause);

/* Whether `earlier` has uncommitted changes that `later` lacks; in doubt it has. */
bool shelf_would_lose(Workspace *workspace, const Tracked *tracked, Slice earlier, Slice later,
                      bool *loses, Error *error);

/* 0 if nothing is set aside. */
bool shelf_last_id(Workspace *workspace, size_t *id, Error *error);

/* Appends all with an id above `after`. Their strings live in the workspace. */
bool shelf_list(Workspace *workspace, size_t after, Shelf *shelf, Error *error);
bool shelf_find(Workspace *workspace, size_t id, Shelved *shelved, Error *error);

/* Replaces the two by the file without the change and with it. For a rename, `with` is the path. */
bool shelf_read(Workspace *workspace, const Shelved *shelved, Buffer *without, Buffer *with,
                Error *error);
bool shelf_read_lineage(Workspace *workspace, size_t id, Lineage *lineage, Error *error);

/* Inside a transaction. */
bool shelf_forget(Workspace *workspace, size_t id, Error *error);

#endif
