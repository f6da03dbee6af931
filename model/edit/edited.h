/* What an editor has made of a file. Everything is borrowed. */
#ifndef PLEACH_EDIT_EDITED_H
#define PLEACH_EDIT_EDITED_H

#include "model/lineage/lineage.h"

typedef struct {
    const char *path;
    Slice loaded, edited;   /* the file's bytes as the editor read them, and would write them */
    Slice text;             /* the editor's, which writing may change, as by adding references */
    const Lineage *lineage; /* from the text of `loaded` to `text` */
} Edited;

#endif
