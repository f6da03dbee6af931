/* Names come from the first of three sources that knows the place: the book's targets for a link,
 * the grammar, or the tags near the cursor. The last is a plain scan of a window that may start
 * inside a comment, so it can offer what only looks like a tag. */
#include "model/edit/completion.h"

#include "model/edit/expectation.h"
#include "model/edit/indenting.h"
#include "model/edit/lines.h"
#include "model/edit/nodes.h"
#include "model/edit/typing.h"
#include "model/grammar/derive.h"
#include "model/grammar/skeleton.h"
#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/xml/lexical.h"

enum {
    MOST_TARGETS = 300, /* of a link; typing more narrows them */
    NEARBY = 256 << 10, /* the bytes on each side of the cursor that names are learnt from */
    LONGEST_NAME = 200,
    LONGEST_VALUE = 60, /* a longer one is prose, and unlikely to be wanted again */
};

static size_t start_of_run(Document *document, size_t offset, const char *stops)
{
    size_t start = offset;
    while (start && offset - start < LONGEST_NAME &&
           !strchr(stops, document_byte_at(document, start - 1)))
        start--;
    return start;
}

Blank completion_blank_at_cursor(Document *document)
{
    const size_t cursor = document->caret.cursor;
    if (document->format != FORMAT_XML || span_size(document_selection(document)) ||
        document_pending_end_tag(document).size)
        return (Blank){0};
    const LexState state = context_state_at(document, cursor);
    const Span name = {start_of_run(document, cursor, "< \t\r\n\"'"), cursor};
    if (state.in_subset)
        return (Blank){0};
    if (state.place == LEX_OPENED || state.place == LEX_NAME)
        return (Blank){token_is_opening(context_token_around(document, cursor)) ? BLANK_ELEMENT
                                                                                : BLANK_NONE,
                       name};
    if (state.place == LEX_ATTRIBUTE ||
        (state.place == LEX_TAG && is_space(document_byte_at(document, cursor - 1))))
        return (Blank){BLANK_ATTRIBUTE, name};
    const Span reference = state.place == LEX_VALUE || lex_in_content(state)
                               ? context_reference_before(document, cursor)
                               : (Span){0};
    if (span_size(reference) && reference.end == cursor &&
        document_byte_at(document, cursor - 1) != ';' &&
        document_byte_at(document, reference.start + 1) != '#')
        return (Blank){BLANK_ENTITY, {reference.start + 1, cursor}};
    if (state.place == LEX_VALUE)
        return (Blank){BLANK_VALUE,
                       {start_of_run(document, cursor, (const char[]){state.quote, '\0'}), cursor}};
    return (Blank){0};
}

typedef struct {
    Blank blank;
    Token tag;
    Slice tag_text, attribute;
    Strings *names;
    Table seen, likelihoods; /* by the hash of a name */
    bool failed;
} Listing;

/* Once only, and no attribute that the tag has already. */
static void offer(Listing *listing, Slice prefix, Slice name)
{
    if (!name.size || table_get(&listing->seen, slice_hash(name)))
        return;
    Buffer full = {0};
    Slice value;
    buffer_add(&full, prefix);
    buffer_add(&full, name);
    listing->failed |= full.failed || !table_set(&listing->seen, slice_hash(name), 1);
    if (listing->blank.kind != BLANK_ATTRIBUTE ||
        !scan_find_attribute(listing->tag_text, buffer_string(&full), &value))
        listing->failed |= !strings_add(listing->names, buffer_slice(&full));
    buffer_free(&full);
}

/* Replaces `name` by that of XInclude's element if its namespace has a prefix here. Schemas leave
 * it out, since it is gone by the time they apply. */
static void find_include(const Expectation *expectation, Buffer *name)
{
    buffer_clear(name);
    EACH (binding, &expectation->bindings)
        if (!name->size && binding->prefix.size &&
            slice_is(pattern_at(expectation->grammar, binding->space).text, XINCLUDE_NAMESPACE))
            buffer_printf(name, "%.*s:include", SLICE_ARGS(binding->prefix));
}

