/* The callbacks that read, save and list files. */
#ifndef PLEACH_HOST_DOCUMENTS_H
#define PLEACH_HOST_DOCUMENTS_H

#include "ui/editor/host.h"

void host_install_documents(Host *host);

#endif
