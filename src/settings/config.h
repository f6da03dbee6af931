/* The user's own settings: $XDG_CONFIG_HOME/pleach/config. */
#ifndef PLEACH_SETTINGS_CONFIG_H
#define PLEACH_SETTINGS_CONFIG_H

#include "ui/app/ui.h"

typedef struct {
    char *author; /* $PLEACH_AUTHOR, else the file's, else the login name */
    Preferences preferences;
} Config;

/* Call config_free whether or not this succeeds. */
bool config_load(Config *config, Error *error);
void config_free(Config *config);

#endif