static void offer_names(Expectation *expectation, Listing *listing, PatternKind kind,
                        const Offsets *names)
{
    Document *document = expectation->document;
    Grammar *grammar = expectation->grammar;
    const size_t parent = context_parent_start(document, listing->tag.span.start);
    Slice prefix = slice_of("");
    Buffer written = {0};
    if (kind == PATTERN_ELEMENT && parent != NO_OFFSET && grammar->naming == NAMES_LOCAL) {
        prefix = context_name_starting(document, parent + 1);
        prefix.size -= scan_local_name(prefix).size;
    }
    EACH (name, names) {
        buffer_clear(&written);
        (void)name_write(grammar, &expectation->bindings, kind, *name, &written);
        listing->failed |= written.failed;
        offer(listing, prefix, buffer_slice(&written));
    }
    find_include(expectation, &written);
    listing->failed |= written.failed;
    if (kind == PATTERN_ELEMENT && names->count)
        offer(listing, slice_of(""), buffer_slice(&written));
    buffer_free(&written);
}

/* Returns whether the grammar knows the place. */
static bool list_from_grammar(Document *document, Grammar *grammar, Listing *listing)
{
    const BlankKind kind = listing->blank.kind;
    const size_t start = listing->tag.span.start;
    Expectation expectation = {document, grammar, {0}};
    Offsets found = {0};
    const PatternId state =
        kind == BLANK_ELEMENT
            ? expectation_of_element(&expectation, start, &found)
            : expectation_of_attributes(&expectation, start, listing->blank.typed.end);
    if (kind == BLANK_ATTRIBUTE)
        pattern_list_names(grammar, state, PATTERN_ATTRIBUTE, REACH_ALL, &found);
    if (kind == BLANK_VALUE) {
        const PatternId name =
            name_read(grammar, &expectation.bindings, PATTERN_ATTRIBUTE, listing->attribute);
        pattern_list(grammar, derive_content(grammar, state, PATTERN_ATTRIBUTE, name),
                     PATTERN_VALUE, REACH_ALL, &found);
        EACH (value, &found)
            offer(listing, slice_of(""), text_trim_space(pattern_at(grammar, *value).text));
    } else {
        offer_names(&expectation, listing,
                    kind == BLANK_ELEMENT ? PATTERN_ELEMENT : PATTERN_ATTRIBUTE, &found);
    }
    ARRAY_FREE(&found);
    ARRAY_FREE(&expectation.bindings);
    return state && (kind != BLANK_VALUE || listing->names->count);
}

static Slice text_nearby(Document *document, size_t offset, size_t *start)
{
    *start = offset - min_size(offset, NEARBY);
    return document_peek(document, (Span){*start, offset + NEARBY});
}

/* The newest ids are not among the targets yet. */
static void list_ids_nearby(Document *document, Listing *listing, Slice prefix, Slice typed)
{
    size_t start = 0;
    const Slice text = text_nearby(document, listing->tag.span.start, &start);
    for (size_t at = 1; listing->names->count < MOST_TARGETS; at++) {
        at = slice_find(text, at, slice_of("id="));
        const size_t value = at + strlen("id=\""), xml = strlen("xml:");
        if (value >= text.size)
            break;
        const Slice id = slice_cut(text, value, scan_name(text, value));
        const bool is_id =
            is_space(text.data[at - 1]) || (at > xml && slice_has_at(text, at - xml, "xml:"));
        if (is_id && slice_common_prefix(id, typed) == typed.size)
            offer(listing, prefix, id);
    }
}

/* Returns whether the value is a link. It may be the last of several. */
static bool list_targets(Document *document, const LinkTargets *targets, Listing *listing)
{
    const Slice attribute = scan_local_name(listing->attribute),
                value = document_peek(document, listing->blank.typed);
    const char *blank = value.size ? bytes_find_last(value.data, ' ', value.size) : NULL;
    size_t start = blank ? (size_t)(blank + 1 - value.data) : 0;
    const Strings *known = &targets->ids;
    if (slice_among(attribute, "keyref conkeyref") && targets->keys.count)
        known = &targets->keys;
    else if (slice_among(attribute, "href conref conrefend") && targets->addresses.count)
        known = &targets->addresses;
    else if (slice_has_at(value, start, "#"))
        start++;
    else if (!slice_among(attribute, buffer_string(&targets->id_attributes)))
        return false;
    const Slice prefix = slice_cut(value, 0, start), typed = slice_from(value, start);
    for (size_t i = 0; i < known->count && listing->names->count < MOST_TARGETS; i++)
        if (strncmp(known->items[i], typed.data, typed.size) == 0)
            offer(listing, prefix, slice_of(known->items[i]));
    if (known == &targets->ids)
        list_ids_nearby(document, listing, prefix, typed);
    return true;
}

