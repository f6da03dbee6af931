/* The editor's notes, as files in $XDG_STATE_HOME/pleach that only their owner can read. */
#ifndef PLEACH_HOST_NOTES_H
#define PLEACH_HOST_NOTES_H

#include "model/support/array.h"
#include "ui/editor/host.h"

/* A journal that this process holds open and locked, which tells others that its editor lives. */
typedef struct {
    uint64_t document; /* the hash of its absolute path */
    int descriptor;
    char *path;
} Journal;

typedef ARRAY(Journal) Journals;

void host_install_notes(Host *host);

/* Unlocks them and leaves them on the disk. */
void host_release_journals(Journals *journals);

#endif
