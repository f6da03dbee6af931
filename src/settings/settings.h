/* Files of `name = value` lines under [sections], as the rules and the configuration are. */
#ifndef PLEACH_SETTINGS_SETTINGS_H
#define PLEACH_SETTINGS_SETTINGS_H

#include "model/support/error.h"

/* The strings last for one call of the handler. */
typedef struct {
    const char *section, *name, *value;
    bool is_guessed; /* the value is not Unicode, and nothing says which code page it is in */
} Setting;

/* Its error is put at the setting's line. */
typedef bool (*SettingHandler)(void *context, const Setting *setting, Error *error);

/* Stops at the first error, which gets the file's name and the line. */
bool settings_parse(const char *name, Slice content, SettingHandler handler, void *context,
                    Error *error);

/* The same for a file, which may be missing. */
bool settings_load(const char *path, SettingHandler handler, void *context, Error *error);

#endif
