/* Several authors with workspaces on one repository, driven through the library. */
#ifndef PLEACH_TEAM_H
#define PLEACH_TEAM_H

#include "src/workspace/update.h"
#include "tests/support/testing.h"

enum { MOST_AUTHORS = 5 };

/* It must stay where it is. */
typedef struct {
    char *folder;
    const char *file;
    size_t count;
    Workspace workspaces[MOST_AUTHORS];
} Team;

/* Everyone starts at version 1, in which `file` has `content`. */
void team_open(Team *team, size_t count, const char *file, const char *content);
void team_open_bytes(Team *team, size_t count, const char *file, Slice content);
void team_close(Team *team);

void team_read(Team *team, size_t author, Buffer *content);
/* Opens the author's file as the editor would, and saves it with its operations recorded. */
void team_edit(Team *team, size_t author, Desk *desk);
void team_save(Team *team, size_t author, Desk *desk);

/* What an editor would hand to an update. It must stay where it is, and the desk unchanged. */
typedef struct {
    Edited edited;
    Lineage lineage;
    Buffer room;
} Unsaved;

void team_unsaved(const Team *team, Desk *desk, Unsaved *unsaved);
void team_forget_unsaved(Unsaved *unsaved);

/* False if the author is behind. */
bool team_commit(Team *team, size_t author);
/* False, with nothing changed, if a person is needed. */
bool team_update(Team *team, size_t author, const MergeOptions *options);

#endif
