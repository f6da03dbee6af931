/* Telling which new files are old ones under another name. */
#ifndef PLEACH_DIFF_RENAMES_H
#define PLEACH_DIFF_RENAMES_H

#include "model/support/array.h"

/* Enough of a file to recognise it by. */
typedef struct {
    uint64_t name, content; /* hashes; the name is without its folders */
    Hashes words;           /* a sample, in order */
    size_t subject;         /* the caller's */
    size_t partner;         /* the subject of the file that it is taken for, or NO_OFFSET */
} FileSketch;

/* Release with renames_free_sketches. */
typedef ARRAY(FileSketch) FileSketches;

/* Keeps neither slice. Fails only for lack of memory. */
bool renames_add_sketch(FileSketches *sketches, Slice name, Slice content, size_t subject);
void renames_free_sketches(FileSketches *sketches);

/* Sets `partner` in files that are equal or much alike, unless another would do nearly as well. */
void renames_pair(FileSketches *gone, FileSketches *come);

#endif
