#include "src/cli/json.h"

#include "model/support/unicode.h"
#include "src/cli/print.h"

#include <assert.h>

static void put_quoted(Slice text)
{
    size_t done = 0;
    print_raw(slice_of("\""));
    for (size_t at = 0; at < text.size;) {
        const Character character = utf8_read(text, at);
        if (!character.valid || unicode_is_unprintable(character.code) || character.code == '"' ||
            character.code == '\\') {
            print_raw(slice_cut(text, done, at));
            if (character.code == '"' || character.code == '\\' || character.code == '\n')
                print_part(INK_PLAIN, "\\%c", character.code == '\n' ? 'n' : (char)character.code);
            else
                print_part(INK_PLAIN, "\\u%04x", character.code);
            done = at + character.size;
        }
        at += character.size;
    }
    print_raw(slice_from(text, done));
    print_raw(slice_of("\""));
}

static void begin_value(Json *json, const char *key)
{
    print_raw(slice_of(json->needs_comma ? ", " : ""));
    json->needs_comma = true;
    if (key) {
        put_quoted(slice_of(key));
        print_raw(slice_of(": "));
    }
}

static void begin(Json *json, const char *key, const char *bracket)
{
    begin_value(json, key);
    print_raw(slice_of(bracket));
    *json = (Json){json->depth + 1, false};
}

static void end(Json *json, const char *bracket)
{
    assert(json->depth);
    print_raw(slice_of(bracket));
    *json = (Json){json->depth - 1, true};
    if (!json->depth)
        print_end();
}

void json_begin_object(Json *json, const char *key)
{
    begin(json, key, "{");
}

void json_end_object(Json *json)
{
    end(json, "}");
}

void json_begin_array(Json *json, const char *key)
{
    begin(json, key, "[");
}

void json_end_array(Json *json)
{
    end(json, "]");
}

void json_text(Json *json, const char *key, Slice text)
{
    begin_value(json, key);
    put_quoted(text);
}

void json_string(Json *json, const char *key, const char *string)
{
    if (string) {
        json_text(json, key, slice_of(string));
        return;
    }
    begin_value(json, key);
    print_raw(slice_of("null"));
}

void json_number(Json *json, const char *key, size_t number)
{
    begin_value(json, key);
    print_part(INK_PLAIN, "%zu", number);
}

void json_bool(Json *json, const char *key, bool value)
{
    begin_value(json, key);
    print_raw(slice_of(value ? "true" : "false"));
}
