/* Bringing a workspace to a later version: first a plan, which changes nothing, then, once every
 * conflict is decided, one step that changes all files or none. */
#ifndef PLEACH_UPDATE_H
#define PLEACH_UPDATE_H

#include "merge/report.h"
#include "src/workspace/shelf.h"
#include "src/workspace/status.h"
#include "src/workspace/working.h"

typedef enum {
    QUESTION_PRESENCE, /* one side removed the file, and the other changed it */
    QUESTION_NAME,     /* both renamed it */
    QUESTION_RIVAL,    /* it and another file want the same name */
    QUESTION_COUNT
} Question;

typedef struct FileUpdate FileUpdate;
struct FileUpdate {
    Tracked tracked;          /* all zeros if the file is new here */
    const FileChange *remote; /* NULL if the version does not have it */
    FileState state;
    const Edited *edited;
    const char *name; /* for messages */
    Working working;  /* loaded only if there is something to merge or to ask */
    bool is_loaded, is_locked;
    Buffer incoming;
    Steps steps;
    Lineage lineage; /* of the steps, once the contents are merged */
    Merge *content;  /* NULL if one side is simply taken */
    Merge *questions[QUESTION_COUNT];
    FileUpdate *rival;
    Buffer common;        /* the base, if both added the file */
    const char *followed; /* its name in the folder that the other side has moved, or NULL */

    /* After update_decide_paths. */
    const char *wanted_path; /* NULL if the file goes, or stays removed */
    const char *path;        /* the same, or a free name if another file gets that one */
};

/* Everything is borrowed until update_free. */
typedef struct {
    const MergeOptions *options;
    const char *author;
    size_t version;       /* NO_OFFSET: the newest */
    const Edited *edited; /* an editor's unsaved files */
    size_t edited_count;
    const char *shown; /* a file to merge even if it has no local changes, to show what comes in */
} UpdateRequest;

typedef ARRAY(Merge *) Merges;

typedef struct {
    char *path; /* in the workspace */
    Review review;
} BrokenLink;

/* It must stay where it is until update_free. */
typedef struct {
    Workspace *workspace;
    UpdateRequest request;
    size_t from, to;
    Strings authors; /* of the versions in between */
    Commit listing;
    Table by_number; /* of the listing, from 1 */
    bool has_moves[SIDE_COUNT];
    ARRAY(FileUpdate *) files; /* those that the update concerns, by name */
    Merges merges;             /* of contents and of questions */
    Offsets xpath_matches[PIN_KIND_COUNT];
    ARRAY(BrokenLink) broken_links; /* after update_find_broken_links */
    Shelf shelved;                  /* after update_apply: what it set aside */
} Update;

/* Call update_free whether or not this succeeds. */
bool update_plan(Update *update, Workspace *workspace, const UpdateRequest *request, Error *error);
void update_free(Update *update);

/* The file as the version to come has it, or NULL. */
const FileChange *update_remote_of(const Update *update, const Tracked *tracked);

bool file_update_needs_person(const FileUpdate *file);
bool update_needs_person(const Update *update);

/* Sets `*followed` to where a new `path` of one side belongs, if the other has moved all of its
 * folder to one place and that name is free there; otherwise to NULL. */
bool update_follow_folder(Update *update, Side side, const char *path, const char **followed,
                          Error *error);

/* Sets each file's `path` from the decisions so far. */
bool update_decide_paths(Update *update, Error *error);

/* The side that a question goes to; the local one while it is open. */
Side file_update_answer(const FileUpdate *file, Question question);

/* added, removed, renamed, merged, updated or kept; after update_decide_paths. */
const char *file_update_action(const FileUpdate *file);

/* Sets `*result` to what a file that stays will hold. No conflict may need a person. */
bool file_update_result(Update *update, FileUpdate *file, Slice *result, Error *error);

/* Lists the links across files that will lead nowhere, though they do here and in the repository.
 * No conflict may need a person; update_apply does this too. */
bool update_find_broken_links(Update *update, Error *error);
void update_forget_broken_links(Update *update);

/* update_stage writes the files into the stage and commits the state; update_apply also moves them
 * into place. No conflict may need a person. */
bool update_stage(Update *update, Error *error);
bool update_apply(Update *update, Error *error);

/* Makes `folder` a workspace at `version`, or at the newest with NULL, and leaves it open in
 * `workspace`, to be closed in any case. If it is one already, tells it where its repository is. */
bool workspace_checkout(Workspace *workspace, const char *location, const char *folder,
                        const char *version, Error *error);

#endif
