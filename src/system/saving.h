/* Writing whole files. Errors name the path.
 *
 * A file is replaced by renaming a new one over it. Where that would change its owner, its access
 * or its other names, or cannot be done, it is written in place instead, behind a synced backup. */
#ifndef PLEACH_SYSTEM_SAVING_H
#define PLEACH_SYSTEM_SAVING_H

#include "model/support/buffer.h"

typedef enum {
    DURABLE, /* on the disk when the call returns */
    CACHED,  /* whole or not at all, but a power cut may undo it */
} Durability;

/* Follows symbolic links. Refuses a file that may not be written. */
bool file_save(const char *path, Slice content, Durability durability, Error *error);

/* Writes a file that must not exist, with the access of `like` if that does. */
bool file_create(const char *path, Slice content, const char *like, Durability durability,
                 Error *error);

/* The same, durably and with these permission bits whatever the umask. */
bool file_create_with_mode(const char *path, Slice content, unsigned mode, Error *error);

/* Writes a copy to keep, under the first free name of STEM, STEM-2 and so on, which replaces
 * `stem`. With no `like`, only its owner may read it. */
bool file_create_numbered(Buffer *stem, Slice content, const char *like, Error *error);

/* Whose owner, mode and attributes an installed file gets. The numbers are stored. */
typedef enum {
    ACCESS_OF_PLACE = 0, /* of the file that is there, or else what its folder gives a new one */
    ACCESS_AS_STAGED = 1,
} AccessSource;

/* Moves the synced file `staged` to `path`, which must be no link. It stays until `path` has all
 * of its content, so the call can be repeated after an interruption. Sync the folder afterwards. */
bool file_install(const char *staged, const char *path, AccessSource source, Error *error);

/* The same where `staged` holds the target of a symbolic link, which replaces what is at `path`. */
bool file_install_link(const char *staged, const char *path, Error *error);

/* Lets those who may read a regular file run it, or nobody. */
bool file_set_executable(const char *path, bool is_executable, Error *error);

/* Replaces `backup` by the path of one that an interrupted write in place left; empty if none. */
bool file_find_backup(const char *path, Buffer *backup, Error *error);

#endif
