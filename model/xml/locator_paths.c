#include "model/xml/locator_paths.h"

#include "model/xml/versions.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

void locator_path_add_step(Buffer *path, Slice step)
{
    const char *slash = path->size ? strrchr(path->data, '/') : NULL;
    const Slice last = slice_from(buffer_slice(path), slash ? (size_t)(slash + 1 - path->data) : 0);
    const bool goes_up = slice_is(step, ".."), is_at_top = slash && !last.size;
    if (!step.size || slice_is(step, ".") || (goes_up && is_at_top))
        return;
    if (goes_up && last.size && !slice_is(last, "..")) {
        /* The slash at the top stays. */
        buffer_resize(path, slash ? max_size((size_t)(slash - path->data), 1) : 0);
        return;
    }
    buffer_add_string(path, last.size ? "/" : "");
    buffer_add(path, step);
}

static void add_steps(Buffer *path, Slice steps)
{
    if (slice_has_at(steps, 0, "/")) {
        buffer_clear(path);
        buffer_add_byte(path, '/');
    }
    for (size_t at = 0, end = 0; at < steps.size; at = end + 1)
        locator_path_add_step(path, slice_cut(steps, at, end = slice_find_byte(steps, at, '/')));
}

void locator_resolve_path(const char *base, Slice relative, Buffer *path)
{
    const char *slash = base ? strrchr(base, '/') : NULL;
    buffer_clear(path);
    if (slash)
        add_steps(path, (Slice){base, (size_t)(slash + 1 - base)});
    add_steps(path, relative);
}

void locator_path_from_top(const char *path, Buffer *absolute)
{
    char here[PATH_MAX];
    buffer_clear(absolute);
    if (*path != '/' && getcwd(here, sizeof here))
        add_steps(absolute, slice_of(here));
    add_steps(absolute, slice_of(path));
}

void locator_path_between(const char *base, const char *target, Buffer *way)
{
    size_t shared = slice_common_prefix(slice_of(base), slice_of(target));
    while (shared && base[shared - 1] != '/')
        shared--;
    for (size_t ups = slice_count_byte(slice_of(base + shared), '/'); ups; ups--)
        buffer_add_string(way, "../");
    buffer_add_string(way, target + shared);
}

void locator_uri_of_path(const char *path, Buffer *uri)
{
    Buffer absolute = {0};
    locator_path_from_top(path, &absolute);
    buffer_clear(uri);
    buffer_add_string(uri, LIBXML_FILE_SCHEME);
    for (const char *at = buffer_string(&absolute); *at; at++)
        buffer_printf(uri, isalnum((unsigned char)*at) || strchr("/.-_", *at) ? "%c" : "%%%02X",
                      (unsigned char)*at);
    uri->failed |= absolute.failed;
    buffer_free(&absolute);
}

void locator_path_of_uri(Slice uri, Buffer *path)
{
    static const char *const schemes[] = {"file://localhost/", "file:///", "file:/"};
    for (size_t i = 0; i < COUNT_OF(schemes); i++)
        if (slice_has_at(uri, 0, schemes[i]))
            uri = slice_from(uri, strlen(schemes[i]) - 1);
    buffer_clear(path);
    for (size_t at = 0; at < uri.size; at++) {
        const bool is_escape = uri.data[at] == '%' && at + 2 < uri.size &&
                               isxdigit((unsigned char)uri.data[at + 1]) &&
                               isxdigit((unsigned char)uri.data[at + 2]);
        const long code =
            is_escape ? strtol((char[]){uri.data[at + 1], uri.data[at + 2], 0}, NULL, 16) : 0;
        if (code)
            buffer_add_byte(path, (char)code);
        else
            buffer_add_byte(path, uri.data[at]);
        at += code ? 2 : 0;
    }
}
