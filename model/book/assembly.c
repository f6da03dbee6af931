/* The text is a list of pieces that point into the files and the entities' texts, so a document
 * that includes nothing is one piece, and is never copied. One recursive scan replaces each entity
 * reference and each XInclude by the pieces of what it names, or by a gap if that cannot be read.
 * Of XInclude's fix-ups only that of namespaces is generated: no xml:base or xml:lang is added. A
 * fault inside an internal entity's text is placed at the reference to it. */
#include "model/book/assembly.h"

#include "model/book/members.h"
#include "model/book/pointers.h"
#include "model/support/bytes.h"
#include "model/tree/scan.h"
#include "model/xml/expansion.h"
#include "model/xml/lexical.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

enum {
    DEEPEST_INCLUSION = 100, /* of entities and files together; it bounds the recursion */
    LONGEST_NAME = 256,      /* of a namespace declaration; a longer one is cut */
};

/* Where a text comes from. */
typedef struct Origin {
    BookFile *file;
    size_t reference; /* for an internal entity's text, its place in the file; else NO_OFFSET */
    uint64_t key;     /* of what is being included, to see a circle */
    size_t depth;
    const struct Origin *outer;
} Origin;

typedef struct {
    Book *book;
    Assembly *assembly;
    ARRAY(Slice) open_tags;
    Table counted; /* the files that `allowed` has grown by */
    size_t allowed, uses;
    Error *error;
    bool is_over; /* after an error, or beyond a limit */
    bool has_error;
} Assembler;

static void add_content(Assembler *assembler, const Origin *origin, Slice text);

static void stop_unless(Assembler *assembler, bool ok)
{
    assembler->has_error |= !ok;
    assembler->is_over |= !ok;
}

static size_t offset_of(const Origin *origin, const char *byte)
{
    return origin->reference == NO_OFFSET ? (size_t)(byte - origin->file->source.text.data)
                                          : origin->reference;
}

/* With an `at`, the text is made up for what stands there. */
static void add_piece(Assembler *assembler, const Origin *origin, Slice text, const char *at)
{
    Assembly *assembly = assembler->assembly;
    if (text.size)
        stop_unless(assembler,
                    allocated(ARRAY_PUSH(&assembly->pieces,
                                         (AssemblyPiece){text, assembly->size, origin->file,
                                                         offset_of(origin, at ? at : text.data),
                                                         !at && origin->reference == NO_OFFSET}),
                              assembler->error));
    assembly->size += text.size;
}

/* Frees the buffer. */
static void add_generated(Assembler *assembler, const Origin *origin, Buffer *generated,
                          const char *at)
{
    Slice kept = buffer_slice(generated);
    stop_unless(assembler,
                allocated(!generated->failed && arena_keep(&assembler->assembly->generated, &kept),
                          assembler->error));
    if (!assembler->has_error)
        add_piece(assembler, origin, kept, at);
    buffer_free(generated);
}

static void add_gap(Assembler *assembler, const Origin *origin, const char *at)
{
    assembler->assembly->has_gaps = true;
    add_piece(assembler, origin, slice_of(GAP_MARK), at);
}

static void note_fault(Assembler *assembler, const Origin *origin, const char *at,
                       const char *format, ...) PRINTF_LIKE(4, 5);

static void note_fault(Assembler *assembler, const Origin *origin, const char *at,
                       const char *format, ...)
{
    Error fault = {.kind = ERROR_CONTENT};
    va_list arguments;
    if (assembler->has_error)
        return;
    va_start(arguments, format);
    (void)vsnprintf(fault.message, sizeof fault.message, format, arguments);
    va_end(arguments);
    stop_unless(assembler, book_note(assembler->book, SEVERITY_ERROR, origin->file,
                                     offset_of(origin, at), &fault, assembler->error));
}

