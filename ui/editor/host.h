/* All that the editor knows of files, workspaces and repositories: a table of callbacks.
 *
 * Paths are as the user gave them. Those marked "background" are also called in a forked copy of
 * the process, so they must leave their results on the disk or in their arguments. */
#ifndef PLEACH_EDITOR_HOST_H
#define PLEACH_EDITOR_HOST_H

#include "merge/redline/redline.h"
#include "merge/three_way/reviews.h"
#include "model/book/book.h"
#include "model/edit/edited.h"

typedef enum { HOME_NONE, HOME_UNVERSIONED, HOME_WORKSPACE, HOME_PEERS } Home;

typedef struct {
    size_t id;
    Span span;
    bool is_own;
    bool is_broken; /* then it is no claim, but word to its owner */
    char note[200]; /* whose it is, and why */
} ClaimedNode;

/* How a file stands in its workspace. Offsets count in the edited text. */
typedef struct {
    Home home;
    size_t waiting; /* newer versions in the repository */
    /* It changes with the file's claims, or in a git work tree with its content in HEAD; else 0. */
    uint64_t baseline;
    Pins pins;
    ARRAY(ClaimedNode) claims;
    Spans changes; /* since the last commit or update; empty where something was only deleted */
    /* For each typed operation among those, the start of its node, in order. Outside a workspace,
     * for each that is not saved. */
    Offsets operations;
} Survey;

static inline void survey_free(Survey *survey)
{
    ARRAY_FREE(&survey->pins);
    ARRAY_FREE(&survey->claims);
    ARRAY_FREE(&survey->changes);
    ARRAY_FREE(&survey->operations);
}

/* What an update would do. It belongs to the host until the next plan_update or drop_update. */
typedef struct {
    size_t versions;
    const char *authors;
    Merge *const *merges;
    size_t merge_count;
    Merge *shown;      /* of the first file asked about; NULL if nothing comes in for it */
    Slice other_files; /* a line for each */
    Unit unit;         /* what holds for that file, rules included */
    Policy policy;
} UpdatePlan;

typedef struct {
    Buffer path;
    Reviews reviews;
} FileReviews;

/* A file may be listed more than once. */
typedef ARRAY(FileReviews) UpdateReviews;

static inline void update_reviews_free(UpdateReviews *files)
{
    EACH (file, files) {
        buffer_free(&file->path);
        reviews_free(&file->reviews);
    }
    ARRAY_FREE(files);
}

typedef enum {
    PROMPTS_FORBIDDEN, /* fail rather than ask for a password */
    PROMPTS_ALLOWED,   /* the editor has let go of the terminal */
} Prompts;

/* Notes that outlive the process, each under a file's path. */
typedef enum {
    NOTE_JOURNAL,   /* this editor's unsaved operations */
    NOTE_BASE,      /* the content that they apply to; the key is its hash */
    NOTE_DECISIONS, /* on conflicts; the key is merge_identity */
} NoteKind;

typedef struct {
    NoteKind kind;
    const char *path;
    uint64_t key;
} Note;

/* Lets a person or a policy settle the conflicts of a merge. */
typedef bool Decide(void *decider, Merge *merge, Error *error);

