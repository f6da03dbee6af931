#include "merge/markers/share.h"

#include "merge/diff/diff.h"
#include "model/tree/scan.h"

#define SHARE_OPENER "<?pleach-conflict"
#define SHARE_CLOSER "<?pleach-end?>"
#define OPENER_END "]?>"

enum { HEX_BASE = 16 };

typedef struct {
    const Diff *diff; /* from the remote text to the local one */
    const char *const *authors;
    Buffer *out;
    size_t done; /* of the remote text */
} Sharer;

/* Only what would end the instruction is escaped, so the words stay readable and searchable. */
static void add_escaped(Buffer *out, Slice text, const char *also)
{
    for (size_t at = 0; at < text.size; at++) {
        const char byte = text.data[at];
        if (byte == '%' || strchr(also, byte) ||
            (byte == '?' &&
             (slice_has_at(text, at + 1, ">") || slice_has_at(text, at + 1, "pleach"))))
            buffer_printf(out, "%%%02X", (unsigned char)byte);
        else
            buffer_add_byte(out, byte);
    }
}

static void copy_up_to(Sharer *sharer, size_t offset)
{
    buffer_add(sharer->out, slice_cut(sharer->diff->older.text, sharer->done, offset));
    sharer->done = offset;
}

static void add_opener(Sharer *sharer, size_t at, const char *variant, Span other)
{
    copy_up_to(sharer, at);
    buffer_printf(sharer->out, SHARE_OPENER "%s kept=\"", variant);
    add_escaped(sharer->out, slice_of(sharer->authors[SIDE_REMOTE]), "\"[");
    buffer_add_string(sharer->out, "\" other=\"");
    add_escaped(sharer->out, slice_of(sharer->authors[SIDE_LOCAL]), "\"[");
    buffer_add_string(sharer->out, "\" [");
    add_escaped(sharer->out, slice_span(sharer->diff->newer.text, other), "");
    buffer_add_string(sharer->out, OPENER_END);
}

static void add_region(Sharer *sharer, Span kept, Span other)
{
    add_opener(sharer, kept.start, "", other);
    copy_up_to(sharer, kept.end);
    buffer_add_string(sharer->out, SHARE_CLOSER);
}

static Span start_tag(const Node *element)
{
    return (Span){element->span.start, node_list(element, LIST_CONTENT)->span.start};
}

static bool is_declaration(const Node *node)
{
    return node->kind == NODE_INSTRUCTION && slice_is(node_name(node), "xml");
}

static void share_children(const Matching *matching, Sharer *sharer, const Node *parent);

static void share_pair(const Matching *matching, Sharer *sharer, const Node *kept)
{
    const Node *other = matching_partner(matching, kept);
    if (matching_has(matching, kept, MATCH_SAME))
        return;
    if (is_declaration(kept)) {
        add_opener(sharer, kept->span.end, "-declaration", other->span);
    } else if (kept->kind == NODE_PARAGRAPH || kept->kind == NODE_SENTENCE) {
        share_children(matching, sharer, kept);
    } else if (kept->kind != NODE_ELEMENT || !slice_equal(node_name(kept), node_name(other)) ||
               !node_list(kept, LIST_CONTENT)->count || other->inner->collapsed) {
        add_region(sharer, kept->span, other->span);
    } else {
        if (!slice_equal(slice_span(sharer->diff->older.text, start_tag(kept)),
                         slice_span(sharer->diff->newer.text, start_tag(other))))
            add_opener(sharer, kept->span.start, "-tag", start_tag(other));
        share_children(matching, sharer, kept);
    }
}

/* The items of a stretch with the gaps around them, less the gaps that both versions have. */
static void share_stretch(Sharer *sharer, const Stretch *stretch)
{
    const Slice older = sharer->diff->older.text, newer = sharer->diff->newer.text;
    Span kept = {list_gap(stretch->base, stretch->before.start).start,
                 list_gap(stretch->base, stretch->before.end).end};
    Span other = {list_gap(stretch->other, stretch->after.start).start,
                  list_gap(stretch->other, stretch->after.end).end};
    if (slice_equal(slice_span(older, kept), slice_span(newer, other)))
        return;
    if (span_size(stretch->before) && is_declaration(&stretch->base->items[stretch->before.start]))
        kept.start = stretch->base->items[stretch->before.start].span.end;
    while (span_size(kept) && span_size(other) && is_space(older.data[kept.end - 1]) &&
           older.data[kept.end - 1] == newer.data[other.end - 1] &&
           older.data[kept.end - 1] != '\r') {
        kept.end--;
        other.end--;
    }
    while (span_size(kept) && span_size(other) && older.data[kept.start] == ' ' &&
           newer.data[other.start] == ' ') {
        kept.start++;
        other.start++;
    }
    add_region(sharer, kept, other);
}

static void share_children(const Matching *matching, Sharer *sharer, const Node *parent)
{
    Stretch stretch = {.base = node_list(parent, LIST_CONTENT),
                       .other = node_list(matching_partner(matching, parent), LIST_CONTENT)};
    while (matching_next_stretch(matching, &stretch)) {
        share_stretch(sharer, &stretch);
        if (stretch.before.end < stretch.base->count)
            share_pair(matching, sharer, &stretch.base->items[stretch.before.end]);
    }
}

