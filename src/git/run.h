/* Running git. Private to src/git. */
#ifndef PLEACH_GIT_RUN_H
#define PLEACH_GIT_RUN_H

#include "src/system/process.h"

/* Replaces `output` by what git prints, and fails with what it complains of. */
#define GIT(output, error, ...)                                                                    \
    process_run((const char *const[]){"git", __VA_ARGS__, NULL}, output, error)

/* The next of the NUL-ended fields that git prints with -z; "" past the last. */
static inline const char *git_next_field(const Buffer *output, size_t *at)
{
    const char *field = *at < output->size ? output->data + *at : "";
    *at += strlen(field) + 1;
    return field;
}

static inline void git_drop_line_end(Buffer *line)
{
    buffer_resize(line, line->size - slice_ends_with(buffer_slice(line), "\n"));
}

#endif
