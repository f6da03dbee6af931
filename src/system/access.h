/* Who may use a file: its owner, group, mode, access lists and other extended attributes. */
#ifndef PLEACH_SYSTEM_ACCESS_H
#define PLEACH_SYSTEM_ACCESS_H

#include <stdbool.h>

/* Gives an open file as much of the access of `model` as this user may, and never more access than
 * that has; but see platform.h on access lists. False, with errno set, on a fault of the disk. */
bool access_copy(const char *model, int file);

/* If the file's folder is a group's to write, and not just everyone's, lets that group write the
 * file. False as above. */
bool access_open_to_group(const char *path);

/* Whether the file is a group's to write, in a folder where each may remove only their own. */
bool access_is_sticky_for_group(const char *path);

/* False too if either cannot be looked at. */
bool access_is_equal(const char *a, const char *b);

/* Whether a new file gets the same group and access lists in the two folders. */
bool access_is_inherited_alike(const char *a, const char *b);

#endif
