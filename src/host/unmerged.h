/* The callbacks for a file that git has left unmerged. */
#ifndef PLEACH_HOST_UNMERGED_H
#define PLEACH_HOST_UNMERGED_H

#include "ui/editor/host.h"

void host_install_unmerged(Host *host);

#endif