/* Whether `inner` may be included: it closes no circle, and the book stays within bounds. */
static bool may_enter(Assembler *assembler, const Origin *inner, const char *at, Slice name)
{
    for (const Origin *outer = inner->outer; outer; outer = outer->outer) {
        if (outer->key == inner->key) {
            note_fault(assembler, inner->outer, at, "%.*s includes itself, in a circle",
                       SLICE_ARGS(name));
            return false;
        }
    }
    if (!table_get(&assembler->counted, (uintptr_t)inner->file))
        assembler->allowed += EXPANSION_FACTOR * inner->file->source.text.size;
    stop_unless(assembler, allocated(table_set(&assembler->counted, (uintptr_t)inner->file, 1),
                                     assembler->error));
    if (inner->depth <= DEEPEST_INCLUSION &&
        assembler->assembly->size + EXPANSION_COST_OF_A_USE * ++assembler->uses <=
            assembler->allowed)
        return true;
    note_fault(assembler, inner->outer, at,
               "entities and includes nest more than %d deep, or expand to more than %zu MB",
               DEEPEST_INCLUSION, assembler->allowed >> 20);
    assembler->is_over = true;
    return false;
}

/* Appends to `tag` the namespace declarations of `from` that neither it nor `unless_in` has. */
static void copy_declarations(Slice from, Slice unless_in, Buffer *tag)
{
    char name[LONGEST_NAME];
    Slice value;
    for (Attribute attribute = {0}; scan_next_attribute(from, &attribute);) {
        (void)snprintf(name, sizeof name, "%.*s", SLICE_ARGS(slice_span(from, attribute.name)));
        if (xml_declares_namespace(slice_of(name)) &&
            !scan_find_attribute(unless_in, name, &value) &&
            !scan_find_attribute(buffer_slice(tag), name, &value)) {
            buffer_add_byte(tag, ' ');
            buffer_add(tag, slice_span(from, attribute.whole));
        }
    }
}

/* Replaces `tag` by the innermost open element's name, and all the namespaces in scope. */
static void describe_scope(const Assembler *assembler, Buffer *tag)
{
    const size_t count = assembler->open_tags.count;
    buffer_clear(tag);
    buffer_printf(
        tag, "<%.*s",
        SLICE_ARGS(scan_markup_name(count ? ARRAY_LAST(&assembler->open_tags) : slice_of(""))));
    for (size_t i = count; i-- > 0;)
        copy_declarations(assembler->open_tags.items[i], slice_of(""), tag);
}

/* Makes a file a member, and returns whether its text can be used. */
static bool admit(Assembler *assembler, const Origin *inner, Inclusion inclusion, const char *at)
{
    Book *book = assembler->book;
    BookFile *file = inner->file;
    if (!may_enter(assembler, inner, at, buffer_slice(&file->path)))
        return false;
    if (file == book->subject && !file->inclusion)
        describe_scope(assembler, &book->subject_tag);
    stop_unless(assembler, book_admit(book, file, inclusion, inner->outer->file,
                                      offset_of(inner->outer, at), assembler->error));
    if (book_file_check(book, file, inclusion == INCLUDED_AS_ENTITY ? AS_FRAGMENT : AS_DOCUMENT))
        return true;
    stop_unless(assembler, book_note(book, SEVERITY_ERROR, file, file->fault.offset, &file->fault,
                                     assembler->error));
    return false;
}

static Origin origin_inside(const Origin *outer, BookFile *file, Slice part)
{
    return (Origin){file, NO_OFFSET, hash_mix((uintptr_t)file, slice_hash(part)),
                    outer ? outer->depth + 1 : 0, outer};
}

