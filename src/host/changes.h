/* The callbacks that tell what has changed: in a node, in a file or in a workspace. */
#ifndef PLEACH_HOST_CHANGES_H
#define PLEACH_HOST_CHANGES_H

#include "ui/editor/host.h"

void host_install_changes(Host *host);

#endif
