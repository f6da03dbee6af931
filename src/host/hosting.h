/* The program's side of the editor's callbacks, whose contracts are in ui/editor/host.h. Each
 * other file of this folder installs some of them, and their context is the Hosting. */
#ifndef PLEACH_HOST_HOSTING_H
#define PLEACH_HOST_HOSTING_H

#include "src/host/notes.h"
#include "src/host/spelling.h"
#include "src/settings/config.h"
#include "src/system/dictionaries.h"
#include "src/workspace/update.h"

/* It must stay where it is; call hosting_close whether or not opening it succeeds. */
typedef struct {
    Host host;
    Config config;
    Journals journals;
    Dictionaries *dictionaries; /* NULL until a word is checked */
    WordList word_list;

    /* The update that is being looked at. */
    bool is_planning;
    Workspace workspace;
    Update update;
    ARRAY(Edited) edited;            /* with the workspace's paths; "" for one outside it */
    ARRAY(const char *) given_paths; /* the same files as the user named them */
    Buffer authors, other_files;
} Hosting;

/* Fills in the host and reads the user's configuration. */
bool hosting_open(Hosting *hosting, Error *error);
void hosting_close(Hosting *hosting);

/* Whether there is a person at a terminal to ask. */
bool hosting_has_terminal(void);

/* A Decider that opens the split view; its context is the Hosting. Leaving it is
 * an ERROR_REFUSED. */
bool hosting_decide_in_split_view(void *hosting, Merge *const *merges, size_t count, Error *error);

#endif
