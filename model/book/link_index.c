/* One scan over a file's tags. What makes an attribute an id or a link is the schema, the team's
 * rules, DITA's own attributes, or failing those its name and the look of its value. Values are
 * taken as they are written, so a link that holds a reference is left out. */
#include "model/book/link_index.h"

#include "model/book/dita.h"
#include "model/book/schemas.h"
#include "model/grammar/datatypes.h"
#include "model/tree/scan.h"
#include "model/xml/lexical.h"

/* Attributes that name ids in DocBook, JATS and others, even with no schema at hand. */
#define USUAL_LINKS "linkend linkends endterm rid idref idrefs"

typedef struct {
    LinkIndex *index;
    Slice text;
    const Vocabulary *vocabulary;
    const Table *roles;
    DitaLinkTraits traits; /* of the tag being read */
    bool is_dita, is_map, failed;
} Reader;

void link_index_free(LinkIndex *index)
{
    if (!index)
        return;
    ARRAY_FREE(&index->anchors);
    ARRAY_FREE(&index->links);
    table_free(&index->by_name);
    free(index);
}

static uint64_t name_key(AnchorKind kind, Slice name)
{
    return hash_mix(slice_hash(name), kind);
}

/* An attribute is taken for a link wherever it stands, if the schema makes it one anywhere.
 * Unless `links` is NULL, the names of those are appended to it. False if memory runs out. */
static bool learn_roles(Schema *schema, Buffer *links)
{
    Grammar *grammar = &schema->grammar;
    for (PatternId id = 0; (links || !schema->has_roles) && id < grammar->patterns.count; id++) {
        const Pattern pattern = pattern_at(grammar, id);
        const ValueRole role =
            pattern.kind == PATTERN_ATTRIBUTE ? datatype_role(grammar, pattern.first) : ROLE_NONE;
        const Slice name = scan_local_name(pattern_at(grammar, role ? pattern.second : 0).text);
        if (links && role == ROLE_IDREF && !slice_among(name, buffer_string(links)))
            buffer_printf(links, " %.*s", SLICE_ARGS(name));
        if (role && !table_set(&schema->roles, slice_hash(name), role))
            return false;
    }
    return schema->has_roles = true;
}

static Span next_token(Slice text, Span value, size_t at)
{
    const Slice token = xml_next_token(slice_cut(text, 0, value.end), &at);
    return (Span){at - token.size, at};
}

static void add_anchors(Reader *reader, AnchorKind kind, Span value, Span tag)
{
    LinkIndex *index = reader->index;
    for (Span name = {0, value.start};
         span_size(name = next_token(reader->text, value, name.end));) {
        const uint64_t key = name_key(kind, slice_span(reader->text, name));
        reader->failed |= !ARRAY_PUSH(&index->anchors,
                                      (Anchor){kind, name, tag, table_get(&index->by_name, key)}) ||
                          !table_set(&index->by_name, key, index->anchors.count);
    }
}

/* Divides `span` into its parts. A link to another machine is left out. */
static void add_link(Reader *reader, Link link)
{
    const Slice until = slice_cut(reader->text, 0, link.span.end);
    const size_t start = link.span.start, end = link.span.end;
    if (slice_contains(slice_span(until, link.span), "://") ||
        slice_has_at(until, start, "mailto:") || slice_has_byte(slice_span(until, link.span), '&'))
        return;
    if (link.kind == LINK_TO_ID && !slice_has_at(until, start, "#")) {
        link.id = link.span;
    } else if (link.kind == LINK_TO_KEY) {
        link.head = (Span){start, slice_find_byte(until, start, '/')};
        link.id = (Span){min_size(link.head.end + 1, end), end};
    } else {
        link.kind = LINK_TO_FILE;
        link.head = (Span){start, slice_find_byte(until, start, '#')};
        const size_t fragment = min_size(link.head.end + 1, end),
                     slash = slice_find_byte(until, fragment, '/');
        link.outer = (Span){fragment, slash < end ? slash : fragment};
        link.id = (Span){slash < end ? slash + 1 : fragment, end};
    }
    reader->failed |= start < end && !ARRAY_PUSH(&reader->index->links, link);
}

static void read_dita_attribute(Reader *reader, Slice tag, Slice name, Span value, Span element)
{
    const Slice address = slice_span(reader->text, value);
    const bool reuses = slice_has_at(name, 0, "con");
    Slice fallback;
    Link link = {.span = value, .reuses = reuses};
    if (slice_is(name, "keys")) {
        add_anchors(reader, ANCHOR_KEY, value, element);
    } else if (slice_among(name, "keyref conkeyref")) {
        link.kind = LINK_TO_KEY;
        link.must_lead_somewhere = !scan_find_attribute(tag, reuses ? "conref" : "href", &fallback);
        add_link(reader, link);
    } else if (slice_among(name, "href conref conrefend")) {
        const Slice file = slice_cut(address, 0, slice_find_byte(address, 0, '#'));
        /* As in -dita-use-conref-target, which is no address. */
        const bool is_keyword = slice_has_at(address, 0, "-dita-");
        link.kind = LINK_TO_FILE;
        link.must_lead_somewhere =
            !is_keyword && (reuses || dita_leads_to_part(reader->traits, file));
        add_link(reader, link);
    }
}

/* Its value may look like a link, as in #fff. */
static bool names_colour(Slice attribute)
{
    return slice_ends_with(attribute, "olor") || slice_ends_with(attribute, "olour") ||
           slice_among(attribute, "fill stroke background");
}

