/* The editor's part of the configuration file. */
#ifndef PLEACH_APP_CONFIGURATION_H
#define PLEACH_APP_CONFIGURATION_H

#include "ui/editor/preferences.h"

/* Takes one line of the configuration file, or says what is wrong with it. Any section but those
 * of keys and colours holds general settings. The strings are copied. */
bool configuration_set(Preferences *preferences, const char *section, const char *name,
                       const char *value, Error *error);

#endif
