#include "model/book/links.h"

#include "model/book/dita.h"
#include "model/book/link_resolution.h"
#include "model/book/members.h"
#include "model/source/file_names.h"
#include "model/support/bytes.h"
#include "model/tree/scan.h"

static bool touches(Span span, size_t offset)
{
    return offset >= span.start && offset <= span.end;
}

static Span tag_around(Slice text, size_t offset)
{
    const char *open =
        text.size ? bytes_find_last(text.data, '<', min_size(offset + 1, text.size)) : NULL;
    const Span tag = {open ? (size_t)(open - text.data) : 0,
                      open ? scan_markup(text, (size_t)(open - text.data)).end : 0};
    return span_holds(tag, offset) ? tag : (Span){0};
}

/* The link at `offset`, or else the first in `tag`. */
static const Link *link_at(const LinkIndex *index, size_t offset, Span tag)
{
    const Link *found = NULL;
    EACH (link, &index->links)
        if (touches(link->span, offset) || (!found && span_holds(tag, link->span.start)))
            found = link;
    return found;
}

static Slice entity_at(Slice text, size_t offset)
{
    const char *ampersand =
        text.size ? bytes_find_last(text.data, '&', min_size(offset + 1, text.size)) : NULL;
    const size_t start = ampersand ? (size_t)(ampersand - text.data) : 0,
                 end = scan_name(text, start + 1);
    return ampersand && offset <= end + 1 ? slice_cut(text, start + 1, end) : slice_of("");
}

/* A document that is yet to be written is a place to go too. */
static bool follow_address(Book *book, const BookFile *from, Address address, BookPlace *place,
                           Error *error)
{
    Buffer path = {0};
    address.base = book_file_path(from);
    const Lookup lookup = locator_find(&book->locator, address, WANT_CONTENT, &path, error);
    if (lookup == FILE_FOUND || (lookup == FILE_MISSING && source_has_xml_name(path.data)))
        place->file = book_file_named(book, path.data, error);
    buffer_free(&path);
    return place->file != NULL;
}

/* An external entity leads to its file, and an internal one to where the document declares it. */
static bool follow_entity(Book *book, Slice name, BookPlace *place, Error *error)
{
    BookFile *declarer = book_declarer(book->subject);
    const Slice head = slice_cut(declarer->source.text, 0, scan_doctype(declarer->source.text).end);
    const Doctype *doctype = NULL;
    if (!book_file_doctype(book, declarer, &doctype, error))
        return false;
    const xmlEntity *entity = doctype_entity(doctype, name);
    if (entity && entity->etype == XML_EXTERNAL_GENERAL_PARSED_ENTITY)
        return follow_address(book, declarer,
                              (Address){slice_of(xml_string(entity->URI)),
                                        slice_of(xml_string(entity->ExternalID)), NULL},
                              place, error);
    for (size_t at = 0; (at = slice_find(head, at, slice_of("<!ENTITY"))) < head.size; at++) {
        const size_t start = skip_space(head, at + strlen("<!ENTITY"));
        *place = (BookPlace){declarer, {start, scan_name(head, start)}};
        if (slice_equal(slice_span(head, place->span), name))
            return true;
    }
    return entity ? REFUSE(error, "&%.*s; is \"%.200s\"", SLICE_ARGS(name),
                           xml_string(entity->content))
                  : REFUSE(error, "no declaration of &%.*s; is at hand", SLICE_ARGS(name));
}

bool book_follow(Book *book, size_t offset, BookPlace *place, Error *error)
{
    BookFile *subject = book->subject;
    const Slice text = subject->source.text, entity = entity_at(text, offset);
    const LinkIndex *index = book_gather(book, error) ? link_index_of(book, subject, error) : NULL;
    const Link *link = index ? link_at(index, offset, tag_around(text, offset)) : NULL;
    LinkDestination target;
    *place = (BookPlace){0};
    if (!index || entity.size)
        return index && follow_entity(book, entity, place, error);
    if (!link)
        return REFUSE(error, "there is no link, include or entity at the cursor");
    if (link->kind == LINK_TO_FILE && span_size(link->head) && !span_size(link->id))
        return follow_address(book, subject, (Address){slice_span(text, link->head), {0}, NULL},
                              place, error);
    if (!link_resolve(book, subject, link, &target, error))
        return false;
    *place = (BookPlace){target.file, target.anchor ? target.anchor->element : (Span){0}};
    return true;
}

/* Sets the anchor at `offset`, or the one that the part of a link there names, if any. */
static bool find_named(Book *book, size_t offset, BookFile **file, const Anchor **anchor,
                       Error *error)
{
    const LinkIndex *index = link_index_of(book, *file = book->subject, error);
    const Link *link = index ? link_at(index, offset, (Span){0}) : NULL;
    LinkDestination target;
    if (!index)
        return false;
    EACH (own, &index->anchors)
        if (touches(own->name, offset))
            *anchor = own;
    if (!link)
        return true;
    if (!link_resolve(book, *file, link, &target, error))
        return false;
    const bool is_key = link->kind == LINK_TO_KEY && touches(link->head, offset);
    *file = is_key ? target.key_file : target.file;
    const bool is_outer = span_size(link->outer) && touches(link->outer, offset);
    *anchor = is_key ? target.key : (is_outer ? target.outer : target.anchor);
    return true;
}

/* The part of a link that names the anchor; empty if none does. */
static Span part_naming(Slice text, const Link *link, const LinkDestination *target,
                        const Anchor *anchor, Slice name)
{
    if (target->key == anchor)
        return (Span){link->head.end - name.size, link->head.end};
    if (target->outer == anchor && link->kind == LINK_TO_FILE)
        return link->outer;
    return target->anchor == anchor && slice_equal(slice_span(text, link->id), name) ? link->id
                                                                                     : (Span){0};
}

