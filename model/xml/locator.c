#include "model/xml/locator.h"

#include "model/support/array.h"
#include "model/tree/kinds.h"
#include "model/xml/nodes.h"
#include "model/xml/sandbox.h"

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
    sandbox_prepare();
    if (!uri.failed)
        locator->catalogs = xmlCatalogAddLocal(locator->catalogs, (const xmlChar *)uri.data);
    *is_known = !uri.failed && locator->catalogs;
    buffer_free(&uri);
    return allocated(*is_known, error);
}

/* Frees what a catalog answered, and returns whether that is a file. */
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
    sandbox_prepare();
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

/* Links are resolved. A file that does not exist goes by the nearest folder above it that does. A
 * lack of memory marks `path`. */
static bool is_in_tree(const Locator *locator, Buffer *path)
{
    char real[PATH_MAX];
    Buffer rest = {0};
    locator_path_from_top(buffer_string(path), &rest);
    while (rest.size > 1 && !realpath(rest.data, real))
        locator_path_add_step(&rest, slice_of(".."));
    const bool is_resolved = rest.size > 1;
    path->failed |= rest.failed;
    buffer_free(&rest);
    const Slice root = buffer_slice(&locator->root);
    if (!is_resolved || !root.size || strncmp(real, root.data, root.size) != 0)
        return false;
    return slice_is(root, "/") || !real[root.size] || real[root.size] == '/';
}

static bool is_named_like_schema(const char *path)
{
    char real[PATH_MAX];
    const char *dot = strrchr(realpath(path, real) ? real : path, '.');
    return dot && slice_among(slice_of(dot + 1), "dtd mod ent dec xsd rng rnc sch DTD MOD ENT XSD");
}

/* Other than file:, so that it could only be fetched. */
static bool has_scheme(Slice address)
{
    const size_t colon = slice_find_byte(address, 0, ':');
    return colon < slice_find_byte(address, 0, '/') && !slice_has_at(address, 0, "file:");
}

Lookup locator_find(const Locator *locator, Address address, Wanted wanted, Buffer *path,
                    Error *why)
{
    Buffer plain = {0}, listed = {0};
    const bool is_remote = has_scheme(address.system);
    locator_path_of_uri(address.system, &plain);
    locator_resolve_path(address.base, buffer_slice(&plain), path);
    /* People also write a percent sign as it is. */
    if (!is_remote && !is_file(buffer_string(path)) && slice_has_byte(address.system, '%')) {
        locator_resolve_path(address.base, address.system, &listed);
        if (is_file(buffer_string(&listed)))
            buffer_move(path, &listed);
    }
    const bool is_allowed =
        !is_remote && (is_in_tree(locator, path) ||
                       (wanted == WANT_SCHEMA && is_named_like_schema(buffer_string(path))));
    bool is_found = is_allowed && is_file(buffer_string(path));
    if (!is_found && (is_found = find_in_catalogs(locator, address, &listed)))
        buffer_move(path, &listed);
    path->failed |= plain.failed || listed.failed;
    buffer_free(&plain);
    buffer_free(&listed);
    if (!buffer_ok(path, why))
        return FILE_UNDECIDED;
    if (is_found)
        return FILE_FOUND;
    if (is_remote)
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
