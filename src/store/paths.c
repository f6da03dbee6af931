#include "src/store/paths.h"

#include <limits.h>
#include <strings.h>

/* The other half is left for the path of the workspace. */
enum { PATH_LIMIT = PATH_MAX / 2 };

/* Some file systems ignore case and trailing dots or spaces. */
static bool is_alias_of(Slice part, const char *name)
{
    while (slice_ends_with(part, ".") || slice_ends_with(part, " "))
        part.size--;
    return part.size == strlen(name) && strncasecmp(part.data, name, part.size) == 0;
}

static bool is_name_of_state(Slice part)
{
    return is_alias_of(part, STATE_FOLDER) || slice_has_at(part, 0, STATE_FOLDER "-");
}

bool paths_is_safe(const char *path)
{
    const Slice text = slice_of(path);
    for (size_t start = 0, end = 0; start <= text.size; start = end + 1) {
        end = slice_find_byte(text, start, '/');
        const Slice part = slice_cut(text, start, end);
        const bool is_dots_or_empty = is_alias_of(part, "");
        if (is_dots_or_empty || is_name_of_state(part) || is_alias_of(part, ".git") ||
            part.size > NAME_MAX)
            return false;
    }
    return text.size < PATH_LIMIT;
}

void paths_add_masked(Buffer *out, Slice path, Masking masking)
{
    for (size_t start = 0, end = 0; start < path.size; start = end + 1) {
        size_t name = start;
        end = slice_find_byte(path, start, '/');
        while (name < end && path.data[name] == '%')
            name++;
        const bool is_state = is_name_of_state(slice_cut(path, name, end));
        const bool drops_mask = is_state && masking == UNMASK && name > start;
        if (is_state && masking == MASK)
            buffer_add_byte(out, '%');
        buffer_add(out, slice_cut(path, start + drops_mask, min_size(end + 1, path.size)));
    }
}
