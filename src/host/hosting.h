/* The program's side of the editor's callbacks. */
#ifndef PLEACH_HOSTING_H
#define PLEACH_HOSTING_H

#include "src/config.h"
#include "src/system/dictionaries.h"
#include "src/workspace/update.h"

/* A journal that this process holds open and locked, which tells others that its editor lives. */
typedef struct {
    uint64_t document;
    int descriptor;
    char *path;
} Journal;

/* The team's words, as last read. */
typedef struct {
    uint64_t document; /* the hash of the path that it was found for */
    Buffer path;
    uint64_t stamp;
    Table words;
} WordList;

/* It must stay where it is; call hosting_close whether or not opening it succeeds. */
typedef struct {
    Host host;
    Config config;
    ARRAY(Journal) journals;
    Dictionaries *dictionaries;
    WordList word_list;

    /* The update that is being looked at. */
    bool is_planning;
    Workspace workspace;
    Update update;
    ARRAY(Edited) edited;        /* with the workspace's paths; "" for one outside it */
    ARRAY(const char *) spelled; /* the same files as the user named them */
    Buffer authors, other_files;
} Hosting;

bool hosting_open(Hosting *hosting, Error *error);
void hosting_close(Hosting *hosting);

/* Whether there is a person at a terminal to ask. */
bool has_terminal(void);

/* A Decider that opens the split view; its context is the Hosting. Leaving it is an ERROR_REFUSED.
 */
bool decide_in_split_view(void *hosting, Merge *const *merges, size_t count, Error *error);

/* Each of these fills in its part of the table. */
void host_notes(Host *host);
void host_spelling(Host *host);
void host_workspaces(Host *host);
void host_updates(Host *host);

/* Opens the workspace of a file and gives its path there. Close it whether or not this succeeds. */
bool open_workspace_of(Workspace *workspace, const char *given, const char **path, Error *error);

/* Appends the path of a workspace's file as seen from the current folder. */
bool add_path_from_here(Workspace *workspace, const char *path, Buffer *out, Error *error);

/* Appends one line on what an update or a commit has done. */
void summarise_update(const Update *update, Buffer *line);
void summarise_commit(const Commit *commit, Buffer *line);

#endif
