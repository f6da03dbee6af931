/* The callbacks that change a workspace or send its work to others: pin, add, fetch, commit and
 * sync. Each opens the workspace only for that moment. */
#ifndef PLEACH_HOST_WORKSPACES_H
#define PLEACH_HOST_WORKSPACES_H

#include "src/host/hosting.h"

void host_install_workspaces(Host *host);

/* Opens the workspace of a file and gives its path there, which the workspace owns. Close it
 * whether or not this succeeds. */
bool host_open_workspace_of(Workspace *workspace, const char *given, const char **path,
                            Error *error);

/* Appends the path of a workspace's file as seen from the current folder. */
bool host_add_path_from_here(Workspace *workspace, const char *path, Buffer *out, Error *error);

/* Appends one line on what a commit has done. */
void host_summarise_commit(const Commit *commit, Buffer *line);

#endif
