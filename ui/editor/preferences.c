#include "ui/editor/preferences.h"

bool preferences_parse_width(const char *value, size_t widest, size_t *width, Error *error)
{
    char *end = NULL;
    *width = strtoul(value, &end, 10);
    return (!*end && *width >= 1 && *width <= widest) ||
           FAIL(error, "expected a number from 1 to %zu, not \"%s\"", widest, value);
}

void preferences_free(Preferences *preferences)
{
    free(preferences->language);
    strings_free(&preferences->keys);
    strings_free(&preferences->colours);
}
