#include "model/xml/locator.h"

#include "model/support/array.h"
#include "model/tree/kinds.h"
#include "model/xml/parse.h"

#include <ctype.h>
#include <libxml/catalog.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

void locator_free(Locator *locator)
{
    xmlCatalogFreeLocal(locator->catalogs);
    table_free(&locator->catalog_paths);
    buffer_free(&locator->root);
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool read_from_disk(const char *path, size_t limit, Buffer *content, Error *error)
{
    struct stat status;
    buffer_clear(content);
    if (stat(path, &status) != 0)
        return FAIL_SYSTEM(error, path, "read");
    const size_t size = min_size((size_t)status.st_size, limit);
    if (!S_ISREG(status.st_mode) || size > MAX_FILE_SIZE)
        return FAIL(error, "%s is no regular file of at most %zu MB", path,
                    MAX_FILE_SIZE / 1000000);
    if (!buffer_reserve(content, size + 1))
        return out_of_memory(error);
    FILE *file = fopen(path, "rbe");
    if (!file)
        return FAIL_SYSTEM(error, path, "read");
    buffer_resize(content, fread(content->data, 1, size, file));
    const bool ok = !ferror(file) || FAIL_SYSTEM(error, path, "read");
    (void)fclose(file);
    return ok;
}

bool locator_read(const Locator *locator, const char *path, size_t limit, Buffer *content,
                  Error *error)
{
    FileVersion version = AS_ON_DISK;
    Buffer absolute = {0};
    if (locator->find_version)
        locator_path_from_top(path, &absolute);
    const bool ok =
        !locator->find_version ||
        (buffer_ok(&absolute, error) &&
         locator->find_version(locator->versions, absolute.data, &version, content, error));
    buffer_free(&absolute);
    if (ok && version == AS_ABSENT)
        return FAIL(error, "%s does not exist", path);
    return ok && (version == AS_GIVEN || read_from_disk(path, limit, content, error));
}

static void add_step(Buffer *path, Slice step)
{
    const char *slash = path->size ? strrchr(path->data, '/') : NULL;
    const Slice last = slice_from(buffer_slice(path), slash ? (size_t)(slash + 1 - path->data) : 0);
    if (!step.size || slice_is(step, ".") || (slice_is(step, "..") && slash && !last.size))
        return;
    if (slice_is(step, "..") && last.size && !slice_is(last, "..")) {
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
        add_step(path, slice_cut(steps, at, end = slice_find_byte(steps, at, '/')));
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

bool locator_set_root(Locator *locator, const char *folder, Error *error)
{
    char real[PATH_MAX];
    return buffer_assign(&locator->root,
                         slice_of(realpath(*folder ? folder : ".", real) ? real : folder), error);
}

bool locator_add_catalog(Locator *locator, const char *path, Error *error)
{
    size_t *is_known = table_at(&locator->catalog_paths, slice_hash(slice_of(path)));
    if (!is_known || *is_known)
        return allocated(is_known != NULL, error);
    if (!is_file(path))
        return FAIL(error, "the catalog %s does not exist", path);
    Buffer uri = {0};
    locator_uri_of_path(path, &uri);
    xml_prepare();
    if (!uri.failed)
        locator->catalogs = xmlCatalogAddLocal(locator->catalogs, (const xmlChar *)uri.data);
    *is_known = !uri.failed && locator->catalogs;
    buffer_free(&uri);
    return allocated(*is_known, error);
}

static bool take_listed(xmlChar *uri, Buffer *path)
{
    if (uri)
        locator_path_of_uri(slice_of(xml_string(uri)), path);
    xmlFree(uri);
    return uri && is_file(buffer_string(path));
}

static bool find_in_catalogs(const Locator *locator, Address address, Buffer *path)
{
    char *system = string_copy(address.system), *public = string_copy(address.public_id);
    const xmlChar *uri = (const xmlChar *)system,
                  *id = address.public_id.size ? (const xmlChar *)public : NULL;
    xml_prepare();
    const bool is_found = system && public &&
                          (take_listed(xmlCatalogLocalResolve(locator->catalogs, id, uri), path) ||
                           take_listed(xmlCatalogLocalResolveURI(locator->catalogs, uri), path) ||
                           take_listed(xmlCatalogResolve(id, uri), path) ||
                           take_listed(xmlCatalogResolveURI(uri), path));
    path->failed |= !system || !public;
    free(system);
    free(public);
    return is_found;
}

/* A file that does not exist goes by the nearest folder above it that does. */
static bool is_in_tree(const Locator *locator, const char *path)
{
    char real[PATH_MAX];
    Buffer rest = {0};
    locator_path_from_top(path, &rest);
    while (rest.size > 1 && !realpath(rest.data, real))
        add_step(&rest, slice_of(".."));
    const Slice root = buffer_slice(&locator->root);
    const bool is_inside = rest.size > 1 && root.size && strncmp(real, root.data, root.size) == 0 &&
                           (root.size == 1 || !real[root.size] || real[root.size] == '/');
    buffer_free(&rest);
    return is_inside;
}

static bool is_named_like_schema(const char *path)
{
    char real[PATH_MAX];
    const char *dot = strrchr(realpath(path, real) ? real : path, '.');
    return dot && slice_among(slice_of(dot + 1), "dtd mod ent dec xsd rng rnc sch DTD MOD ENT XSD");
}

static bool has_scheme(Slice address)
{
    const size_t colon = slice_find_byte(address, 0, ':');
    return colon < slice_find_byte(address, 0, '/') && !slice_has_at(address, 0, "file:");
}

Whereabouts locator_find(const Locator *locator, Address address, Wanted wanted, Buffer *path,
                         Error *why)
{
    Buffer plain = {0}, listed = {0};
    const bool is_far = has_scheme(address.system);
    locator_path_of_uri(address.system, &plain);
    locator_resolve_path(address.base, buffer_slice(&plain), path);
    if (!is_far && !is_file(buffer_string(path)) && slice_has_byte(address.system, '%')) {
        locator_resolve_path(address.base, address.system, &listed);
        if (is_file(buffer_string(&listed)))
            buffer_move(path, &listed);
    }
    const bool is_allowed =
        !is_far && (is_in_tree(locator, buffer_string(path)) ||
                    (wanted == WANT_SCHEMA && is_named_like_schema(buffer_string(path))));
    bool is_found = is_allowed && is_file(buffer_string(path));
    if (!is_found && (is_found = find_in_catalogs(locator, address, &listed)))
        buffer_move(path, &listed);
    path->failed |= plain.failed || listed.failed;
    buffer_free(&plain);
    buffer_free(&listed);
    if (!buffer_ok(path, why))
        return FILE_FORBIDDEN;
    if (is_found)
        return FILE_FOUND;
    if (is_far)
        error_set(why, ERROR_FAILED, "%.*s is not on this machine; add it to an XML catalog",
                  SLICE_ARGS(address.system));
    else if (is_allowed && access(buffer_string(path), F_OK) == 0)
        error_set(why, ERROR_FAILED, "%s is no regular file", buffer_string(path));
    else if (is_allowed)
        error_set(why, ERROR_FAILED, "%s does not exist%s", buffer_string(path),
                  address.public_id.size ? ", and no XML catalog has its public identifier" : "");
    else
        error_set(why, ERROR_FAILED,
                  "%s is outside the project's folder, %s, and in no XML catalog, so it is not "
                  "read; a .pleachrules file marks the top of a project",
                  buffer_string(path), buffer_string(&locator->root));
    return is_allowed ? FILE_MISSING : FILE_FORBIDDEN;
}
