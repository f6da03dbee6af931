/* What Linux does better than POSIX. Each call has a POSIX form too, and says what that gives up.
 * A failure sets errno. */
#ifndef PLEACH_SYSTEM_PLATFORM_H
#define PLEACH_SYSTEM_PLATFORM_H

#include <dirent.h>
#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* POSIX has this variable, but no header for it. */
#ifndef _GNU_SOURCE
extern char **environ;
#endif

/* Writes out the file system of an open file; 0 on success. POSIX: all of them, and the system need
 * not wait for the disk. */
int platform_sync_file_system(int file);

/* Renames a file unless `to` is taken. Where a file system has neither that call nor hard links, a
 * file that appears at the same moment is replaced. */
bool platform_rename_if_free(const char *from, const char *to);

/* An open file with no name, closed on exec, or -1. POSIX: it needs a temporary folder. */
int platform_nameless_file(void);

/* For at most 256 bytes, which come in one piece. POSIX: it needs /dev/urandom. */
bool platform_random(void *bytes, size_t size);

/* The S_IFMT bits of a folder's entry, or 0 if only lstat can tell. POSIX: always 0. */
mode_t platform_entry_type(const struct dirent *entry);

/* The flag by which posix_spawn keeps a child from the terminal. POSIX: the child can still write
 * to it, and is stopped if it reads. */
short platform_spawn_detached(void);

/* Has a forked child killed when the thread that forked it ends, unless that has happened already.
 * POSIX: it ends when its work does. */
void platform_end_with_parent(void);

/* The running program's path, which the caller frees, or NULL. POSIX: always NULL. */
char *platform_program_path(void);

/* Has malloc keep large freed blocks, since fresh pages cost a command more than its work. */
void platform_keep_freed_memory(void);

/* Extended attributes, which hold access lists too. POSIX: none are seen, so a file that is saved
 * loses its own, and gets the access list that its folder gives to new files. */
enum { PLATFORM_ATTRIBUTE_SIZE = 65536 }; /* Linux's limit for a value, and for the list of names */
/* These two return the size of what they have filled in, or -1. Each name ends with a NUL. */
ssize_t platform_list_attributes(const char *path, char names[static PLATFORM_ATTRIBUTE_SIZE]);
ssize_t platform_get_attribute(const char *path, const char *name,
                               char value[static PLATFORM_ATTRIBUTE_SIZE]);
/* Sets one if that is allowed. A NULL value removes it. */
void platform_offer_attribute(int file, const char *name, const char *value, size_t size);

#endif
