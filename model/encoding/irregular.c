#include "model/encoding/irregular.h"

#include "model/encoding/converter.h"
#include "model/support/table.h"

/* A file's lines, as bytes and as text. */
typedef struct {
    Slice raw;
    Buffer text;
    Offsets raw_starts, text_starts; /* one more than there are lines */
} Lines;

static bool find_starts(Slice bytes, Offsets *starts)
{
    for (size_t at = 0; at < bytes.size; at = slice_find_byte(bytes, at, '\n') + 1)
        if (!ARRAY_PUSH(starts, at))
            return false;
    return ARRAY_PUSH(starts, bytes.size);
}

/* Whether all of it decodes. */
static bool read_lines(Converter *converter, Lines *lines)
{
    const bool decodes = converter_decode(converter, lines->raw);
    buffer_move(&lines->text, &converter->text);
    converter->failed |= !find_starts(lines->raw, &lines->raw_starts) ||
                         !find_starts(buffer_slice(&lines->text), &lines->text_starts);
    return decodes && !converter->failed;
}

static Slice raw_line(const Lines *lines, size_t index)
{
    return slice_cut(lines->raw, lines->raw_starts.items[index],
                     lines->raw_starts.items[index + 1]);
}

static Slice text_line(const Lines *lines, size_t index)
{
    return slice_cut(buffer_slice(&lines->text), lines->text_starts.items[index],
                     lines->text_starts.items[index + 1]);
}

/* Of equal lines in the original, the one after the last that was picked is best, then the first.
 */
static void pick_lines(const Lines *original, const Lines *written, Buffer *out)
{
    Table by_text = {0};
    const size_t count = original->text_starts.count - 1;
    for (size_t i = count; i-- > 0;)
        out->failed |= !table_set(&by_text, slice_hash(text_line(original, i)), i + 1);
    for (size_t i = 0, next = 0; i + 1 < written->text_starts.count; i++) {
        const Slice line = text_line(written, i);
        const size_t found = next < count && slice_equal(line, text_line(original, next))
                                 ? next + 1
                                 : table_get(&by_text, slice_hash(line));
        buffer_add(out, found ? raw_line(original, found - 1) : raw_line(written, i));
        next = found ? found : next + 1;
    }
    table_free(&by_text);
}

/* Whether line feeds are the same in bytes and in text, so that the lines can be paired. */
static bool lines_agree(const Lines *lines)
{
    return lines->raw_starts.count == lines->text_starts.count;
}

static void lines_free(Lines *lines)
{
    buffer_free(&lines->text);
    ARRAY_FREE(&lines->raw_starts);
    ARRAY_FREE(&lines->text_starts);
}

bool encoding_keep_lines(const Encoding *encoding, Slice original, Buffer *written, Error *error)
{
    Converter converter;
    Lines older = {.raw = original}, newer = {.raw = buffer_slice(written)};
    Buffer kept = {0};
    if (!converter_open(&converter, encoding, error))
        return false;
    if (read_lines(&converter, &older) && read_lines(&converter, &newer)) {
        const Slice text = buffer_slice(&newer.text);
        if (slice_equal(buffer_slice(&older.text), text))
            buffer_add(&kept, original);
        else if (lines_agree(&older) && lines_agree(&newer))
            pick_lines(&older, &newer, &kept);
        converter.failed |= kept.failed;
        if (converter_decode(&converter, buffer_slice(&kept)) &&
            slice_equal(buffer_slice(&converter.text), text))
            buffer_move(written, &kept);
    }
    lines_free(&older);
    lines_free(&newer);
    buffer_free(&kept);
    return converter_close(&converter, true, error);
}