static bool add_external_entity(Assembler *assembler, const Origin *origin, const xmlEntity *entity,
                                const char *at)
{
    BookFile *declarer = book_declarer(origin->file);
    Buffer own = {0}, declared = {0};
    Error why;
    /* One that the document itself declares keeps a path like the document's. */
    const Slice system = slice_of(xml_string(entity->SystemID)),
                uri = slice_of(xml_string(entity->URI));
    locator_path_of_uri(system, &declared);
    locator_resolve_path(declarer->absolute.data, buffer_slice(&declared), &own);
    locator_path_of_uri(uri, &declared);
    const bool is_own = !uri.size || slice_equal(buffer_slice(&own), buffer_slice(&declared));
    const Address address = {is_own ? system : uri, slice_of(xml_string(entity->ExternalID)), NULL};
    BookFile *file = buffer_ok(&own, &why) && buffer_ok(&declared, &why)
                         ? book_file_find(assembler->book, declarer, address, &why)
                         : NULL;
    buffer_free(&own);
    buffer_free(&declared);
    if (!file) {
        stop_unless(assembler, allocated(why.kind != ERROR_MEMORY, assembler->error));
        note_fault(assembler, origin, at, "&%s; cannot be included: %s", xml_string(entity->name),
                   why.message);
        return false;
    }
    const Origin inner = origin_inside(origin, file, slice_of(""));
    if (!admit(assembler, &inner, INCLUDED_AS_ENTITY, at))
        return false;
    add_content(assembler, &inner,
                slice_from(file->source.text, scan_declaration(file->source.text)));
    return true;
}

static const xmlEntity *find_entity(Assembler *assembler, const Origin *origin, Slice reference)
{
    BookFile *declarer = book_declarer(origin->file);
    const Doctype *doctype = NULL;
    stop_unless(assembler,
                book_file_doctype(assembler->book, declarer, &doctype, assembler->error));
    const xmlEntity *entity = doctype_entity(doctype, slice_cut(reference, 1, reference.size - 1));
    if (entity && entity->etype != XML_EXTERNAL_GENERAL_UNPARSED_ENTITY)
        return entity;
    if (doctype_is_complete(doctype))
        note_fault(assembler, origin, reference.data, "the entity %.*s is not declared",
                   SLICE_ARGS(reference));
    else
        stop_unless(assembler, book_note(assembler->book, SEVERITY_UNCHECKED, declarer,
                                         scan_doctype(declarer->source.text).start, &doctype->fault,
                                         assembler->error));
    return NULL;
}

/* The next reference to an entity that XML does not have by itself; empty at the end. */
static Span next_entity(Slice text, size_t at)
{
    while ((at = slice_find_byte(text, at, '&')) < text.size) {
        const Span span = {at, scan_reference(text, at)};
        const Slice reference = slice_span(text, span);
        if (reference.size > 2 && slice_ends_with(reference, ";") && reference.data[1] != '#' &&
            !slice_among(reference, "&amp; &lt; &gt; &quot; &apos;"))
            return span;
        at = span.end;
    }
    return (Span){text.size, text.size};
}

typedef enum { IN_CONTENT, IN_TAG, IN_VALUE } Place;

/* An entity's quotes do not end the value that it stands in. */
static void add_plain(Assembler *assembler, const Origin *origin, Slice text, Place place)
{
    size_t done = 0;
    for (size_t at = 0; place == IN_VALUE && at < text.size; at++) {
        if (text.data[at] != '"' && text.data[at] != '\'')
            continue;
        add_piece(assembler, origin, slice_cut(text, done, at), NULL);
        add_piece(assembler, origin, slice_of(text.data[at] == '"' ? "&quot;" : "&apos;"),
                  text.data);
        done = at + 1;
    }
    add_piece(assembler, origin, slice_from(text, done), NULL);
}

