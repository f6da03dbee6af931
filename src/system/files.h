/* Reading and looking at files. Errors name the path. */
#ifndef PLEACH_SYSTEM_FILES_H
#define PLEACH_SYSTEM_FILES_H

#include "model/support/buffer.h"

#include <sys/stat.h>

/* Replaces `content` by the file's. */
bool file_read(const char *path, Buffer *content, Error *error);
/* The same, but stops after about `limit` bytes. */
bool file_read_start(const char *path, size_t limit, Buffer *content, Error *error);

/* Replaces `target` by what a symbolic link says. */
bool file_read_link(const char *path, Buffer *target, Error *error);

/* Maps all that is left of an input, by way of a nameless file beside `near`. Release `content`
 * with file_unmap_input; it is empty after a failure. */
bool file_map_input(int input, const char *near, Slice *content, Error *error);
void file_unmap_input(Slice content);

/* Removing what is not there succeeds. */
bool file_remove(const char *path, Error *error);

/* Whether anything has this name, be it a dangling link. */
bool file_exists(const char *path);
/* A link to a folder is one too. */
bool file_is_folder(const char *path);
bool file_is_link(const char *path);

/* Changes whenever the file does, within the clock's resolution. Never 0. */
uint64_t file_stamp(const struct stat *status);
/* 0 if there is no such file. */
uint64_t file_stamp_of(const char *path);

/* Write or read all of it, through interruptions. False with errno set; 0 means an early end. */
bool file_write_all(int descriptor, Slice bytes);
bool file_read_all(int descriptor, char *into, size_t size);

#endif
