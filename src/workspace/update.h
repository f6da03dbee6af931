/* Bringing a workspace to a later version: first a plan, which changes nothing, then, once every
 * conflict is decided, one step that changes all files or none. */
#ifndef PLEACH_WORKSPACE_UPDATE_H
#define PLEACH_WORKSPACE_UPDATE_H

#include "merge/three_way/reviews.h"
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

#endif
