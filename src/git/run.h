/* Running git. Only its exit status and the output that it means for programs are read, never the
 * wording of a message. Private to src/git. */
#ifndef PLEACH_GIT_RUN_H
#define PLEACH_GIT_RUN_H

#include "src/system/process.h"

#define GIT_WORDS(...) ((const char *const[]){"git", __VA_ARGS__, NULL})

/* Replaces `output` by what git prints, and fails with what it complains of. */
#define GIT(output, error, ...) process_run(GIT_WORDS(__VA_ARGS__), output, error)

/* The same for a question, where any failure of git's means no. Fails only for lack of memory. */
#define GIT_ASK(output, is_yes, error, ...) git_ask(GIT_WORDS(__VA_ARGS__), output, is_yes, error)
bool git_ask(const char *const *words, Buffer *output, bool *is_yes, Error *error);

/* The next of the NUL-ended fields that git prints with -z; "" past the last. */
const char *git_next_field(const Buffer *output, size_t *at);

/* The value in the next entry of git check-attr -z. Unless NULL, `*path` is set to its path. */
const char *git_next_attribute(const Buffer *output, size_t *at, const char **path);

#endif
