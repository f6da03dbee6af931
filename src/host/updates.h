/* The callbacks behind the update dialog. */
#ifndef PLEACH_HOST_UPDATES_H
#define PLEACH_HOST_UPDATES_H

#include "model/support/buffer.h"
#include "src/workspace/update.h"
#include "ui/editor/host.h"

void host_install_updates(Host *host);

/* Appends one line on what an update has done. */
void host_summarise_update(const Update *update, Buffer *line);

#endif