static void offer_words(Listing *listing, Slice words)
{
    for (size_t at = 0, end = 0; at < words.size; at = end + 1)
        offer(listing, slice_of(""), slice_cut(words, at, end = slice_find_byte(words, at, ' ')));
}

static void list_entities(Document *document, Listing *listing)
{
    Span span;
    (void)context_root_start(document, &span);
    const Slice doctype = document_peek(document, span);
    offer_words(listing, slice_of(SCAN_PREDEFINED_ENTITIES));
    offer_words(listing, buffer_slice(&document->surroundings->entities));
    for (Span name = {0}; scan_next_entity(doctype, &name);)
        offer(listing, slice_of(""), slice_span(doctype, name));
}

static void list_from_tag(Listing *listing, Slice tag)
{
    const BlankKind kind = listing->blank.kind;
    if (kind == BLANK_ELEMENT)
        offer(listing, slice_of(""), scan_markup_name(tag));
    for (Attribute attribute = {0};
         kind != BLANK_ELEMENT && scan_next_attribute(tag, &attribute);) {
        const Slice name = slice_span(tag, attribute.name),
                    value = slice_span(tag, attribute.value);
        if (kind == BLANK_ATTRIBUTE)
            offer(listing, slice_of(""), name);
        else if (slice_equal(name, listing->attribute) && value.size <= LONGEST_VALUE &&
                 !slice_among(name, "id xml:id") && !slice_has_byte(value, '&') &&
                 !slice_has_byte(value, '\n'))
            offer(listing, slice_of(""), value);
    }
}

