/* Where an address in a document leads, and whether that file may be read. The network is never
 * asked. Content must lie in the project's tree or be listed in a catalog. A schema may lie
 * anywhere, if it is named like one. */
#ifndef PLEACH_XML_LOCATOR_H
#define PLEACH_XML_LOCATOR_H

#include "model/support/buffer.h"
#include "model/support/table.h"

typedef enum { AS_ON_DISK, AS_GIVEN, AS_ABSENT } FileVersion;

/* Fills `content` if a file, whose path starts at the top, is not as on the disk. */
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
} Whereabouts;

/* Replaces `path`. Unless the file is found, `why` gets a sentence that names it. */
Whereabouts locator_find(const Locator *locator, Address address, Wanted wanted, Buffer *path,
                         Error *why);

/* Replaces `content` by a regular file's, or by about its first `limit` bytes. */
bool locator_read(const Locator *locator, const char *path, size_t limit, Buffer *content,
                  Error *error);

/* Replaces `path` by `relative` as seen from the file `base`, without needless dots. */
void locator_resolve_path(const char *base, Slice relative, Buffer *path);
/* The same from the current folder, starting at the top. Links are not resolved. */
void locator_path_from_top(const char *path, Buffer *absolute);
/* Appends the way from the file `base` to the file `target`; both start at the top. */
void locator_path_between(const char *base, const char *target, Buffer *way);

/* Replaces `uri` by a path in the form that libxml2 takes, and the reverse. */
void locator_uri_of_path(const char *path, Buffer *uri);
void locator_path_of_uri(Slice uri, Buffer *path);

#endif