/* Text or a start tag, with its entities replaced. */
static void add_expanded(Assembler *assembler, const Origin *origin, Slice text, Place place)
{
    size_t done = 0;
    for (Span span; !assembler->is_over && span_size(span = next_entity(text, done));
         done = span.end) {
        const Slice reference = slice_span(text, span);
        const xmlEntity *entity = find_entity(assembler, origin, reference);
        const Origin inner = {origin->file, offset_of(origin, reference.data), (uintptr_t)entity,
                              origin->depth + 1, origin};
        const bool is_internal = entity && entity->etype == XML_INTERNAL_GENERAL_ENTITY;
        add_plain(assembler, origin, slice_cut(text, done, span.start), place);
        if (is_internal && may_enter(assembler, &inner, reference.data, reference)) {
            if (place == IN_CONTENT)
                add_content(assembler, &inner, slice_of(xml_string(entity->content)));
            else
                add_expanded(assembler, &inner, slice_of(xml_string(entity->content)), IN_VALUE);
        } else if (place != IN_CONTENT) {
            add_piece(assembler, origin, reference, NULL);
        } else if (!entity || is_internal ||
                   !add_external_entity(assembler, origin, entity, reference.data)) {
            add_gap(assembler, origin, reference.data);
        }
    }
    add_plain(assembler, origin, slice_from(text, done), place);
}

static bool is_xinclude(const Assembler *assembler, Slice tag)
{
    const Slice name = scan_markup_name(tag), prefix = xml_prefix_of(name);
    char declaration[LONGEST_NAME];
    Slice space;
    if (!slice_is(scan_local_name(name), "include"))
        return false;
    (void)snprintf(declaration, sizeof declaration, "xmlns%s%.*s", prefix.size ? ":" : "",
                   SLICE_ARGS(prefix));
    bool is_declared = scan_find_attribute(tag, declaration, &space);
    for (size_t i = assembler->open_tags.count; !is_declared && i-- > 0;)
        is_declared = scan_find_attribute(assembler->open_tags.items[i], declaration, &space);
    if (is_declared)
        return slice_is(space, XINCLUDE_NAMESPACE);
    /* Then a DTD or a book supplies the prefix. */
    return slice_has_at(name, 0, "xi:");
}

/* An element keeps the namespaces that it has in its own file, and gets no other default one. */
static void add_selected(Assembler *assembler, const Origin *origin, const Node *node)
{
    const Slice text = node_text(node);
    const size_t name_end = scan_name(text, 1);
    Buffer added = {0};
    if (node->kind != NODE_ELEMENT)
        return;
    /* It stands for a tag until the declarations are collected, and then becomes a blank. */
    buffer_add_byte(&added, '<');
    for (const Node *outer = node_parent(node); outer->kind == NODE_ELEMENT;
         outer = node_parent(outer))
        copy_declarations(node_text(outer), text, &added);
    copy_declarations(slice_of("<a xmlns=''"), text, &added);
    if ((added.size == 1 && !added.failed) || is_xinclude(assembler, text)) {
        buffer_free(&added);
        add_content(assembler, origin, text);
        return;
    }
    const size_t tag_end = scan_markup(text, 0).end;
    add_piece(assembler, origin, slice_cut(text, 0, name_end), NULL);
    if (added.size)
        added.data[0] = ' ';
    add_generated(assembler, origin, &added, text.data);
    add_expanded(assembler, origin, slice_cut(text, name_end, tag_end), IN_TAG);
    const size_t depth = assembler->open_tags.count;
    stop_unless(assembler, allocated(ARRAY_PUSH(&assembler->open_tags, slice_cut(text, 0, tag_end)),
                                     assembler->error));
    add_content(assembler, origin, slice_from(text, tag_end));
    assembler->open_tags.count = min_size(depth, assembler->open_tags.count);
}

/* Markup is escaped, and a control character that XML forbids becomes a blank. */
static void add_as_text(Assembler *assembler, const Origin *origin, Slice text, const char *at)
{
    Buffer escaped = {0};
    for (size_t i = bom_size(text); i < text.size; i++)
        if (text.data[i] && strchr("<&>", text.data[i]))
            buffer_printf(&escaped, "&#%d;", text.data[i]);
        else
            buffer_add_byte(&escaped, is_space(text.data[i]) || (unsigned char)text.data[i] > ' '
                                          ? text.data[i]
                                          : ' ');
    add_generated(assembler, origin, &escaped, at);
}