static void read_attribute(Reader *reader, Span element, Attribute attribute)
{
    const Slice tag = slice_span(reader->text, element), name = slice_span(tag, attribute.name),
                local = scan_local_name(name);
    const Span value = {element.start + attribute.value.start, element.start + attribute.value.end};
    const Subject subject = {scan_markup_name(tag), name, true};
    const ValueRole role =
        reader->roles ? (ValueRole)table_get(reader->roles, slice_hash(local)) : ROLE_NONE;
    if (role == ROLE_ID || slice_among(name, "id xml:id") ||
        vocabulary_find(reader->vocabulary, TERM_ID, subject)) {
        add_anchors(reader, ANCHOR_ID, value, element);
    } else if (reader->is_dita) {
        read_dita_attribute(reader, tag, name, value, element);
    } else if (slice_among(local, "href fileref src")) {
        add_link(reader, (Link){.kind = LINK_TO_FILE, .span = value});
    } else {
        const bool names_ids = role == ROLE_IDREF || slice_among(local, USUAL_LINKS) ||
                               vocabulary_find(reader->vocabulary, TERM_LINK, subject);
        for (Span token = {0, value.start};
             span_size(token = next_token(reader->text, value, token.end));) {
            const Slice written = slice_span(reader->text, token);
            if (slice_has_at(written, 0, "url(#") && slice_ends_with(written, ")"))
                add_link(reader, (Link){.kind = LINK_TO_FILE,
                                        .span = {token.start + strlen("url("), token.end - 1}});
            else if (names_ids || (slice_has_at(written, 0, "#") && !names_colour(local)) ||
                     slice_contains(written, ".xml#"))
                add_link(reader,
                         (Link){.kind = names_ids ? LINK_TO_ID : LINK_TO_FILE, .span = token});
        }
    }
}

static void read_tags(Reader *reader)
{
    const Slice text = reader->text;
    LinkIndex *index = reader->index;
    Spans open = {0}; /* for each open element, the indices of its anchors */
    DitaCascade cascade = {0};
    for (size_t at = 0; !reader->failed && (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const size_t first = index->anchors.count;
        if (reader->is_map)
            reader->failed |=
                !dita_cascade(&cascade, markup, slice_cut(text, at, markup.end), &reader->traits);
        else if (reader->is_dita && markup.tag)
            reader->traits = dita_link_traits(slice_cut(text, at, markup.end), (DitaLinkTraits){0});
        for (Attribute attribute = {0};
             (markup.tag == TAG_START || markup.tag == TAG_EMPTY) &&
             scan_next_attribute(slice_cut(text, at, markup.end), &attribute);)
            read_attribute(reader, (Span){at, markup.end}, attribute);
        if (markup.tag == TAG_START)
            reader->failed |= !ARRAY_PUSH(&open, (Span){first, index->anchors.count});
        if (markup.tag == TAG_END && open.count) {
            const Span own = open.items[--open.count];
            for (size_t i = own.start; i < own.end; i++)
                index->anchors.items[i].element.end = markup.end;
        }
        at = markup.end;
    }
    ARRAY_FREE(&open);
    ARRAY_FREE(&cascade);
}

/* A schema that cannot be used is validation's to report. */
static bool start_reader(Book *book, BookFile *file, Reader *reader, Buffer *links, Error *error)
{
    const FileSettings *settings =
        book_file_settings(book, file->document ? file->document : file, error);
    Schema *schema = NULL;
    *reader = (Reader){.text = file->source.text,
                       .is_dita = dita_is_map_or_topic(file),
                       .is_map = dita_is_map(file)};
    if (!settings || (!reader->is_dita && !schemas_find_governing(book, file, &schema, error)))
        return false;
    reader->vocabulary = &settings->vocabulary;
    reader->roles = schema ? &schema->roles : NULL;
    return allocated(!schema || learn_roles(schema, links), error);
}

const LinkIndex *link_index_of(Book *book, BookFile *file, Error *error)
{
    Reader reader;
    if (file->links || !start_reader(book, file, &reader, NULL, error))
        return file->links;
    if ((reader.index = calloc(1, sizeof *reader.index)))
        read_tags(&reader);
    if (allocated(reader.index && !reader.failed, error))
        return file->links = reader.index;
    link_index_free(reader.index);
    return NULL;
}

bool link_index_list_attributes(Book *book, BookFile *file, Buffer *names, Error *error)
{
    Reader reader;
    if (!buffer_assign(names, slice_of(USUAL_LINKS), error) ||
        !start_reader(book, file, &reader, names, error))
        return false;
    EACH (rule, &reader.vocabulary->statements[TERM_LINK])
        if (rule->subject.is_attribute)
            buffer_printf(names, " %.*s", SLICE_ARGS(rule->subject.name));
    return buffer_ok(names, error);
}

bool link_index_hash_ids(Book *book, const BookFile *document, Table *ids, Error *error)
{
    EACH (member, &book->members) {
        const LinkIndex *index =
            (*member)->document == document ? link_index_of(book, *member, error) : &(LinkIndex){0};
        if (!index)
            return false;
        EACH (anchor, &index->anchors)
            if (!table_set(ids, slice_hash(slice_span((*member)->source.text, anchor->name)), 1))
                return out_of_memory(error);
    }
    return true;
}

const Anchor *link_index_find(const LinkIndex *index, AnchorKind kind, Slice name, Span within)
{
    const Anchor *found = NULL;
    for (size_t next = table_get(&index->by_name, name_key(kind, name)); next;
         next = index->anchors.items[next - 1].previous)
        if (span_holds(within, index->anchors.items[next - 1].name.start))
            found = &index->anchors.items[next - 1];
    return found;
}
