/* The patterns that head the sections of a rules file, and say which files those are about. */
#ifndef PLEACH_SETTINGS_FILE_PATTERN_H
#define PLEACH_SETTINGS_FILE_PATTERN_H

#include "model/support/slice.h"

/* A pattern with a slash is matched against the path, in which * crosses folders; <name> against
 * `root`, the root element's local name; any other against the file's name. An extension matches in
 * either case. Each choice between braces is tried in their place, as in *.{c,h}. False if memory
 * runs out. */
bool file_pattern_test(const char *pattern, const char *path, Slice root, bool *applies);

#endif
