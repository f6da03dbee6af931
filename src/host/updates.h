/* The callbacks behind the update dialog. */
#ifndef PLEACH_HOST_UPDATES_H
#define PLEACH_HOST_UPDATES_H

#include "src/host/hosting.h"

void host_updates(Host *host);

/* Appends one line on what an update or a commit has done. */
void host_summarise_update(const Update *update, Buffer *line);

#endif