static bool add_uses_in(Book *book, BookFile *file, const Anchor *anchor, Slice name,
                        BookPlaces *places, Error *error)
{
    const Slice text = file->source.text;
    const LinkIndex *index = link_index_of(book, file, error);
    if (!index)
        return false;
    EACH (link, &index->links) {
        LinkDestination target;
        Error why;
        if (slice_find(slice_span(text, link->span), 0, name) == span_size(link->span))
            continue;
        /* A link that breaks further on may still name the anchor. */
        if (!link_resolve(book, file, link, &target, &why) && why.kind == ERROR_MEMORY)
            return out_of_memory(error);
        const Span part = part_naming(text, link, &target, anchor, name);
        if (span_size(part) && !ARRAY_PUSH(places, (BookPlace){file, part}))
            return out_of_memory(error);
    }
    return true;
}

bool book_find_uses(Book *book, size_t offset, BookPlaces *places, Error *error)
{
    BookFile *owner = NULL;
    const Anchor *anchor = NULL;
    if (!book_gather(book, error) || !find_named(book, offset, &owner, &anchor, error))
        return false;
    if (!anchor)
        return true;
    bool ok = allocated(ARRAY_PUSH(places, (BookPlace){owner, anchor->name}), error);
    const Slice name = slice_span(owner->source.text, anchor->name);
    EACH (member, &book->members)
        ok = ok && add_uses_in(book, *member, anchor, name, places, error);
    return ok;
}

static bool add_target(Strings *targets, Buffer *target)
{
    return !target->failed && strings_add(targets, buffer_slice(target));
}

/* The first id of a DITA file is its topic's, and the others are named through that. */
static bool list_targets_in(const Book *book, const BookFile *file, const LinkIndex *index,
                            LinkTargets *targets)
{
    const Slice text = file->source.text;
    const bool is_dita = dita_is_map_or_topic(file),
               is_own = file->document == book->subject->document;
    const Anchor *topic = NULL;
    Buffer way = {0};
    if (is_dita && !is_own)
        locator_path_between(book->subject->absolute.data, file->absolute.data, &way);
    const size_t size = way.size;
    bool ok = !way.failed && (!size || add_target(&targets->addresses, &way));
    EACH (anchor, &index->anchors) {
        const Slice name = slice_span(text, anchor->name);
        if (anchor->kind == ANCHOR_KEY || (is_own && !is_dita))
            ok = ok &&
                 strings_add(anchor->kind == ANCHOR_KEY ? &targets->keys : &targets->ids, name);
        if (anchor->kind == ANCHOR_KEY || !is_dita)
            continue;
        const bool is_topic = !topic || !span_holds(topic->element, anchor->name.start) ||
                              dita_is_map(file) ||
                              slice_among(scan_markup_name(slice_span(text, anchor->element)),
                                          "topic concept task reference glossentry");
        topic = is_topic ? anchor : topic;
        buffer_resize(&way, size);
        buffer_printf(&way, "#%.*s%s%.*s", SLICE_ARGS(slice_span(text, topic->name)),
                      is_topic ? "" : "/", SLICE_ARGS(is_topic ? slice_of("") : name));
        ok = ok && add_target(&targets->addresses, &way);
    }
    buffer_free(&way);
    return ok;
}

bool book_list_targets(Book *book, LinkTargets *targets, Error *error)
{
    if (!book_gather(book, error) ||
        !link_index_list_attributes(book, book->subject, &targets->id_attributes, error))
        return false;
    EACH (member, &book->members) {
        const LinkIndex *index = link_index_of(book, *member, error);
        if (!index || !allocated(list_targets_in(book, *member, index, targets), error))
            return false;
    }
    strings_sort(&targets->ids);
    strings_sort(&targets->addresses);
    strings_sort(&targets->keys);
    return true;
}

void link_targets_free(LinkTargets *targets)
{
    buffer_free(&targets->id_attributes);
    strings_free(&targets->ids);
    strings_free(&targets->addresses);
    strings_free(&targets->keys);
}

/* Pictures and the like are not read just to see that they are there. */
static bool is_worth_checking(const BookFile *file, const Link *link)
{
    const Slice address = slice_span(file->source.text, link->head);
    return link->must_lead_somewhere ||
           (link->kind != LINK_TO_KEY && (!address.size || slice_ends_with(address, ".xml") ||
                                          slice_ends_with(address, ".xhtml")));
}

bool book_each_broken_link(Book *book, BrokenLinkVisitor visit, void *context, Error *error)
{
    Error why;
    if (!book_gather(book, error))
        return false;
    EACH (member, &book->members) {
        const LinkIndex *index = link_index_of(book, *member, error);
        if (!index)
            return false;
        EACH (link, &index->links) {
            if (!is_worth_checking(*member, link) || link_check(book, *member, link, &why))
                continue;
            if (!allocated(why.kind != ERROR_MEMORY, error) ||
                !visit(context, (BookPlace){*member, link->span}, &why, error))
                return false;
        }
    }
    /* An entity that is gone, or its file, is a broken link too. */
    EACH (fault, &book->faults) {
        const Slice text = fault->file->source.text;
        if (slice_has_at(text, fault->error.offset, "&") &&
            !visit(context,
                   (BookPlace){fault->file,
                               {fault->error.offset, scan_reference(text, fault->error.offset)}},
                   &fault->error, error))
            return false;
    }
    return true;
}