static void resolve_against(Buffer *base, Slice written)
{
    const char *slash = base->size ? strrchr(base->data, '/') : NULL;
    const bool is_absolute = slice_has_at(written, 0, "/") || slice_contains(written, ":/");
    buffer_resize(base, slash && !is_absolute ? (size_t)(slash + 1 - base->data) : 0);
    (void)scan_decode(written, DECODE_VALUE, base);
}

/* The address as seen from its file, through each xml:base around it there. */
static void find_address(const Assembler *assembler, const Origin *origin, Slice tag, Slice written,
                         Buffer *address)
{
    const Slice file = origin->file->source.text;
    Slice base;
    for (size_t i = 0; i <= assembler->open_tags.count; i++) {
        const Slice outer = i < assembler->open_tags.count ? assembler->open_tags.items[i] : tag;
        const bool is_in_file = (uintptr_t)outer.data - (uintptr_t)file.data < file.size;
        if (is_in_file && scan_find_attribute(outer, "xml:base", &base))
            resolve_against(address, base);
    }
    resolve_against(address, written);
}

/* False if what it names is not there, so that a fallback may take its place. */
static bool add_included(Assembler *assembler, const Origin *origin, Slice tag, Error *why)
{
    Slice written = slice_of(""), parse = written, pointer = written;
    Buffer address = {0};
    (void)scan_find_attribute(tag, "href", &written);
    (void)scan_find_attribute(tag, "parse", &parse);
    (void)scan_find_attribute(tag, "xpointer", &pointer);
    if (parse.size && !slice_among(parse, "xml text") && !slice_has_byte(parse, '/'))
        note_fault(assembler, origin, tag.data, "parse must be \"xml\" or \"text\", not \"%.*s\"",
                   SLICE_ARGS(parse));
    find_address(assembler, origin, tag, written, &address);
    BookFile *file = buffer_ok(&address, why) ? origin->file : NULL;
    if (file && written.size)
        file = book_file_find(assembler->book, file, (Address){buffer_slice(&address), {0}, NULL},
                              why);
    buffer_free(&address);
    if (!file)
        return false;
    const Origin inner =
        origin_inside(origin, file, slice_has_at(parse, 0, "text") ? parse : pointer);
    if (slice_has_at(parse, 0, "text")) {
        if (may_enter(assembler, &inner, tag.data, written))
            add_as_text(assembler, origin, file->source.text, tag.data);
        return true;
    }
    if (!admit(assembler, &inner, INCLUDED_BY_XINCLUDE, tag.data)) {
        add_gap(assembler, origin, tag.data);
        return true;
    }
    Tree tree;
    Nodes nodes = {0};
    tree_init(&tree, file->source.text, FORMAT_XML);
    const bool is_found = pointer_select(&tree, pointer, &nodes, why);
    EACH (node, &nodes)
        add_selected(assembler, &inner, *node);
    ARRAY_FREE(&nodes);
    tree_free(&tree);
    return is_found;
}

/* Returns the size of the element that `rest` starts with. */
static size_t add_include(Assembler *assembler, const Origin *origin, Slice rest)
{
    const size_t end = scan_element(rest, 0);
    const Slice tag = slice_cut(rest, 0, scan_markup(rest, 0).end);
    Error why;
    if (add_included(assembler, origin, tag, &why))
        return end;
    stop_unless(assembler, allocated(why.kind != ERROR_MEMORY, assembler->error));
    for (size_t at = tag.size; (at = slice_find_byte(rest, at, '<')) < end;
         at = scan_element(rest, at)) {
        const Slice child = slice_cut(rest, at, scan_element(rest, at));
        const Markup start = scan_markup(child, 0);
        if (start.tag == TAG_END || !slice_is(scan_local_name(scan_markup_name(child)), "fallback"))
            continue;
        const char *end_tag = bytes_find_last(child.data, '<', child.size);
        const size_t content_end = max_size(start.end, (size_t)(end_tag - child.data));
        if (start.tag == TAG_START)
            add_content(assembler, origin, slice_cut(child, start.end, content_end));
        return end;
    }
    note_fault(assembler, origin, tag.data, "this cannot be included: %s", why.message);
    add_gap(assembler, origin, tag.data);
    return end;
}

