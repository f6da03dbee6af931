#include "src/settings/settings.h"

#include "model/source/source.h"
#include "model/support/text.h"
#include "src/system/files.h"

typedef struct {
    const Source *source;
    Buffer section, name, value;
    SettingHandler handler;
    void *context;
} Reading;

static size_t offset_of(const Reading *reading, Slice part)
{
    return (size_t)(part.data - reading->source->text.data);
}

static bool starts_comment(Slice text)
{
    return slice_has_at(text, 0, ";") || slice_has_at(text, 0, "#");
}

/* A section is a file pattern, which may hold brackets of its own. If they do not balance, this is
 * the last one; with none, the line's size. */
static size_t closing_bracket(Slice line)
{
    size_t depth = 0, last = line.size;
    for (size_t at = 0; at < line.size; at += line.data[at] == '\\' ? 2 : 1) {
        depth += line.data[at] == '[';
        if (line.data[at] == ']')
            last = at;
        if (line.data[at] == ']' && --depth == 0)
            break;
    }
    return last;
}

static bool read_section(Reading *reading, Slice line, Error *error)
{
    const size_t end = closing_bracket(line);
    if (end == line.size)
        return FAIL_AT(error, offset_of(reading, line), "this section's name lacks its ]");
    const Slice rest = text_trim_space(slice_from(line, end + 1));
    if (rest.size && !starts_comment(rest))
        return FAIL_AT(error, offset_of(reading, rest),
                       "only a comment, after ; or #, may follow a section's name");
    return buffer_assign(&reading->section, text_trim_space(slice_cut(line, 1, end)), error);
}

/* A name such as Alt-= ends in what would otherwise part it from its value. */
static size_t name_end(Slice line)
{
    size_t end = 0;
    while (end < line.size && !is_space(line.data[end]) &&
           (!strchr("=:", line.data[end]) || (end && line.data[end - 1] == '-')))
        end++;
    return end;
}

/* A # must stand alone to start a comment here, since values such as #1 have one. */
static Slice without_comment(Slice value)
{
    for (size_t at = 0; at < value.size; at++) {
        const char byte = value.data[at];
        const bool is_alone = at + 1 == value.size || is_space(value.data[at + 1]);
        if (at && is_space(value.data[at - 1]) && (byte == ';' || (byte == '#' && is_alone)))
            return slice_cut(value, 0, at);
        if ((byte == '"' || byte == '\'') && slice_find_byte(value, at + 1, byte) < value.size)
            at = slice_find_byte(value, at + 1, byte);
    }
    return value;
}

static bool is_guessed(const Reading *reading, Slice text)
{
    return reading->source->is_guessed ? !utf8_is_ascii(text)
                                       : utf8_first_invalid(text) < text.size;
}

static bool read_setting(Reading *reading, Slice line, Error *error)
{
    const size_t end = name_end(line), sign = skip_space(line, end);
    if (!end || sign == line.size || !strchr("=:", line.data[sign]))
        return FAIL_AT(error, offset_of(reading, line), "expected [section] or name = value");
    const Slice value = text_trim_space(without_comment(slice_from(line, sign + 1)));
    if (!buffer_assign(&reading->name, slice_cut(line, 0, end), error) ||
        !buffer_assign(&reading->value, value, error))
        return false;
    const Setting setting = {buffer_string(&reading->section), buffer_string(&reading->name),
                             buffer_string(&reading->value), is_guessed(reading, value)};
    if (reading->handler(reading->context, &setting, error))
        return true;
    return error->kind != ERROR_MEMORY &&
           FAIL_AT(error, offset_of(reading, line), "%s", error->message);
}

static bool read_lines(Reading *reading, Error *error)
{
    const Slice text = reading->source->text;
    if (slice_has_byte(text, '\0'))
        return FAIL_AT(error, slice_find_byte(text, 0, '\0'), "this is not a text file");
    for (size_t at = bom_size(text), end = 0; at < text.size; at = end) {
        end = text_next_line(text, at);
        const Slice line = text_trim_space(slice_cut(text, at, end));
        if (line.size && !starts_comment(line) &&
            !(line.data[0] == '[' ? read_section : read_setting)(reading, line, error))
            return false;
    }
    return true;
}

bool settings_parse(const char *name, Slice content, SettingHandler handler, void *context,
                    Error *error)
{
    Source source;
    Reading reading = {.source = &source, .handler = handler, .context = context};
    /* The name makes it plain text, in whatever encoding it has. */
    const bool ok = source_read(&source, content, ".txt", error) && read_lines(&reading, error);
    if (!ok)
        error_locate(error, name, source.text);
    if (!ok && error->kind == ERROR_CONTENT)
        error->kind = ERROR_FAILED;
    buffer_free(&reading.section);
    buffer_free(&reading.name);
    buffer_free(&reading.value);
    source_free(&source);
    return ok;
}

bool settings_load(const char *path, SettingHandler handler, void *context, Error *error)
{
    Buffer content = {0};
    const bool ok = !file_exists(path) ||
                    (file_read(path, &content, error) &&
                     settings_parse(path, buffer_slice(&content), handler, context, error));
    buffer_free(&content);
    return ok;
}
