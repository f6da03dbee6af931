/* The shelf: what commands set aside, kept until someone restores or discards it. No command drops
 * work that was never committed without putting it here. All that writes belongs inside a
 * transaction. */
#ifndef PLEACH_WORKSPACE_SHELF_H
#define PLEACH_WORKSPACE_SHELF_H

#include "src/workspace/workspace.h"

/* The numbers are stored. Each entry has an alternative, whose meaning depends on its kind. */
typedef enum {
    SHELVED_EDIT = 0,    /* a delta from `result` to the file with the change */
    SHELVED_FILE = 1,    /* the content of a removed file, which was `result` when committed */
    SHELVED_REMOVAL = 2, /* nothing: the file was to be removed */
    SHELVED_RENAME = 3,  /* the path that the file was to have */
} ShelvedKind;

/* What set an entry aside. These keywords are stored and shown. A merge has four of its own, as
 * SetAside.cause says, of which an update needs one by name. */
#define CAUSE_LOCK "lock"
#define CAUSE_RESOLVE "resolve"
#define CAUSE_RESTORE "restore"
#define CAUSE_REVERT "revert"
#define CAUSE_RM "rm"
#define CAUSE_UNDO "undo"

typedef struct {
    size_t id;
    ShelvedKind kind;
    size_t file; /* its number in the repository, or 0 */
    const char *path, *node, *description, *cause;
    Credit credit;
    Digest result; /* of the file without the change */
    unsigned mode; /* of a removed file; 0 if unknown */
    size_t merge;  /* the recorded merge that it comes from, or 0 */
    size_t number; /* of the merge's set-aside */
    bool reverses; /* it is what gave way when that one was restored */
    size_t origin; /* the version whose content `result` is; 0 if it is none's */
    /* Only when it is put, and then it may be NULL: from `result` to the file with the edit. */
    const Lineage *lineage;
} Shelved;

typedef ARRAY(Shelved) Shelf;

/* Whether its cause is one of a merge's, and not a command. */
bool shelf_was_cancelled_by_merge(const Shelved *shelved);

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
/* Fails if there is no such entry. */
bool shelf_find(Workspace *workspace, size_t id, Shelved *shelved, Error *error);

/* Replaces the two by the file without the change and with it. For a rename, `with` is the path. */
bool shelf_read(Workspace *workspace, const Shelved *shelved, Buffer *without, Buffer *with,
                Error *error);
/* Replaces `lineage` by the one that the entry was put with, which may be unknown. */
bool shelf_read_lineage(Workspace *workspace, size_t id, Lineage *lineage, Error *error);

/* All that it takes to make a merge again. All zeros at first; release with shelf_merge_free. */
typedef struct {
    Buffer files[VERSION_COUNT], recipe;
    Offsets restored; /* the numbers of the set-asides that are back in the file */
} ShelvedMerge;

/* `id` is a Shelved.merge. */
bool shelf_read_merge(Workspace *workspace, size_t id, ShelvedMerge *merge, Error *error);
bool shelf_set_restored(Workspace *workspace, size_t id, const Offsets *restored, Error *error);
void shelf_merge_free(ShelvedMerge *merge);

bool shelf_forget(Workspace *workspace, size_t id, Error *error);

#endif
