/* The program's side of the editor's callbacks. */
#ifndef PLEACH_HOST_HOSTING_H
#define PLEACH_HOST_HOSTING_H

#include "src/settings/config.h"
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
bool hosting_has_terminal(void);

/* A Decider that opens the split view; its context is the Hosting. Leaving it is an ERROR_REFUSED.
 */
bool hosting_decide_in_split_view(void *hosting, Merge *const *merges, size_t count, Error *error);

#endif