bool share_write(const Slice texts[SIDE_COUNT], const char *const authors[SIDE_COUNT],
                 Format format, Buffer *out, Error *error)
{
    Diff diff;
    Sharer sharer = {&diff, authors, out, 0};
    const bool ok =
        diff_init(&diff, texts[SIDE_REMOTE], texts[SIDE_LOCAL], format, NULL, NULL, error);
    if (ok && !matching_has(&diff.matching, &diff.older.root, MATCH_SAME))
        share_children(&diff.matching, &sharer, &diff.older.root);
    copy_up_to(&sharer, texts[SIDE_REMOTE].size);
    diff_free(&diff);
    return ok && buffer_ok(out, error);
}

size_t share_count(Slice text)
{
    size_t count = 0;
    for (size_t at = 0; (at = slice_find(text, at, slice_of(SHARE_OPENER))) < text.size; at++)
        count++;
    return count;
}

bool share_may_occur(Slice raw)
{
    static const char in_utf16[] = "?\0p\0l\0e\0a\0c\0h\0-";
    const Slice wide = {in_utf16, sizeof in_utf16 - 1};
    for (size_t at = 0; (at = slice_find_byte(raw, at, '?')) < raw.size; at++)
        if ((at && slice_has_at(raw, at - 1, SHARE_OPENER)) ||
            slice_equal(slice_cut(raw, at, min_size(at + wide.size, raw.size)), wide))
            return true;
    return false;
}

/* The value of an upper-case hexadecimal digit at `at`; HEX_BASE if there is none. */
static size_t hex_digit(Slice text, size_t at)
{
    return at < text.size ? slice_find_byte(slice_of("0123456789ABCDEF"), 0, text.data[at])
                          : HEX_BASE;
}

static void add_unescaped(Buffer *out, Slice text)
{
    for (size_t at = 0; at < text.size; at++) {
        if (text.data[at] == '%' && hex_digit(text, at + 1) < HEX_BASE &&
            hex_digit(text, at + 2) < HEX_BASE) {
            buffer_add_byte(out,
                            (char)(hex_digit(text, at + 1) * HEX_BASE + hex_digit(text, at + 2)));
            at += 2;
        } else {
            buffer_add_byte(out, text.data[at]);
        }
    }
}

/* The start of the closer that matches an opener ending at `at`; conflicts may be nested. */
static size_t find_closer(Slice text, size_t at)
{
    for (size_t open = 1; (at = slice_find(text, at, slice_of("<?pleach-"))) < text.size; at++) {
        open += slice_has_at(text, at, SHARE_OPENER " ");
        if (slice_has_at(text, at, SHARE_CLOSER) && --open == 0)
            break;
    }
    return at;
}

/* Reads the conflict whose opener starts at `*at`, and moves past it. */
static bool read_conflict(Slice text, size_t *at, Buffer texts[SIDE_COUNT],
                          Buffer authors[SIDE_COUNT], Spans *regions, Error *error)
{
    const Slice opener = slice_cut(text, *at, scan_markup(text, *at).end);
    const size_t bracket = slice_find_byte(opener, 0, '['), after = *at + opener.size;
    Buffer *local = &texts[SIDE_LOCAL];
    Span kept = {after, after};
    size_t next = after; /* beyond the text if the conflict has no end */
    if (slice_is(scan_markup_name(opener), "pleach-conflict-declaration")) {
        buffer_resize(local, bom_size(buffer_slice(local)));
    } else if (slice_is(scan_markup_name(opener), "pleach-conflict-tag")) {
        const size_t tag = skip_space(text, after);
        next = kept.end = slice_has_at(text, tag, "<") ? scan_markup(text, tag).end : text.size + 1;
    } else {
        kept.end = find_closer(text, after);
        next = kept.end + strlen(SHARE_CLOSER);
    }
    if (next > text.size || bracket == opener.size || !slice_ends_with(opener, OPENER_END))
        return FAIL_AT(error, *at, "this shared conflict is incomplete; settle it by hand");
    Span region = {local->size, 0};
    add_unescaped(local, slice_cut(opener, bracket + 1, opener.size - strlen(OPENER_END)));
    region.end = local->size;
    buffer_add(&texts[SIDE_REMOTE], slice_span(text, kept));
    EACH_SIDE (side) {
        Slice author;
        if (!authors[side].size &&
            scan_find_attribute(opener, side == SIDE_LOCAL ? "other" : "kept", &author))
            add_unescaped(&authors[side], author);
    }
    *at = next;
    return allocated(ARRAY_PUSH(regions, region), error);
}

bool share_read(Slice text, Buffer texts[SIDE_COUNT], Buffer authors[SIDE_COUNT], Spans *regions,
                Error *error)
{
    for (size_t at = 0; at < text.size;) {
        const size_t opener = slice_find(text, at, slice_of(SHARE_OPENER));
        EACH_SIDE (side)
            buffer_add(&texts[side], slice_cut(text, at, opener));
        at = opener;
        if (at < text.size && !read_conflict(text, &at, texts, authors, regions, error))
            return false;
    }
    EACH_SIDE (side)
        if (!buffer_ok(&texts[side], error) || !buffer_ok(&authors[side], error))
            return false;
    return true;
}
