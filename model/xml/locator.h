/* Where an address in a document leads, and whether that file may be read. The network is never
 * asked. Content must lie in the project's tree or be listed in a catalog. A schema may lie
 * anywhere, if it is named like one. */
#ifndef PLEACH_XML_LOCATOR_H
#define PLEACH_XML_LOCATOR_H

#include "model/support/table.h"
#include "model/xml/locator_paths.h"

typedef enum { AS_ON_DISK, AS_GIVEN, AS_ABSENT } FileVersion;

/* Lets an editor or an update stand in for the disk. `path` is absolute; `content` is filled only
 * with AS_GIVEN. */
typedef bool FindVersion(void *versions, const char *path, FileVersion *version, Buffer *content,
                         Error *error);

/* All zeros at first; release with locator_free. */
typedef struct {
    Buffer root;    /* the top of the project's tree, with links resolved */
    void *catalogs; /* libxml2's list of the team's, which come before the system's */
    Table catalog_paths;
    FindVersion *find_version; /* may be NULL */
    void *versions;
    Error miss; /* why the first file that libxml2 asked for could not be read */
} Locator;

void locator_free(Locator *locator);

/* Makes `folder` the top of the tree. */
bool locator_set_root(Locator *locator, const char *folder, Error *error);
/* Fails if there is no such file. Adding one again does nothing. */
bool locator_add_catalog(Locator *locator, const char *path, Error *error);

typedef enum { WANT_SCHEMA, WANT_CONTENT } Wanted;

typedef struct {
    Slice system;     /* a URI or a path */
    Slice public_id;  /* may be empty */
    const char *base; /* the file that has the address; NULL for the current folder */
} Address;

typedef enum {
    FILE_FOUND,
    FILE_MISSING, /* it would be allowed, and `path` says where */
    FILE_FORBIDDEN,
    FILE_UNDECIDED, /* memory ran out */
} Lookup;

/* A missing file is worth reading too, since FindVersion may have it. */
static inline bool lookup_may_read(Lookup lookup)
{
    return lookup == FILE_FOUND || lookup == FILE_MISSING;
}

/* Tries the address as a path, and then the catalogs. Replaces `path`. Unless the file is found,
 * `why` gets a sentence that names it. */
Lookup locator_find(const Locator *locator, Address address, Wanted wanted, Buffer *path,
                    Error *why);

/* Replaces `content` by a regular file's, or by about its first `limit` bytes. */
bool locator_read(const Locator *locator, const char *path, size_t limit, Buffer *content,
                  Error *error);

#endif
