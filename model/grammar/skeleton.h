/* The least that a new element must have. */
#ifndef PLEACH_GRAMMAR_SKELETON_H
#define PLEACH_GRAMMAR_SKELETON_H

#include "model/grammar/names.h"

/* Marks each place in a skeleton where the author has something to write. */
#define SKELETON_HOLE '\x01'

/* All zeros at first; release with skeleton_free. */
typedef struct {
    Buffer attributes; /* each after a blank */
    Buffer content;
} Skeleton;

typedef struct {
    Slice line_start; /* a line end and the element's indentation; empty to keep all on one line */
    Slice step;       /* one level more */
} SkeletonLayout;

/* Appends the required attributes and children of an element with this name and content. Where the
 * schema leaves a real choice, that is left to the author. */
void skeleton_make(Grammar *grammar, Bindings *bindings, PatternId name, PatternId content,
                   SkeletonLayout layout, Skeleton *skeleton);
void skeleton_free(Skeleton *skeleton);

#endif
