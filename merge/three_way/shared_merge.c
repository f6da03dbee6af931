#include "merge/three_way/shared_merge.h"

#include "merge/markers/share.h"
#include "model/tree/scan.h"

static void add_unescaped(Buffer *out, Slice text)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t at = 0; at < text.size; at++) {
        const size_t high = text.data[at] == '%' && at + 2 < text.size
                                ? slice_find_byte(slice_of(digits), 0, text.data[at + 1])
                                : 16;
        const size_t low = high < 16 ? slice_find_byte(slice_of(digits), 0, text.data[at + 2]) : 16;
        buffer_add_byte(out, low < 16 ? (char)(high * 16 + low) : text.data[at]);
        at += low < 16 ? 2 : 0;
    }
}

/* The end of the closer that matches an opener ending at `at`; conflicts may be nested. */
static size_t find_closer(Slice text, size_t at)
{
    for (size_t open = 1; (at = slice_find(text, at, slice_of("<?pleach-"))) < text.size; at++) {
        open += slice_has_at(text, at, SHARE_OPENER " ");
        if (slice_has_at(text, at, SHARE_CLOSER) && --open == 0)
            break;
    }
    return at;
}

static void add_to_both(SharedMerge *shared, Slice text)
{
    EACH_SIDE (side)
        buffer_add(&shared->texts[side], text);
}

/* Reads the conflict whose opener starts at `*at`, and moves past it. */
static bool read_conflict(Slice text, size_t *at, SharedMerge *shared, Error *error)
{
    const Slice opener = slice_cut(text, *at, scan_markup(text, *at).end);
    const size_t bracket = slice_find_byte(opener, 0, '['), after = *at + opener.size;
    Buffer *local = &shared->texts[SIDE_LOCAL];
    Span kept = {after, after};
    size_t next = after;
    if (slice_is(scan_markup_name(opener), "pleach-conflict-declaration")) {
        buffer_resize(local, bom_size(buffer_slice(local)));
    } else if (slice_is(scan_markup_name(opener), "pleach-conflict-tag")) {
        const size_t tag = skip_space(text, after);
        next = kept.end = slice_has_at(text, tag, "<") ? scan_markup(text, tag).end : text.size + 1;
    } else {
        kept.end = find_closer(text, after);
        next = kept.end + strlen(SHARE_CLOSER);
    }
    if (next > text.size || bracket == opener.size || !slice_ends_with(opener, "]?>"))
        return FAIL_AT(error, *at, "this shared conflict is incomplete; settle it by hand");
    Span region = {local->size, 0};
    add_unescaped(local, slice_cut(opener, bracket + 1, opener.size - 3));
    region.end = local->size;
    buffer_add(&shared->texts[SIDE_REMOTE], slice_span(text, kept));
    EACH_SIDE (side) {
        Slice author;
        if (!shared->authors[side].size &&
            scan_find_attribute(opener, side == SIDE_LOCAL ? "other" : "kept", &author))
            add_unescaped(&shared->authors[side], author);
    }
    *at = next;
    return allocated(ARRAY_PUSH(&shared->regions, region), error);
}

static bool take_apart(Slice text, SharedMerge *shared, Error *error)
{
    for (size_t at = 0; at < text.size;) {
        const size_t opener = slice_find(text, at, slice_of(SHARE_OPENER));
        add_to_both(shared, slice_cut(text, at, opener));
        at = opener;
        if (at < text.size && !read_conflict(text, &at, shared, error))
            return false;
    }
    EACH_SIDE (side)
        if (!buffer_ok(&shared->texts[side], error) || !buffer_ok(&shared->authors[side], error))
            return false;
    return true;
}

bool shared_merge_open(SharedMerge *shared, const char *name, Slice file,
                       const MergeOptions *options, Error *error)
{
    Source source;
    *shared = (SharedMerge){0};
    MergeRequest request = {
        .name = name, .options = options, .regions = &shared->regions, .book = SOURCE_ANY_BOOK};
    bool ok = source_read(&source, file, name, error);
    if (ok && !take_apart(source.text, shared, error)) {
        error_locate(error, name, source.text);
        ok = false;
    }
    EACH_SIDE (side) {
        Encoding encoding = source.encoding;
        ok = ok &&
             source_spell(buffer_slice(&shared->texts[side]), source.format, &encoding,
                          &shared->files[side], &request.files[side], error) &&
             source_keep_spelling(&source, &encoding, &shared->files[side], &request.files[side],
                                  error);
        request.authors[side] = buffer_string(&shared->authors[side]);
    }
    request.files[VERSION_BASE] = request.files[VERSION_LOCAL];
    source_free(&source);
    return ok && (shared->merge = merge_open(&request, error));
}

void shared_merge_free(SharedMerge *shared)
{
    merge_free(shared->merge);
    EACH_SIDE (side) {
        buffer_free(&shared->texts[side]);
        buffer_free(&shared->files[side]);
        buffer_free(&shared->authors[side]);
    }
    ARRAY_FREE(&shared->regions);
}
