/* All that the editor knows of files, workspaces and repositories: a table of callbacks, which
 * src/host/ fills in. None may be NULL.
 *
 * Paths are as the user gave them, from the current folder. A callback that is about a workspace
 * takes the path of any file in it. Arguments are borrowed for the call, except by plan_update.
 * What is appended to or replaced stays the caller's to free, also after a failure.
 *
 * The workspace is locked only during a call. Callbacks marked "Background" are also called in a
 * forked copy of the process, which may be killed at any moment, so they must leave their
 * results on the disk or in their arguments. */
#ifndef PLEACH_EDITOR_HOST_H
#define PLEACH_EDITOR_HOST_H

#include "merge/redline/redline.h"
#include "merge/three_way/reviews.h"
#include "model/book/book.h"
#include "model/edit/edited.h"

/* Whom a file is shared with. */
typedef enum {
    HOME_NONE,        /* it is in no workspace, though perhaps in a git work tree */
    HOME_UNVERSIONED, /* in a workspace, but not added to it */
    HOME_WORKSPACE,
    HOME_PEERS,
} Home;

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

/* Whether ssh may use the terminal. */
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

/* A limit for `read` that no file reaches. */
#define WHOLE_FILE (SIZE_MAX / 2)

/* Lets a person or a policy settle the conflicts of a merge. */
typedef bool Decide(void *decider, Merge *merge, Error *error);

