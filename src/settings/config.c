#include "src/settings/config.h"

#include "model/support/unicode.h"
#include "src/settings/settings.h"
#include "src/system/folders.h"
#include "ui/app/configuration.h"

#include <pwd.h>
#include <unistd.h>

static const char *given_author(void)
{
    const char *given = getenv("PLEACH_AUTHOR");
    return given && *given ? given : NULL;
}

/* A name goes into history for good, so it is never guessed at. */
static bool set_author(Config *config, const Setting *setting, Error *error)
{
    return given_author() ||
           ((!setting->is_guessed ||
             FAIL(error, "this name is in a code page that pleach cannot tell; save the file as "
                         "UTF-8")) &&
            allocated(string_assign(&config->author, setting->value), error));
}

static bool take_setting(void *context, const Setting *setting, Error *error)
{
    Config *config = context;
    if (strcmp(setting->name, "author") == 0 ||
        (strcmp(setting->section, "user") == 0 && strcmp(setting->name, "name") == 0))
        return set_author(config, setting, error);
    return configuration_set(&config->preferences, setting->section, setting->name, setting->value,
                             error);
}

static const char *login_name(void)
{
    const struct passwd *user = getpwuid(getuid());
    const char *name = user ? user->pw_name : getenv("USER");
    return name && *name ? name : "unknown";
}

bool config_load(Config *config, Error *error)
{
    Buffer path = {0};
    *config = (Config){0};
    if (path_for_user(&path, "XDG_CONFIG_HOME", ".config"))
        buffer_add_string(&path, "/config");
    const bool ok = buffer_ok(&path, error) &&
                    (!path.size || settings_load(path.data, take_setting, config, error));
    buffer_free(&path);
    if (!ok || (config->author && *config->author))
        return ok;
    const char *name = given_author() ? given_author() : login_name();
    return (utf8_first_invalid(slice_of(name)) == strlen(name) ||
            FAIL(error, "the author's name, %s, is not UTF-8; give it so in PLEACH_AUTHOR",
                 name)) &&
           allocated(string_assign(&config->author, name), error);
}

void config_free(Config *config)
{
    free(config->author);
    preferences_free(&config->preferences);
}
