/* Seeded randomness, and documents and edits made from it. */
#ifndef PLEACH_CHANCE_H
#define PLEACH_CHANCE_H

#include "model/edit/document.h"

typedef struct {
    uint64_t state;
    Slice script; /* a fuzzer's bytes, which are used up first */
} Chance;

/* From 0 to `bound` - 1. */
size_t below(Chance *chance, size_t bound);
#define ONE_OF(chance, array) ((array)[below(chance, COUNT_OF(array))])

/* Appends a well-formed document that uses every kind of node and spelling. */
void random_document(Chance *chance, Buffer *out);

/* A place where the cursor can be. */
size_t random_position(Chance *chance, Document *document);

typedef enum { AIM_WRITE, AIM_MOVE, AIM_RESTRUCTURE, AIM_REMOVE } Aim;

/* One key or command, drawn from all that the editing rules have. A refusal is not a failure. */
bool random_action(Chance *chance, Document *document, Aim *aim, Error *error);

#endif