typedef struct {
    void *context;

    /* Reads about `limit` bytes at most. `*stamp` is 0, and `content` empty, if there is no file.
     */
    bool (*read)(void *context, const char *path, size_t limit, Buffer *content, uint64_t *stamp,
                 Error *error);
    uint64_t (*stamp)(void *context, const char *path);
    /* Writes the file and records its operations. If only the recording fails, says so in `remark`.
     */
    bool (*save)(void *context, const Edited *file, Buffer *remark, Error *error);
    /* Replaces `backup` by the path of what an interrupted save left; empty if there is none. */
    bool (*find_backup)(void *context, const char *path, Buffer *backup, Error *error);
    /* The versioned files of the workspace, or else the files beside `path`. */
    bool (*list_files)(void *context, const char *path, Strings *paths, Error *error);

    /* Called first in each process that is forked for background work. */
    void (*prepare_background)(void);

    /* A journal is appended to, other notes are replaced. Reading a journal takes over one whose
     * editor has died. A note that is not there is empty. Background, except for journals. */
    bool (*write_note)(void *context, Note note, Slice content, Error *error);
    bool (*read_note)(void *context, Note note, Buffer *content, Error *error);
    void (*remove_note)(void *context, Note note);
    /* Gives up a journal that was taken over, and leaves it for another time. */
    void (*leave_journal)(void *context, const char *path);

    /* Finds pins and changes only if `file` is not NULL. Background. */
    bool (*survey)(void *context, const char *path, const Edited *file, Survey *survey,
                   Error *error);
    /* The team's rules, for the files as they are on the disk. Background. */
    Project project;

    bool (*toggle_pin)(void *context, const Edited *file, PinKind kind, size_t offset,
                       Error *error);
    /* Appends the operations on the node starting at `offset`, newest first, as lines. */
    bool (*describe_history)(void *context, const Edited *file, size_t offset, Buffer *lines,
                             Error *error);
    /* Replaces `lineage` by that between two contents of a file if an update made the second of the
     * first, and else makes it unknown. */
    bool (*find_lineage)(void *context, const char *path, Slice before, Slice now, Lineage *lineage,
                         Error *error);
    /* Appends what a commit would send. */
    bool (*list_changes)(void *context, const char *path, Redlines *redlines, Error *error);
    /* Appends one redline, with panes and reversals: since the last commit or update, in a git
     * work tree since HEAD, and otherwise since the file was saved. */
    bool (*compare)(void *context, const Edited *file, Redlines *redlines, Error *error);
    bool (*add)(void *context, const char *path, Error *error);

    /* Whether the repository is on another machine. The next two then wait for the network. */
    bool (*is_far)(void *context, const char *path);
    /* Background. */
    bool (*fetch)(void *context, const char *path, Prompts prompts, Error *error);
    bool (*commit)(void *context, const char *path, const char *message, Prompts prompts,
                   Buffer *summary, Error *error);

    /* Plans with what was fetched, and with the open files as they are in the editor. */
    bool (*plan_update)(void *context, const Edited *files, size_t count,
                        const MergeOptions *options, UpdatePlan *plan, Error *error);
    bool (*apply_update)(void *context, Buffer *summary, Error *error);
    /* After apply_update: replaces `path` by where a file of the plan is now; empty if it is gone.
     */
    bool (*path_after_update)(void *context, size_t file, Buffer *path, Error *error);
    /* After apply_update, and before a file that the plan was given changes: appends the places
     * that deserve a look. Release them with update_reviews_free whether or not this succeeds. */
    bool (*list_reviews)(void *context, UpdateReviews *files, Error *error);
    void (*drop_update)(void *context);

    /* Sets whether the dictionary for `language`, or the word list of the team that `path` belongs
     * to, has the word, and appends to `suggestions` unless that is NULL. Refuses if there is no
     * such dictionary. An empty language is the user's. */
    bool (*spell)(void *context, const char *path, const char *language, Slice word, bool *is_known,
                  Strings *suggestions, Error *error);
    /* Adds a word to that list, whose path replaces `list`. */
    bool (*learn_word)(void *context, const char *path, Slice word, Buffer *list, Error *error);

    /* Whether git has an unfinished merge of the file's content. */
    bool (*is_unmerged)(void *context, const char *path);
    /* Has `decide` settle that merge, then writes the file and tells git. */
    bool (*resolve_unmerged)(void *context, const char *path, Decide *decide, void *decider,
                             Buffer *summary, Error *error);

    /* Sends a saved peer file's changes and takes in the others'. */
    bool (*sync)(void *context, const char *path, Buffer *summary, bool *has_conflicts,
                 Error *error);
} Host;

#endif
