/* Going to a place in another file, and back. */
#ifndef PLEACH_EDITOR_JUMPS_H
#define PLEACH_EDITOR_JUMPS_H

#include "model/support/array.h"
#include "ui/editor/action.h"

typedef struct {
    char *path;
    size_t offset; /* as it was then; it does not follow edits */
} Jump;

/* The places that were left, the latest last. */
typedef ARRAY(Jump) Jumps;

void jumps_free(Jumps *jumps);

/* Opens a file at a place, from which jumps_go_back returns to the present one. */
bool jumps_visit(Editor *editor, const char *path, size_t offset, Error *error);

Action jumps_follow_link, jumps_go_back;

#endif
