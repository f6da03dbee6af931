#include "model/book/dita.h"

#include "model/book/members.h"
#include "model/tree/scan.h"

static bool is_named_like_dita(Slice path)
{
    return slice_ends_with(path, ".dita") || slice_ends_with(path, ".ditamap") ||
           slice_ends_with(path, ".bookmap");
}

static bool says_dita(const char *path, Slice text)
{
    const Slice doctype = slice_span(text, scan_doctype(text));
    return is_named_like_dita(slice_of(path)) ||
           slice_contains(slice_cut(doctype, 0, slice_find_byte(doctype, 0, '[')), " DITA ");
}

bool dita_names_map(const char *path, Slice text)
{
    const Slice root = scan_markup_name(slice_from(text, scan_prolog(text)));
    return slice_ends_with(slice_of(path), ".ditamap") ||
           (says_dita(path, text) &&
            (slice_ends_with(root, "map") || slice_ends_with(root, "Map")));
}

bool dita_is_map(const BookFile *file)
{
    return dita_names_map(book_file_path(file), file->source.text);
}

bool dita_is_map_or_topic(const BookFile *file)
{
    return file->inclusion == INCLUDED_BY_MAP || says_dita(book_file_path(file), file->source.text);
}

DitaLinkTraits dita_link_traits(Slice tag, DitaLinkTraits inherited)
{
    (void)scan_find_attribute(tag, "scope", &inherited.scope);
    (void)scan_find_attribute(tag, "format", &inherited.format);
    return inherited;
}

bool dita_cascade(DitaCascade *cascade, Markup markup, Slice tag, DitaLinkTraits *traits)
{
    if (markup.tag == TAG_END && cascade->count)
        cascade->count--;
    *traits = dita_link_traits(markup.tag ? tag : slice_of(""),
                               cascade->count ? ARRAY_LAST(cascade) : (DitaLinkTraits){0});
    return markup.tag != TAG_START || ARRAY_PUSH(cascade, *traits);
}

bool dita_leads_to_part(DitaLinkTraits traits, Slice address)
{
    return !slice_among(traits.scope, "external peer") &&
           (!traits.format.size || slice_among(traits.format, "dita ditamap")) &&
           !slice_contains(address, "://") &&
           (!address.size || is_named_like_dita(address) || slice_ends_with(address, ".xml"));
}

static bool follow_reference(Book *book, BookFile *map, Slice tag, DitaLinkTraits traits,
                             Error *error)
{
    const size_t at = (size_t)(tag.data - map->source.text.data);
    Slice address;
    Error why;
    if (!scan_find_attribute(tag, "href", &address) ||
        !(address.size = slice_find_byte(address, 0, '#')) || !dita_leads_to_part(traits, address))
        return true;
    /* One that is not there is a broken link, and is reported as such. */
    BookFile *file = book_file_find(book, map, (Address){address, {0}, NULL}, &why);
    if (!file)
        return allocated(why.kind != ERROR_MEMORY, error);
    if (!book_file_within(map, file))
        return book_admit(book, file, INCLUDED_BY_MAP, map, at, error);
    error_set(&why, ERROR_CONTENT, "%s includes itself, in a circle", book_file_path(file));
    return book_note(book, SEVERITY_ERROR, map, at, &why, error);
}

bool dita_follow_map(Book *book, BookFile *file, Error *error)
{
    const Slice text = dita_is_map(file) ? file->source.text : slice_of("");
    DitaCascade cascade = {0};
    bool ok = true;
    for (size_t at = 0; ok && (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice tag = slice_cut(text, at, markup.end);
        const bool is_start = markup.tag == TAG_START || markup.tag == TAG_EMPTY;
        DitaLinkTraits traits;
        ok = allocated(dita_cascade(&cascade, markup, tag, &traits), error) &&
             (!is_start || follow_reference(book, file, tag, traits, error));
        at = markup.end;
    }
    ARRAY_FREE(&cascade);
    return ok;
}
