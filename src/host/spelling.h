/* The callbacks for spelling, and the team's word list: one word on each line, in order. */
#ifndef PLEACH_HOST_SPELLING_H
#define PLEACH_HOST_SPELLING_H

#include "model/support/buffer.h"
#include "ui/editor/host.h"

/* The team's words, as last read. */
typedef struct {
    uint64_t document; /* the hash of the path that it was found for */
    Buffer path;
    uint64_t stamp;
    Table words;
} WordList;

void host_install_spelling(Host *host);
void host_free_word_list(WordList *list);

#endif