/* From the tags called `only`, or from all if that is empty. */
static void list_from_document(Document *document, Listing *listing, Slice only)
{
    const size_t own = listing->tag.span.start;
    size_t start = 0;
    const Slice text = text_nearby(document, own, &start);
    for (size_t at = 0; (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        const Slice tag = slice_cut(text, at, markup.end);
        if ((markup.tag == TAG_START || markup.tag == TAG_EMPTY) && start + at != own &&
            markup.end < text.size && (!only.size || slice_equal(scan_markup_name(tag), only)))
            list_from_tag(listing, tag);
        at = markup.end;
    }
}

typedef struct {
    uint64_t name, last_child; /* hashes; 0 before the first child */
} Ancestor;

typedef ARRAY(Ancestor) Ancestors;

static uint64_t name_hash(Document *document, size_t element)
{
    return slice_hash(context_name_starting(document, element + 1));
}

/* Counts a child of the innermost open element, if that is like the `wanted` one. */
static void weigh_child(Listing *listing, Ancestor parent, Ancestor wanted, uint64_t name)
{
    /* So much that the order of siblings decides, and mere frequency only breaks ties. */
    enum { WEIGHT_OF_FOLLOWING = 1000 };
    if (parent.name != wanted.name)
        return;
    size_t *weight = table_at(&listing->likelihoods, name);
    listing->failed |= !weight;
    if (weight)
        *weight += parent.last_child == wanted.last_child ? WEIGHT_OF_FOLLOWING : 1;
}

/* Counts how often each name stands in a parent like the new element's, and for much more, how
 * often after a sibling like its own. */
static void weigh_children(Document *document, Listing *listing)
{
    const size_t own = listing->tag.span.start, parent = context_parent_start(document, own);
    const Span previous = nodes_sibling_of(document, own, BACKWARDS);
    if (parent == NO_OFFSET)
        return;
    const Ancestor wanted = {name_hash(document, parent),
                             span_size(previous) ? name_hash(document, previous.start) : 0};
    const size_t start = rope_previous_text(&document->rope, own - min_size(own, NEARBY), false);
    const Slice text = document_peek(document, (Span){start, own + NEARBY});
    Ancestors open = {0};
    for (size_t at = 0; !listing->failed && (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        if (markup.tag == TAG_START || markup.tag == TAG_EMPTY) {
            const uint64_t name = slice_hash(scan_markup_name(slice_from(text, at)));
            /* A parent that starts before the window is asked of the rope. */
            const size_t outer =
                open.count ? NO_OFFSET : context_parent_start(document, start + at);
            if (outer != NO_OFFSET)
                listing->failed |= !ARRAY_PUSH(&open, (Ancestor){name_hash(document, outer), 0});
            if (open.count && start + at != own)
                weigh_child(listing, ARRAY_LAST(&open), wanted, name);
            if (open.count)
                ARRAY_LAST(&open).last_child = name;
            if (markup.tag == TAG_START)
                listing->failed |= !ARRAY_PUSH(&open, (Ancestor){name, 0});
        } else if (markup.tag == TAG_END && open.count) {
            open.count--;
        }
        at = markup.end;
    }
    ARRAY_FREE(&open);
}

/* By insertion, since few names have any weight. */
static void put_likeliest_first(const Listing *listing)
{
    char **names = listing->names->items;
    for (size_t i = 1; listing->likelihoods.count && i < listing->names->count; i++) {
        char *name = names[i];
        const size_t weight = table_get(&listing->likelihoods, slice_hash(slice_of(name)));
        size_t at = i;
        for (; at && table_get(&listing->likelihoods, slice_hash(slice_of(names[at - 1]))) < weight;
             at--)
            names[at] = names[at - 1];
        names[at] = name;
    }
}

static void list_in_tag(Document *document, Grammar *grammar, const LinkTargets *targets,
                        Listing *listing, bool *is_of_link)
{
    const Blank blank = listing->blank;
    Attribute attribute;
    listing->tag = context_token_around(document, blank.typed.end);
    listing->tag_text = document_peek(document, listing->tag.span);
    if (blank.kind == BLANK_VALUE &&
        context_attribute_at(document, listing->tag, blank.typed.end, &attribute))
        listing->attribute = document_peek(document, attribute.name);
    *is_of_link = blank.kind == BLANK_VALUE && list_targets(document, targets, listing);
    if (*is_of_link || (grammar && list_from_grammar(document, grammar, listing)))
        return;
    if (blank.kind != BLANK_ELEMENT)
        list_from_document(document, listing, scan_markup_name(listing->tag_text));
    else
        weigh_children(document, listing);
    if (!listing->names->count)
        list_from_document(document, listing, slice_of(""));
}

bool completion_list(Document *document, Grammar *grammar, const LinkTargets *targets, Blank blank,
                     Completions *completions, Error *error)
{
    Listing listing = {.blank = blank, .attribute = slice_of(""), .names = &completions->names};
    strings_free(listing.names);
    completions->is_of_link = false;
    document->failed = false;
    if (blank.kind == BLANK_ENTITY)
        list_entities(document, &listing);
    else
        list_in_tag(document, grammar, targets, &listing, &completions->is_of_link);
    strings_sort(listing.names);
    put_likeliest_first(&listing);
    table_free(&listing.seen);
    table_free(&listing.likelihoods);
    return allocated(!listing.failed && !document->failed, error) &&
           (!grammar || grammar_ok(grammar, error));
}

bool completion_enter_value(Document *document, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const char quote = document_byte_at(document, cursor);
    return context_state_at(document, cursor).place != LEX_BEFORE_VALUE ||
           (quote != '"' && quote != '\'') || edit_type(document, (uint32_t)quote, error);
}

bool completion_go_to_next_hole(Document *document)
{
    enum { REACH = 1000 }; /* in bytes: about the size of a skeleton */
    const size_t cursor = document->caret.cursor;
    for (size_t at = cursor + 1; at < min_size(cursor + REACH, document_size(document)); at++) {
        const bool is_value = document_has_text_at(document, at - 1, "\"\"") &&
                              context_state_at(document, at).place == LEX_VALUE;
        if (is_value ||
            (document_has_text_at(document, at - 1, "></") &&
             lex_in_content(context_state_at(document, at)) &&
             context_token_starting(document, context_parent_start(document, at)).span.end == at)) {
            document->caret = (Caret){at, NO_OFFSET};
            return true;
        }
    }
    return false;
}

/* False if memory runs out here; the grammar keeps its own account. */
static bool make_skeleton(Document *document, Grammar *grammar, size_t element, Slice written,
                          Skeleton *skeleton)
{
    Expectation expectation = {document, grammar, {0}};
    Offsets names = {0};
    Buffer spelling = {0}, line_start = {0};
    const PatternId state = expectation_of_element(&expectation, element, &names);
    if (document->indents && lines_is_first_on_line(document, element) &&
        !indent_preserves_space(document, element))
        buffer_printf(&line_start, "%s%s", document->line_end,
                      document_peek(document, lines_indentation_at(document, element)).data);
    EACH (name, &names) {
        buffer_clear(&spelling);
        (void)name_write(grammar, &expectation.bindings, PATTERN_ELEMENT, *name, &spelling);
        if (spelling.failed)
            break;
        if (!slice_equal(buffer_slice(&spelling), written))
            continue;
        const PatternId next = derive_open(grammar, state, PATTERN_ELEMENT, *name, STRICT);
        skeleton_make(grammar, &expectation.bindings, *name,
                      next ? derive_inside(grammar, next)
                           : derive_content(grammar, state, PATTERN_ELEMENT, *name),
                      (SkeletonLayout){buffer_slice(&line_start), slice_of(document->indent)},
                      skeleton);
        break;
    }
    find_include(&expectation, &spelling);
    if (!skeleton->attributes.size && slice_equal(buffer_slice(&spelling), written))
        buffer_printf(&skeleton->attributes, " href=\"%c\"", SKELETON_HOLE);
    const bool ok = !spelling.failed && !line_start.failed && !skeleton->attributes.failed &&
                    !skeleton->content.failed;
    ARRAY_FREE(&names);
    ARRAY_FREE(&expectation.bindings);
    buffer_free(&spelling);
    buffer_free(&line_start);
    return ok;
}

/* Returns where the first hole is, or NO_OFFSET. */
static size_t insert_without_holes(Document *document, size_t at, Buffer *text, NodeKind kind)
{
    const size_t first = slice_find_byte(buffer_slice(text), 0, SKELETON_HOLE), whole = text->size;
    size_t size = 0;
    for (size_t i = 0; i < whole; i++)
        if (text->data[i] != SKELETON_HOLE)
            text->data[size++] = text->data[i];
    if (size)
        document_insert(document, at, (Slice){text->data, size}, kind);
    return first < whole ? at + first : NO_OFFSET;
}

/* Only an element that has nothing yet but its name. */
static bool fill_element(Document *document, Grammar *grammar, size_t start, Error *error)
{
    const Element element = context_element_starting(document, start);
    const size_t name_end = start + 1 + element.name_size;
    Skeleton skeleton = {0};
    if (element.start_tag.end != name_end + 1 || span_size(element_content(element)))
        return true;
    const Slice name = context_name_starting(document, start + 1);
    bool ok = allocated(make_skeleton(document, grammar, start, name, &skeleton), error) &&
              grammar_ok(grammar, error);
    if (ok && (skeleton.attributes.size || skeleton.content.size)) {
        const size_t size = document_size(document);
        document_begin(document);
        const size_t in_tag =
            insert_without_holes(document, name_end, &skeleton.attributes, NODE_ATTRIBUTE);
        const size_t tag_end = name_end + document_size(document) - size;
        const size_t in_content =
            insert_without_holes(document, tag_end + 1, &skeleton.content, NODE_ELEMENT);
        const size_t hole = min_size(in_tag, in_content);
        document->caret = (Caret){hole == NO_OFFSET ? tag_end : hole, NO_OFFSET};
        ok = document_end(document, STEP_ALONE, true, error);
    }
    skeleton_free(&skeleton);
    return ok;
}

bool edit_complete(Document *document, Grammar *grammar, Blank blank, Slice name, Error *error)
{
    const size_t first = document->done;
    bool ok = true;
    /* So that the first key does not join what was typed before. */
    if (first)
        document->steps.items[first - 1].kind = STEP_ALONE;
    for (size_t at = span_size(blank.typed); ok && at < name.size; at += utf8_read(name, at).size)
        ok = edit_type(document, utf8_read(name, at).code, error);
    if (ok && blank.kind == BLANK_ATTRIBUTE)
        ok = edit_type(document, '=', error) && completion_enter_value(document, error);
    else if (ok && blank.kind == BLANK_ENTITY)
        ok = edit_type(document, ';', error);
    else if (ok && blank.kind == BLANK_ELEMENT && grammar)
        ok = fill_element(document, grammar, blank.typed.start - 1, error);
    document_join_steps(document, first);
    return ok;
}