static void add_content(Assembler *assembler, const Origin *origin, Slice text)
{
    size_t done = 0; /* all before this has become pieces */
    size_t entity = next_entity(text, 0).start;
    const bool is_plain = entity == text.size && !slice_contains(text, ":include") &&
                          !slice_contains(text, "<include");
    for (size_t at = is_plain ? text.size : 0; at < text.size && !assembler->is_over;) {
        const Markup markup = text.data[at] == '<'
                                  ? scan_markup(text, at)
                                  : (Markup){NODE_WORD, TAG_NONE, slice_find_byte(text, at, '<')};
        const Slice piece = slice_cut(text, at, markup.end);
        const bool is_start = markup.tag == TAG_START || markup.tag == TAG_EMPTY,
                   includes = is_start && is_xinclude(assembler, piece);
        if (entity < at)
            entity = next_entity(text, at).start;
        if (includes || (entity < markup.end && (is_start || markup.kind == NODE_WORD))) {
            add_piece(assembler, origin, slice_cut(text, done, at), NULL);
            done = markup.end;
            if (includes)
                done = at + add_include(assembler, origin, slice_from(text, at));
            else
                add_expanded(assembler, origin, piece, is_start ? IN_TAG : IN_CONTENT);
        }
        if (markup.tag == TAG_START && !includes)
            stop_unless(assembler,
                        allocated(ARRAY_PUSH(&assembler->open_tags, piece), assembler->error));
        if (markup.tag == TAG_END && assembler->open_tags.count)
            assembler->open_tags.count--;
        at = max_size(markup.end, done);
    }
    add_piece(assembler, origin, slice_from(text, done), NULL);
}

bool assembly_build(Book *book, BookFile *file, Assembly *assembly, Error *error)
{
    Assembler assembler = {.book = book,
                           .assembly = assembly,
                           .allowed = expansion_limit(file->source.text.size),
                           .error = error};
    const Origin origin = origin_inside(NULL, file, slice_of(""));
    if (book_file_check(book, file, AS_DOCUMENT)) {
        add_content(&assembler, &origin, file->source.text);
    } else {
        add_gap(&assembler, &origin, file->source.text.data);
        stop_unless(&assembler,
                    book_note(book, SEVERITY_ERROR, file, file->fault.offset, &file->fault, error));
    }
    /* What was cut short is not worth validating. */
    if (assembler.is_over && !assembler.has_error) {
        assembly->pieces.count = assembly->size = 0;
        add_gap(&assembler, &origin, file->source.text.data);
    }
    ARRAY_FREE(&assembler.open_tags);
    table_free(&assembler.counted);
    return !assembler.has_error;
}

void assembly_free(Assembly *assembly)
{
    ARRAY_FREE(&assembly->pieces);
    buffer_free(&assembly->joined);
    arena_free(&assembly->generated);
}

bool assembly_text(Assembly *assembly, Slice *text, Error *error)
{
    if (assembly->pieces.count > 1 && !assembly->joined.size &&
        buffer_reserve(&assembly->joined, assembly->size))
        EACH (piece, &assembly->pieces)
            buffer_add(&assembly->joined, piece->text);
    *text = assembly->pieces.count == 1 ? assembly->pieces.items->text
                                        : buffer_slice(&assembly->joined);
    return buffer_ok(&assembly->joined, error);
}

BookFile *assembly_place(const Assembly *assembly, size_t *offset)
{
    size_t low = 0, high = assembly->pieces.count;
    if (!high)
        return NULL;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (assembly->pieces.items[middle].start <= *offset)
            low = middle;
        else
            high = middle;
    }
    const AssemblyPiece *piece = &assembly->pieces.items[low];
    assert(piece->start <= *offset);
    *offset =
        piece->offset + (piece->is_copied ? min_size(*offset - piece->start, piece->text.size) : 0);
    return piece->file;
}
