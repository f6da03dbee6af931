#include "src/store/tags.h"

#include "model/support/unicode.h"
#include "src/system/folders.h"

#include <assert.h>

/* A longer run of digits is taken for a name, which keeps numbers well within 64 bits. */
enum { MOST_DIGITS = 15 };

bool tags_read(Repository *repository, Tags *tags, Error *error)
{
    bool is_current = false, ok = database_is_current(&repository->database, &is_current, error);
    if (!ok || !is_current) /* format 1 has no tags */
        return ok;
    Query query = query_start(&repository->database,
                              "SELECT name, version FROM tags ORDER BY version, name", NULL);
    while (ok && query_next(&query)) {
        Slice name = query_bytes(&query, 0);
        ok =
            (tag_name_is_sound(name) ||
             FAIL_DAMAGED(query.database, "a tag has no sound name", error)) &&
            allocated(arena_keep(&tags->strings, &name) &&
                          ARRAY_PUSH(&tags->all, (Tag){name.data, (size_t)query_number(&query, 1)}),
                      error);
    }
    return query_end(&query, ok, error);
}

void tags_free(Tags *tags)
{
    ARRAY_FREE(&tags->all);
    arena_free(&tags->strings);
}

bool tag_is_version_number(Slice name)
{
    for (size_t at = 0; at < name.size; at++)
        if (!is_digit(name.data[at]))
            return false;
    return name.size && name.size <= MOST_DIGITS;
}

bool tag_name_is_sound(Slice name)
{
    for (size_t at = 0; at < name.size; at++) {
        const char byte = name.data[at];
        const bool is_forbidden = (unsigned char)byte <= ' ' || strchr("~^:?*[\\@\x7F", byte);
        const bool is_separator = byte == '.' || byte == '/';
        const bool is_inside = at && at + 1 < name.size && !strchr("./", name.data[at - 1]);
        if (is_forbidden || (is_separator && !is_inside))
            return false;
    }
    return name.size && name.data[0] != '-' && !tag_is_version_number(name) &&
           !slice_ends_with(name, ".lock");
}

/* NO_OFFSET if there is none. */
static bool find_tag(Repository *repository, Slice name, size_t *version, Error *error)
{
    Tags tags = {0};
    const bool ok = tags_read(repository, &tags, error);
    *version = NO_OFFSET;
    EACH (tag, &tags.all)
        if (slice_is(name, tag->name))
            *version = tag->version;
    tags_free(&tags);
    return ok;
}

bool tags_version_named(Repository *repository, Slice name, size_t *version, Error *error)
{
    if (!tag_is_version_number(name))
        return find_tag(repository, name, version, error) &&
               (*version != NO_OFFSET ||
                FAIL(error,
                     "a version must be a number or a tag, not \"%.*s\"; pleach tag lists them",
                     SLICE_ARGS(name)));
    *version = 0;
    for (size_t at = 0; at < name.size; at++)
        *version = *version * 10 + (size_t)(name.data[at] - '0');
    return true;
}

bool tag_check_apart(Repository *repository, const char *name, Error *error)
{
    Tags tags = {0};
    bool ok = tags_read(repository, &tags, error);
    EACH (tag, &tags.all)
        if (ok && strcmp(name, tag->name) != 0 &&
            (path_below(name, tag->name) || path_below(tag->name, name)))
            ok = FAIL(error, "\"%s\" cannot be a tag beside \"%s\", since git cannot hold both",
                      name, tag->name);
    tags_free(&tags);
    return ok;
}

bool tags_put(Repository *repository, Tag tag, bool is_forced, Error *error)
{
    assert(repository->database.is_writing);
    size_t head = 0, present = 0;
    if (!tag_name_is_sound(slice_of(tag.name)))
        return FAIL(error, "\"%s\" cannot be a tag; use a name such as v1.2 or second-proof",
                    tag.name);
    if (!tag_check_apart(repository, tag.name, error) || !repository_head(repository, &head, error))
        return false;
    if (!tag.version || tag.version > head)
        return FAIL(error, "there is no version %zu; the newest is %zu", tag.version, head);
    if (!find_tag(repository, slice_of(tag.name), &present, error))
        return false;
    if (!is_forced && present != NO_OFFSET && present != tag.version)
        return REFUSE(error, "the tag %s names version %zu already; --force moves it", tag.name,
                      present);
    return database_run(&repository->database, "INSERT OR REPLACE INTO tags VALUES (?, ?)",
                        VALUES(text_value(tag.name), number_value(tag.version)), error);
}

bool tags_remove(Repository *repository, const char *name, Error *error)
{
    size_t version = 0;
    return find_tag(repository, slice_of(name), &version, error) &&
           (version != NO_OFFSET ||
            FAIL(error, "there is no tag %s; pleach tag lists them", name)) &&
           database_run(&repository->database, "DELETE FROM tags WHERE name = ?",
                        VALUES(text_value(name)), error);
}
