#include "ui/app/configuration.h"

#include "ui/app/commands.h"
#include "ui/editor/bindings.h"
#include "ui/screen/styles.h"

static bool parse_switch(const char *value, bool *is_off, Error *error)
{
    *is_off = slice_among(slice_of(value), "off no false");
    return *is_off || slice_among(slice_of(value), "on yes true") ||
           FAIL(error, "expected on or off, not \"%s\"", value);
}

static bool set_indent(Preferences *preferences, const char *value, Error *error)
{
    size_t width = 1;
    const bool is_tab = strcmp(value, "tab") == 0;
    if (!is_tab && !preferences_parse_width(value, WIDEST_INDENT, &width, error))
        return false;
    memset(preferences->indent, is_tab ? '\t' : ' ', width);
    preferences->indent[width] = '\0';
    return true;
}

static bool add_pair(Strings *pairs, const char *name, const char *value, Error *error)
{
    return allocated(strings_add(pairs, slice_of(name)) && strings_add(pairs, slice_of(value)),
                     error);
}

bool configuration_set(Preferences *preferences, const char *section, const char *name,
                       const char *value, Error *error)
{
    if (strcmp(section, "keys") == 0) {
        if (!key_parse(slice_of(name)))
            return FAIL(error,
                        "\"%s\" is no key; write them like Ctrl-B, Alt-X, F5 or Ctrl-Shift-Up",
                        name);
        return (bindings_command_named(EDITOR_COMMANDS, value) || strcmp(value, "none") == 0 ||
                FAIL(error, "\"%s\" is no command; pleach help keys lists them", value)) &&
               add_pair(&preferences->keys, name, value, error);
    }
    if (slice_among(slice_of(section), "colours colors"))
        return style_check_colour(name, value, error) &&
               add_pair(&preferences->colours, name, value, error);
    if (strcmp(name, "indent") == 0)
        return set_indent(preferences, value, error);
    if (strcmp(name, "tab-width") == 0)
        return preferences_parse_width(value, WIDEST_INDENT, &preferences->tab_width, error);
    if (strcmp(name, "auto-indent") == 0)
        return parse_switch(value, &preferences->never_indents, error);
    if (strcmp(name, "wrap") == 0)
        return parse_switch(value, &preferences->never_wraps, error);
    if (strcmp(name, "suggest") == 0)
        return parse_switch(value, &preferences->never_suggests, error);
    if (strcmp(name, "fill-width") == 0)
        return preferences_parse_width(value, WIDEST_FILL, &preferences->fill_width, error);
    if (strcmp(name, "spell") == 0) {
        bool is_off = false;
        const bool ok = parse_switch(value, &is_off, error);
        preferences->spells = !is_off;
        return ok;
    }
    if (strcmp(name, "language") == 0)
        return allocated(string_assign(&preferences->language, value), error);
    if (strcmp(name, "mouse") == 0)
        return parse_switch(value, &preferences->ignores_mouse, error);
    return FAIL(error,
                "\"%s\" is no setting; use author, indent, auto-indent, tab-width, fill-width, "
                "wrap, suggest, spell, language or mouse, "
                "or [keys] or [colours]",
                name);
}
