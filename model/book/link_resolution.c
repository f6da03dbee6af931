#include "model/book/link_resolution.h"

#include "model/book/dita.h"
#include "model/tree/scan.h"

/* NULL if there is none, and also on failure, which alone sets `error`. */
static const Anchor *find_anchor(Book *book, BookFile *file, AnchorKind kind, Slice name,
                                 Span within, Error *error)
{
    const LinkIndex *index = link_index_of(book, file, error);
    return index ? link_index_find(index, kind, name, within) : NULL;
}

static const Span EVERYWHERE = {0, SIZE_MAX};

/* In the target's file, or else in any that makes one document with it. */
static bool find_id(Book *book, Slice id, LinkDestination *target, Error *why)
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

/* The topic that a map's copy-to gives this name, or NULL. Only a lack of memory sets `error`. */
static BookFile *find_copied(Book *book, const BookFile *from, Slice name, Error *error)
{
    Error why = {0};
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
                found = book_file_find(book, member, (Address){original, {0}, NULL}, &why);
        }
    }
    if (!found)
        (void)allocated(!wanted.failed && !given.failed && why.kind != ERROR_MEMORY, error);
    buffer_free(&wanted);
    buffer_free(&given);
    return found;
}

static bool resolve_address(Book *book, BookFile *file, const Link *link, LinkDestination *target,
                            Error *why)
{
    const Slice text = file->source.text, outer = slice_span(text, link->outer);
    target->file =
        span_size(link->head)
            ? book_file_find(book, file, (Address){slice_span(text, link->head), {0}, NULL}, why)
            : file;
    if (!target->file &&
        !(target->file = find_copied(book, file, slice_span(text, link->head), why)))
        return false;
    why->kind = ERROR_NONE;
    /* A dot stands for the topic that has the link. */
    if (outer.size && !slice_is(outer, ".")) {
        if (!find_id(book, outer, target, why))
            return false;
        target->outer = target->anchor;
    }
    return !span_size(link->id) || find_id(book, slice_span(text, link->id), target, why);
}

/* The first definition in the book's order holds. A scope before the key's name is passed over. */
static bool resolve_key(Book *book, BookFile *file, const Link *link, LinkDestination *target,
                        Error *why)
{
    const Slice text = file->source.text, written = slice_span(text, link->head);
    for (Slice key = written; key.size && !target->key;
         key = slice_from(key, min_size(slice_find_byte(key, 0, '.') + 1, key.size))) {
        for (size_t i = 0; i < book->members.count && !target->key; i++) {
            target->key_file = book->members.items[i];
            if (dita_is_map(target->key_file))
                target->key = find_anchor(book, target->key_file, ANCHOR_KEY, key, EVERYWHERE, why);
        }
    }
    if (!target->key)
        return !why->kind && FAIL(why, "%s does not define the key \"%.*s\"",
                                  book_file_path(book->master), SLICE_ARGS(written));
    BookFile *map = target->key_file;
    const Span tag = {target->key->element.start,
                      scan_markup(map->source.text, target->key->element.start).end};
    /* A key with no address leads to its own definition. */
    *target =
        (LinkDestination){.file = map, .anchor = target->key, .key = target->key, .key_file = map};
    EACH (way, &map->links->links) {
        if (way->kind != LINK_TO_FILE || !way->must_lead_somewhere ||
            !span_holds(tag, way->span.start))
            continue;
        target->anchor = NULL;
        if (!resolve_address(book, map, way, target, why))
            return false;
        target->outer = target->anchor;
        return !span_size(link->id) || find_id(book, slice_span(text, link->id), target, why);
    }
    return true;
}

bool link_resolve(Book *book, BookFile *file, const Link *link, LinkDestination *target, Error *why)
{
    *target = (LinkDestination){.file = file};
    why->kind = ERROR_NONE;
    if ((link->kind == LINK_TO_KEY ? resolve_key : resolve_address)(book, file, link, target, why))
        return true;
    if (why->kind != ERROR_MEMORY) {
        const Error cause = *why;
        error_set_at(why, link->span.start, "the link to \"%.*s\" leads nowhere: %s",
                     SLICE_ARGS(slice_span(file->source.text, link->span)), cause.message);
    }
    return false;
}

/* A search for a way from a link, through what it reuses, back to itself. */
typedef struct {
    Book *book;
    const Link *origin;
    size_t budget; /* of links to follow; it also ends a circle that the origin is not on */
    bool failed;
} CircleSearch;

static bool leads_back(CircleSearch *search, BookFile *file, const Link *link)
{
    LinkDestination target;
    Error why;
    if (!search->budget || !link->reuses)
        return false;
    if (!link_resolve(search->book, file, link, &target, &why)) {
        search->failed |= why.kind == ERROR_MEMORY;
        return false;
    }
    if (!target.anchor)
        return false;
    search->budget--;
    EACH (inner, &target.file->links->links)
        if (span_holds(target.anchor->element, inner->span.start) &&
            (inner == search->origin || leads_back(search, target.file, inner)))
            return true;
    return false;
}

bool link_check(Book *book, BookFile *file, const Link *link, Error *why)
{
    enum { MOST_REUSES_FOLLOWED = 100 };
    CircleSearch search = {book, link, .budget = MOST_REUSES_FOLLOWED};
    LinkDestination target;
    /* Keys are a map's to define. */
    if (link->kind == LINK_TO_KEY && !dita_is_map(book->master))
        return true;
    if (!link_resolve(book, file, link, &target, why))
        return false;
    if (leads_back(&search, file, link))
        return FAIL_AT(why, link->span.start, "\"%.*s\" reuses itself, in a circle",
                       SLICE_ARGS(slice_span(file->source.text, link->span)));
    return allocated(!search.failed, why);
}
