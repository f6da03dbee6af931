#include "model/book/link_index.h"

#include "model/book/dita.h"
#include "model/book/schemas.h"
#include "model/grammar/datatypes.h"
#include "model/tree/scan.h"

#define USUAL_LINKS "linkend linkends endterm rid idref idrefs"

typedef struct {
    LinkIndex *index;
    Slice text;
    const Vocabulary *vocabulary;
    const Table *roles;
    DitaReach reach; /* of the tag being read */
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

/* An attribute is taken for a link wherever it stands, if the schema makes it one anywhere. */
static bool learn_roles(Schema *schema, Buffer *links)
{
    Grammar *grammar = &schema->grammar;
    for (PatternId id = 0; (links || !schema->has_roles) && id < grammar->patterns.count; id++) {
        const Pattern pattern = pattern_at(grammar, id);
        const Role role =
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
    const Slice until = slice_cut(text, 0, value.end);
    Span token = {skip_space(until, at), 0};
    for (token.end = token.start; token.end < value.end && !is_space(text.data[token.end]);)
        token.end++;
    return token;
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

static void add_link(Reader *reader, Link link)
{
    const Slice until = slice_cut(reader->text, 0, link.whole.end);
    const size_t start = link.whole.start, end = link.whole.end;
    if (slice_contains(slice_span(until, link.whole), "://") ||
        slice_has_at(until, start, "mailto:") || slice_has_byte(slice_span(until, link.whole), '&'))
        return;
    if (link.kind == LINK_TO_ID && !slice_has_at(until, start, "#")) {
        link.id = link.whole;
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
    if (slice_is(name, "keys"))
        add_anchors(reader, ANCHOR_KEY, value, element);
    else if (slice_among(name, "keyref conkeyref"))
        add_link(reader, (Link){.kind = LINK_TO_KEY,
                                .whole = value,
                                .reuses = reuses,
                                .must_lead_somewhere = !scan_find_attribute(
                                    tag, reuses ? "conref" : "href", &fallback)});
    else if (slice_among(name, "href conref conrefend"))
        add_link(
            reader,
            (Link){.kind = LINK_TO_FILE,
                   .whole = value,
                   .reuses = reuses,
                   .must_lead_somewhere =
                       !slice_has_at(address, 0, "-dita-") &&
                       (reuses || dita_leads_to_part(
                                      reader->reach,
                                      slice_cut(address, 0, slice_find_byte(address, 0, '#'))))});
}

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
    const Role role = reader->roles ? (Role)table_get(reader->roles, slice_hash(local)) : ROLE_NONE;
    if (role == ROLE_ID || slice_among(name, "id xml:id") ||
        vocabulary_find(reader->vocabulary, TERM_ID, subject)) {
        add_anchors(reader, ANCHOR_ID, value, element);
    } else if (reader->is_dita) {
        read_dita_attribute(reader, tag, name, value, element);
    } else if (slice_among(local, "href fileref src")) {
        add_link(reader, (Link){.kind = LINK_TO_FILE, .whole = value});
    } else {
        const bool names_ids = role == ROLE_IDREF || slice_among(local, USUAL_LINKS) ||
                               vocabulary_find(reader->vocabulary, TERM_LINK, subject);
        for (Span token = {0, value.start};
             span_size(token = next_token(reader->text, value, token.end));) {
            const Slice written = slice_span(reader->text, token);
            if (slice_has_at(written, 0, "url(#") && slice_ends_with(written, ")"))
                add_link(reader, (Link){.kind = LINK_TO_FILE,
                                        .whole = {token.start + strlen("url("), token.end - 1}});
            else if (names_ids || (slice_has_at(written, 0, "#") && !names_colour(local)) ||
                     slice_contains(written, ".xml#"))
                add_link(reader,
                         (Link){.kind = names_ids ? LINK_TO_ID : LINK_TO_FILE, .whole = token});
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
                !dita_cascade(&cascade, markup, slice_cut(text, at, markup.end), &reader->reach);
        else if (reader->is_dita && markup.tag)
            reader->reach = dita_reach(slice_cut(text, at, markup.end), (DitaReach){0});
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
    if (!settings || (!reader->is_dita && !schema_governing(book, file, &schema, error)))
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

/* The first with this name that lies in `within`. */
static const Anchor *find_anchor(Book *book, BookFile *file, AnchorKind kind, Slice name,
                                 Span within, Error *error)
{
    const LinkIndex *index = link_index_of(book, file, error);
    const Anchor *found = NULL;
    for (size_t next = index ? table_get(&index->by_name, name_key(kind, name)) : 0; next;
         next = index->anchors.items[next - 1].previous)
        if (span_holds(within, index->anchors.items[next - 1].name.start))
            found = &index->anchors.items[next - 1];
    return found;
}

static const Span EVERYWHERE = {0, SIZE_MAX};

/* In the target's file, or else in any that makes one document with it. */
static bool find_id(Book *book, Slice id, Target *target, Error *why)
{
    const BookFile *start = target->file;
    const Span within = target->outer ? target->outer->element : EVERYWHERE;
    target->anchor = find_anchor(book, target->file, ANCHOR_ID, id, within, why);
    for (size_t i = 0; !target->anchor && !target->outer && i < book->members.count; i++) {
        BookFile *member = book->members.items[i];
        if (member->document == start->document &&
            (target->anchor = find_anchor(book, member, ANCHOR_ID, id, within, why)))
            target->file = member;
    }
    return target->anchor ||
           (!why->kind &&
            FAIL(why, "no element %s %s has the id \"%.*s\"",
                 target->outer ? "of that topic in" : "in",
                 book_file_path(start->document ? start->document : start), SLICE_ARGS(id)));
}

/* The topic that a map's copy-to gives this name, or NULL. */
static BookFile *find_copied(Book *book, const BookFile *from, Slice name)
{
    Buffer wanted = {0}, given = {0};
    BookFile *found = NULL;
    locator_resolve_path(from->absolute.data, name, &wanted);
    for (size_t i = 0; !found && i < book->members.count; i++) {
        const BookFile *member = book->members.items[i];
        const Slice map = dita_is_map(member) ? member->source.text : slice_of("");
        for (size_t at = 0; !found && (at = slice_find_byte(map, at, '<')) < map.size;) {
            const Slice tag = slice_cut(map, at, scan_markup(map, at).end);
            Slice copy, original;
            at += tag.size;
            if (!scan_find_attribute(tag, "copy-to", &copy) ||
                !scan_find_attribute(tag, "href", &original))
                continue;
            locator_resolve_path(member->absolute.data, copy, &given);
            original.size = slice_find_byte(original, 0, '#');
            if (slice_equal(buffer_slice(&given), buffer_slice(&wanted)))
                found = book_file_find(book, member, (Address){original, {0}, NULL}, &(Error){0});
        }
    }
    buffer_free(&wanted);
    buffer_free(&given);
    return found;
}

static bool resolve_address(Book *book, BookFile *file, const Link *link, Target *target,
                            Error *why)
{
    const Slice text = file->source.text, outer = slice_span(text, link->outer);
    target->file =
        span_size(link->head)
            ? book_file_find(book, file, (Address){slice_span(text, link->head), {0}, NULL}, why)
            : file;
    if (!target->file && !(target->file = find_copied(book, file, slice_span(text, link->head))))
        return false;
    why->kind = ERROR_NONE;
    if (outer.size && !slice_is(outer, ".")) {
        if (!find_id(book, outer, target, why))
            return false;
        target->outer = target->anchor;
    }
    return !span_size(link->id) || find_id(book, slice_span(text, link->id), target, why);
}

/* The first definition in the book's order holds. A scope before the key's name is passed over. */
static bool resolve_key(Book *book, BookFile *file, const Link *link, Target *target, Error *why)
{
    const Slice text = file->source.text, whole = slice_span(text, link->head);
    for (Slice key = whole; key.size && !target->key;
         key = slice_from(key, min_size(slice_find_byte(key, 0, '.') + 1, key.size)))
        for (size_t i = 0; i < book->members.count && !target->key; i++)
            if (dita_is_map(target->key_file = book->members.items[i]))
                target->key = find_anchor(book, target->key_file, ANCHOR_KEY, key, EVERYWHERE, why);
    if (!target->key)
        return !why->kind && FAIL(why, "%s does not define the key \"%.*s\"",
                                  book_file_path(book->master), SLICE_ARGS(whole));
    BookFile *map = target->key_file;
    const Span tag = {target->key->element.start,
                      scan_markup(map->source.text, target->key->element.start).end};
    *target = (Target){map, target->key, NULL, target->key, map};
    EACH (way, &map->links->links) {
        if (way->kind != LINK_TO_FILE || !way->must_lead_somewhere ||
            !span_holds(tag, way->whole.start))
            continue;
        target->anchor = NULL;
        if (!resolve_address(book, map, way, target, why))
            return false;
        target->outer = target->anchor;
        return !span_size(link->id) || find_id(book, slice_span(text, link->id), target, why);
    }
    return true;
}

bool link_resolve(Book *book, BookFile *file, const Link *link, Target *target, Error *why)
{
    *target = (Target){.file = file};
    why->kind = ERROR_NONE;
    if ((link->kind == LINK_TO_KEY ? resolve_key : resolve_address)(book, file, link, target, why))
        return true;
    if (why->kind != ERROR_MEMORY) {
        const Error cause = *why;
        error_set_at(why, link->whole.start, "the link to \"%.*s\" leads nowhere: %s",
                     SLICE_ARGS(slice_span(file->source.text, link->whole)), cause.message);
    }
    return false;
}

static bool leads_back(Book *book, BookFile *file, const Link *link, const Link *origin,
                       size_t *budget)
{
    Target target;
    Error why;
    if (!*budget || !link->reuses || !link_resolve(book, file, link, &target, &why) ||
        !target.anchor)
        return false;
    --*budget;
    EACH (inner, &target.file->links->links)
        if (span_holds(target.anchor->element, inner->whole.start) &&
            (inner == origin || leads_back(book, target.file, inner, origin, budget)))
            return true;
    return false;
}

bool link_check(Book *book, BookFile *file, const Link *link, Error *why)
{
    enum { MOST_REUSES_FOLLOWED = 100 };
    Target target;
    /* Keys are a map's to define. */
    if (link->kind == LINK_TO_KEY && !dita_is_map(book->master))
        return true;
    return link_resolve(book, file, link, &target, why) &&
           (!leads_back(book, file, link, link, &(size_t){MOST_REUSES_FOLLOWED}) ||
            FAIL_AT(why, link->whole.start, "\"%.*s\" reuses itself, in a circle",
                    SLICE_ARGS(slice_span(file->source.text, link->whole))));
}
