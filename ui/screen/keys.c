#include "ui/screen/keys.h"

#include "model/support/unicode.h"

#include <assert.h>
#include <ctype.h>
#include <strings.h>

static const char *const special_names[] = {
    "Up",     "Down", "Right", "Left", "Home",      "End",   "PageUp", "PageDown", "Delete",
    "Insert", "F1",   "F2",    "F3",   "F4",        "F5",    "F6",     "F7",       "F8",
    "F9",     "F10",  "F11",   "F12",  "Backspace", "Enter", "Tab",    "Esc"};

static_assert(COUNT_OF(special_names) == K_ESCAPE - K_UP + 1, "a name for each key, in order");

static const struct {
    const char *name;
    Key bit;
} modifiers[] = {{"Ctrl-", K_CTRL}, {"Alt-", K_ALT}, {"Shift-", K_SHIFT}};

static bool starts_with(Slice text, const char *start)
{
    return text.size >= strlen(start) && strncasecmp(text.data, start, strlen(start)) == 0;
}

Key key_parse(Slice name)
{
    Key key = 0;
    /* Going round once for each modifier finds them in any order. */
    for (size_t round = 0; round < COUNT_OF(modifiers) * COUNT_OF(modifiers); round++) {
        const size_t i = round % COUNT_OF(modifiers);
        if (starts_with(name, modifiers[i].name)) {
            key |= modifiers[i].bit;
            name = slice_from(name, strlen(modifiers[i].name));
        }
    }
    for (size_t i = 0; i < COUNT_OF(special_names); i++)
        if (name.size == strlen(special_names[i]) && starts_with(name, special_names[i]))
            return key | (Key)(K_UP + i);
    if (name.size == strlen("Space") && starts_with(name, "Space"))
        name = slice_of(" ");
    /* A plain character is for typing, and a terminal does not tell Shift with one. */
    if (name.size != 1 || !(key & (K_CTRL | K_ALT)) || (key & K_SHIFT))
        return NO_KEY;
    return key | (Key)toupper((unsigned char)name.data[0]);
}

void key_add_name(Buffer *out, Key key, NameLength length)
{
    const Key code = key & (K_SHIFT - 1);
    for (size_t i = 0; i < COUNT_OF(modifiers); i++)
        if (key & modifiers[i].bit)
            buffer_add_string(
                out, length == NAME_SHORT && modifiers[i].bit == K_CTRL ? "^" : modifiers[i].name);
    if (code >= K_UP && code - K_UP < COUNT_OF(special_names))
        buffer_add_string(out, special_names[code - K_UP]);
    else if (code == ' ')
        buffer_add_string(out, "Space");
    else if (code < K_UP)
        utf8_add(out, code);
}
