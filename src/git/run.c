#include "src/git/run.h"

bool git_ask(const char *const *words, Buffer *output, bool *is_yes, Error *error)
{
    Error refusal;
    *is_yes = process_run(words, output, &refusal);
    return allocated(*is_yes || (refusal.kind != ERROR_MEMORY && !output->failed), error);
}

const char *git_next_field(const Buffer *output, size_t *at)
{
    const char *field = *at < output->size ? output->data + *at : "";
    *at += strlen(field) + 1;
    return field;
}

const char *git_next_attribute(const Buffer *output, size_t *at, const char **path)
{
    const char *first = git_next_field(output, at);
    if (path)
        *path = first;
    (void)git_next_field(output, at); /* the attribute's name */
    return git_next_field(output, at);
}