typedef struct {
    void *context;

    /* Replaces `content` by the file's, or by about its first `limit` bytes. A missing file is
     * no failure: then `*stamp` is 0 and `content` empty. Anything but a regular file is one.
     * The stamp is taken first, so a change during the reading shows as a later one. */
    bool (*read)(void *context, const char *path, size_t limit, Buffer *content, uint64_t *stamp,
                 Error *error);

    /* Something that changes whenever the file does, and is equal for two names of one file; 0
     * if there is none. */
    uint64_t (*stamp)(void *context, const char *path);

    /* Writes `file->edited` durably, and records its lineage in the workspace or for the peers.
     * It fails only if the file was not written. If that record cannot be written, it appends
     * why to `remark`; if the workspace cannot even be opened, it says nothing. */
    bool (*save)(void *context, const Edited *file, Buffer *remark, Error *error);

    /* Replaces `backup` by the path of what an interrupted save left; empty if there is none. */
    bool (*find_backup)(void *context, const char *path, Buffer *backup, Error *error);

    /* Appends the versioned files of the workspace; outside one, the files beside `path` that
     * are not hidden. */
    bool (*list_files)(void *context, const char *path, Strings *paths, Error *error);

    /* Called first in each process that is forked for background work. */
    void (*prepare_background)(void);

    /* Appends to this process's journal, which it starts if need be, or replaces another note. A
     * NOTE_BASE that is there is left alone. Background, except for journals. */
    bool (*write_note)(void *context, Note note, Slice content, Error *error);

    /* Replaces `content` by a note; empty if there is none. For a journal that is the newest one
     * whose editor has died, which becomes this process's. */
    bool (*read_note)(void *context, Note note, Buffer *content, Error *error);

    /* Of journals, only this process's. A failure is passed over. */
    void (*remove_note)(void *context, Note note);

    /* Gives up a journal that was taken over, and leaves it for another time. */
    void (*leave_journal)(void *context, const char *path);

    /* Fills in a survey that is all zeros; call survey_free in any case. With `file` NULL it
     * sets only the home, waiting and baseline. It counts what was fetched, and does not use the
     * network. Background. */
    bool (*survey)(void *context, const char *path, const Edited *file, Survey *survey,
                   Error *error);

    /* The team's rules, for the files as they are on the disk. Background. */
    Project project;

    /* Sets or clears the pin on the node at `offset` in `file->text`. The file must be
     * versioned. */
    bool (*toggle_pin)(void *context, const Edited *file, PinKind kind, size_t offset,
                       Error *error);

    /* Appends the operations on the node that starts at `offset` in `file->text`, newest first,
     * as the lines of a PAGE_SIGNED. For a file that is not versioned, only the unsaved ones. */
    bool (*describe_history)(void *context, const Edited *file, size_t offset, Buffer *lines,
                             Error *error);

    /* Replaces `lineage` by that between two contents of a file if an update made the second of the
     * first, and else makes it unknown. */
    bool (*find_lineage)(void *context, const char *path, Slice before, Slice now, Lineage *lineage,
                         Error *error);

    /* Appends what a commit would send: the changes of all files of the workspace, as they are
     * saved. */
    bool (*list_changes)(void *context, const char *path, Redlines *redlines, Error *error);

    /* Appends exactly one redline, with panes and reversals, whose newer places count in
     * `file->text`: since the last commit or update, in a git work tree since HEAD, and
     * otherwise since the file was saved. */
    bool (*compare)(void *context, const Edited *file, Redlines *redlines, Error *error);

    /* Makes a saved file part of its workspace's next commit. */
    bool (*add)(void *context, const char *path, Error *error);

    /* Whether the repository is on another machine; false too if that cannot be found out. The
     * next two then wait for the network. */
    bool (*is_remote)(void *context, const char *path);

    /* Brings the repository's new versions within reach of survey and plan_update, and changes
     * no working file. Background. */
    bool (*fetch)(void *context, const char *path, Prompts prompts, Error *error);

    /* Commits all saved changes of the workspace, and appends a line on that to `summary`.
     * Background. */
    bool (*commit)(void *context, const char *path, const char *message, Prompts prompts,
                   Buffer *summary, Error *error);

    /* Drops an earlier plan and makes one from what was fetched, with the open files as they are
     * in the editor. It changes no working file. There is at least one file, and the first names
     * the workspace. What `files` and `options` point to must last until drop_update, which is
     * due whether or not this succeeds. */
    bool (*plan_update)(void *context, const Edited *files, size_t count,
                        const MergeOptions *options, UpdatePlan *plan, Error *error);

    /* Carries out the plan, with the choices made in its merges, and appends a line to
     * `summary`. It fails if another process has changed the workspace since the planning. */
    bool (*apply_update)(void *context, Buffer *summary, Error *error);

    /* After apply_update: replaces `path` by where the file with this index in `files` is now;
     * empty if it is gone. */
    bool (*path_after_update)(void *context, size_t file, Buffer *path, Error *error);

    /* After apply_update, and before a file that the plan was given changes: appends the places
     * that deserve a look. Release them with update_reviews_free whether or not this succeeds. */
    bool (*list_reviews)(void *context, UpdateReviews *files, Error *error);

    /* Releases the plan, if there is one. */
    void (*drop_update)(void *context);

    /* Sets whether the dictionary for `language`, or the word list of the team that `path` belongs
     * to, has the word, and appends to `suggestions` unless that is NULL. Refuses if there is no
     * such dictionary. An empty language is the user's. */
    bool (*spell)(void *context, const char *path, const char *language, Slice word, bool *is_known,
                  Strings *suggestions, Error *error);

    /* Adds a word to that list, whose path replaces `list`. A new list in a workspace is also
     * added to that. */
    bool (*learn_word)(void *context, const char *path, Slice word, Buffer *list, Error *error);

    /* Whether git has an unfinished merge of the file's content; false too if git cannot be
     * asked. */
    bool (*is_unmerged)(void *context, const char *path);

    /* Has `decide` settle that merge, then writes the file and adds it to git's index. The line
     * that it appends to `summary` is true only if it succeeds. */
    bool (*resolve_unmerged)(void *context, const char *path, Decide *decide, void *decider,
                             Buffer *summary, Error *error);

    /* Sends a saved peer file's changes and writes the others' into it. Appends a line to
     * `summary`, and sets whether there is something in it that the person must be told. */
    bool (*sync)(void *context, const char *path, Buffer *summary, bool *has_conflicts,
                 Error *error);
} Host;

#endif
