/* An update, which brings a workspace to another version. update_plan.h makes one, changing
 * nothing. The caller decides its conflicts, and update_apply.h then changes all files or none. */
#ifndef PLEACH_WORKSPACE_UPDATE_H
#define PLEACH_WORKSPACE_UPDATE_H

#include "merge/three_way/reviews.h"
#include "src/store/steps.h"
#include "src/workspace/shelf.h"
#include "src/workspace/status.h"
#include "src/workspace/working.h"

/* A conflict about a file as a whole. Each is put as a Merge with one either-or conflict, so that
 * policies and dialogs treat it like any other. */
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
    const Edited *edited; /* NULL unless an editor has it */
    const char *name;     /* for messages */
    Working working;      /* loaded only if there is something to merge or to ask */
    bool is_loaded;
    bool is_locked;                   /* some node of it has a lock */
    Buffer incoming;                  /* the content of `remote`, once it is loaded */
    Steps steps;                      /* that lead there */
    Lineage lineage;                  /* of the steps, once the contents are merged */
    Merge *content;                   /* NULL if one side is simply taken */
    Merge *questions[QUESTION_COUNT]; /* NULL where none arises */
    FileUpdate *rival;                /* the incoming file that wants its name */
    Buffer common;                    /* the base, if both added the file */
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
    size_t from, to;                       /* versions */
    Strings authors;                       /* of the versions in between */
    Commit listing;                        /* the files of `to` */
    Table by_number;                       /* from a file's number to its index there, plus 1 */
    bool has_moves[SIDE_COUNT];            /* the side has renamed some file */
    ARRAY(FileUpdate *) files;             /* those that the update concerns, by name */
    Merges merges;                         /* of contents and of questions */
    Offsets xpath_matches[PIN_KIND_COUNT]; /* as in MergeRequest */
    ARRAY(BrokenLink) broken_links;        /* after update_find_broken_links */
    Shelf shelved;                         /* after update_apply: what it set aside */
} Update;

void update_free(Update *update);
void update_forget_broken_links(Update *update);

/* The file as the version to come has it, or NULL. */
const FileChange *update_remote_of(const Update *update, const Tracked *tracked);

/* Whether a conflict is open that no policy decides. */
bool update_needs_person(const Update *update);
bool file_update_needs_person(const FileUpdate *file);

/* The side that a question goes to; the local one while it is open. */
Side file_update_answer(const FileUpdate *file, Question question);

/* Sets `*result` to what a file that stays will hold, which `file` owns. No conflict may need a
 * person. */
bool file_update_result(Update *update, FileUpdate *file, Slice *result, Error *error);

#endif
