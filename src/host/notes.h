/* The editor's notes, as files in $XDG_STATE_HOME/pleach that only their owner can read. */
#ifndef PLEACH_HOST_NOTES_H
#define PLEACH_HOST_NOTES_H

#include "src/host/hosting.h"

/* Each of these fills in its part of the table. */
void host_notes(Host *host);

#endif
