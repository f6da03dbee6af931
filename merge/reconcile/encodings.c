/* Bringing three files into one encoding. A side that changed the encoding decides it. Where the
 * other side's bytes would have to be converted on a guess, the files conflict in one piece. */
#include "merge/reconcile/encodings.h"

#include "model/encoding/decode.h"
#include "model/encoding/names.h"
#include "model/source/writing.h"

static bool is_foreign_unicode(const Source *source)
{
    return !source->is_guessed && !utf8_is_ascii(source->raw);
}

/* Whether `text` has every character beyond ASCII that `model` has, and there are some. */
static bool shares_alphabet(Merge *merge, Slice model, Slice text)
{
    Table present = {0};
    bool shares = !utf8_is_ascii(slice_from(model, bom_size(model)));
    for (size_t at = 0; at < text.size; at += utf8_read(text, at).size)
        if (utf8_read(text, at).size > 1)
            merge->failed |= !table_set(&present, utf8_read(text, at).code, 1);
    for (size_t at = bom_size(model); shares && at < model.size; at += utf8_read(model, at).size)
        shares = utf8_read(model, at).size == 1 || table_get(&present, utf8_read(model, at).code);
    table_free(&present);
    return shares;
}

/* A side that converted the base shows what its code page was, or that the guess is wrong. */
static bool rests_on_guess(Merge *merge)
{
    const Source *base = &merge->sources[VERSION_BASE];
    EACH_SIDE (side) {
        const Source *guessed = &merge->sources[side], *other = &merge->sources[other_side(side)];
        if (guessed->is_guessed && is_foreign_unicode(other))
            return guessed->encoding.has_stand_ins ||
                   !shares_alphabet(merge, base->text, (base->is_guessed ? other : guessed)->text);
    }
    return false;
}

static bool is_utf8(Slice raw)
{
    return utf8_first_invalid(raw) == raw.size;
}

/* Bytes that belie their declaration have no known characters, so lines are merged as bytes. That
 * is wrong, and the result false, only if a side converted them or one is in a wide encoding. */
static bool merge_as_bytes(Merge *merge)
{
    const Slice local = merge->sources[VERSION_LOCAL].raw,
                remote = merge->sources[VERSION_REMOTE].raw;
    bool is_wrong =
        !utf8_is_ascii(local) && !utf8_is_ascii(remote) && is_utf8(local) != is_utf8(remote);
    for (Version version = 0; version < VERSION_COUNT; version++) {
        Source *source = &merge->sources[version];
        is_wrong |= encoding_is_wide(&source->encoding);
        source->text = merge->texts[version] = source->raw;
        source->encoding = encoding_named(slice_of("UTF-8"));
        source->format = FORMAT_LINES;
        source->fault.offset = min_size(source->fault.offset, source->raw.size);
    }
    merge->format = FORMAT_LINES;
    return !is_wrong;
}

static bool are_all_alike(const Merge *merge)
{
    const Source *sources = merge->sources;
    return encoding_equal(&sources[VERSION_LOCAL].encoding, &sources[VERSION_REMOTE].encoding) &&
           (!sources[VERSION_BASE].raw.size ||
            encoding_equal(&sources[VERSION_LOCAL].encoding, &sources[VERSION_BASE].encoding));
}

/* Plain ASCII is in any code page, so it changes none. */
static void share_code_page(Merge *merge)
{
    for (Version guessed = 0; guessed < VERSION_COUNT; guessed++)
        for (Version plain = 0; plain < VERSION_COUNT && merge->sources[guessed].is_guessed;
             plain++)
            if (encoding_is_utf8(&merge->sources[plain].encoding) &&
                utf8_is_ascii(merge->sources[plain].raw))
                merge->sources[plain].encoding =
                    encoding_named(slice_of(merge->sources[guessed].encoding.name));
}

/* Replaces the stand-ins for raw bytes in a version by the characters that they are in its
 * encoding. */
static bool reveal(Merge *merge, Version version, Error *error)
{
    Source *source = &merge->sources[version];
    if (!source->encoding.has_stand_ins)
        return true;
    source->encoding.is_irregular = true;
    const bool ok = encoding_reveal(&source->encoding, source->text, &merge->converted[version],
                                    &merge->conversions[version], NULL, error);
    merge->texts[version] = buffer_slice(&merge->converted[version]);
    return ok;
}

static bool settle_differences(Merge *merge, Error *error)
{
    bool has_false_declaration = false, has_strays = false;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        Source *source = &merge->sources[version];
        if (source->format == FORMAT_XML && !is_utf8(source->text) && !source_check(source, error))
            return false;
        has_false_declaration |= source->is_misdeclared;
        has_strays |=
            version != VERSION_BASE && source->is_guessed && source->encoding.has_stand_ins;
    }
    const Slice base = merge->sources[VERSION_BASE].raw;
    const bool is_in_doubt = has_false_declaration ? !merge_as_bytes(merge) : rests_on_guess(merge);
    merge->has_rival_encodings = is_in_doubt &&
                                 !slice_equal(base, merge->sources[VERSION_LOCAL].raw) &&
                                 !slice_equal(base, merge->sources[VERSION_REMOTE].raw);
    if (is_in_doubt)
        merge->format = FORMAT_BINARY;
    for (Version version = 0; !is_in_doubt && !has_strays && version < VERSION_COUNT; version++)
        if (!reveal(merge, version, error))
            return false;
    return allocated(!merge_failed(merge), error);
}

bool encodings_unify(Merge *merge, Error *error)
{
    share_code_page(merge);
    if (!are_all_alike(merge) && !settle_differences(merge, error))
        return false;
    const Encoding *base = &merge->sources[VERSION_BASE].encoding,
                   *local = &merge->sources[VERSION_LOCAL].encoding;
    merge->encoding = encoding_named(slice_of(
        (encoding_equal(local, base) ? &merge->sources[VERSION_REMOTE].encoding : local)->name));
    for (Version version = 0; version < VERSION_COUNT; version++)
        merge->encoding.has_stand_ins |=
            merge->sources[version].encoding.has_stand_ins && !merge->converted[version].data;
    return true;
}

bool encodings_spell(Merge *merge, Slice text, Format format, Encoding encoding, Slice *file,
                     Error *error)
{
    static const Version weakest_first[] = {VERSION_BASE, VERSION_REMOTE, VERSION_LOCAL};
    *file = text;
    if (format == FORMAT_BINARY || merge->request.is_converted)
        return true;
    /* Plain text declares nothing, so it may move to UTF-8 when its code page is too small. */
    if (!source_encode(text, format, &encoding, &merge->encoded, file, error))
        return format == FORMAT_TEXT && error->kind == ERROR_CONTENT && !encoding.has_stand_ins;
    for (size_t i = 0; i < COUNT_OF(weakest_first); i++)
        if (!source_keep_lines(&merge->sources[weakest_first[i]], &encoding, &merge->encoded, file,
                               error))
            return false;
    return true;
}

bool encodings_spell_result(Merge *merge, Slice text, Slice *file, Error *error)
{
    return encodings_spell(merge, text, merge->format, merge->encoding, file, error);
}
