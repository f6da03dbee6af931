#include "src/settings/file_pattern.h"

#include "model/support/array.h"
#include "model/support/buffer.h"
#include "src/system/folders.h"

#include <ctype.h>
#include <fnmatch.h>

/* A copy with the extension in lower case, which the caller frees; NULL if memory runs out. */
static char *fold_extension(const char *path)
{
    char *copy = string_copy(slice_of(path));
    for (char *at = copy ? strrchr(copy, '.') : NULL; at && *at && !strchr(at, '/'); at++)
        *at = (char)tolower((unsigned char)*at);
    return copy;
}

/* Braces are no more than characters here. */
static bool test_plain(const char *pattern, const char *path, Slice root, bool *applies)
{
    const Slice given = slice_of(pattern);
    if (slice_has_at(given, 0, "<") && slice_ends_with(given, ">")) {
        *applies = slice_equal(slice_cut(given, 1, given.size - 1), root);
        return true;
    }
    const char *subject = strchr(pattern, '/') ? path : path_name(path);
    if (slice_has_at(given, 0, "./"))
        pattern += strlen("./");
    else if (*pattern == '/')
        pattern++;
    char *folded_pattern = fold_extension(pattern), *folded_subject = fold_extension(subject);
    const bool ok = folded_pattern && folded_subject;
    *applies = fnmatch(pattern, subject, 0) == 0 ||
               (ok && fnmatch(folded_pattern, folded_subject, 0) == 0);
    free(folded_pattern);
    free(folded_subject);
    return ok;
}

bool file_pattern_test(const char *pattern, const char *path, Slice root, bool *applies)
{
    const char *open = strchr(pattern, '{'), *close = open ? strchr(open, '}') : NULL;
    Buffer one = {0};
    bool ok = test_plain(pattern, path, root, applies);
    for (const char *at = open, *end = NULL; ok && close && !*applies && at < close; at = end) {
        end = at + 1 + strcspn(at + 1, ",}");
        buffer_clear(&one);
        buffer_add(&one, (Slice){pattern, (size_t)(open - pattern)});
        buffer_add(&one, (Slice){at + 1, (size_t)(end - at - 1)});
        buffer_add_string(&one, close + 1);
        ok = !one.failed && file_pattern_test(buffer_string(&one), path, root, applies);
    }
    buffer_free(&one);
    return ok;
}
