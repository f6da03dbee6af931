#include "model/edit/drafts.h"

#include "model/edit/guards.h"
#include "model/xml/check.h"

#include <stdarg.h>
#include <stdio.h>

typedef struct {
    Document *document;
    Drafts *drafts;
    Slice doctype, root_tag;
} Finder;

static void note(Finder *finder, Span span, const char *format, ...) PRINTF_LIKE(3, 4);

static void note(Finder *finder, Span span, const char *format, ...)
{
    Draft draft = {.span = span};
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(draft.missing, sizeof draft.missing, format, arguments);
    va_end(arguments);
    finder->document->failed |= !ARRAY_PUSH(finder->drafts, draft);
}

/* `number` is what stands between &# and the semicolon. */
static bool is_character_reference(Slice number)
{
    const bool is_hex = slice_has_at(number, 0, "x");
    uint32_t code = 0;
    for (size_t at = is_hex; at < number.size && code <= LAST_CODE_POINT; at++) {
        const int letter = (number.data[at] | 0x20) - 'a';
        if (!is_digit(number.data[at]) && !(is_hex && letter >= 0 && letter < 6))
            return false;
        code = code * (is_hex ? 16 : 10) +
               (uint32_t)(is_digit(number.data[at]) ? number.data[at] - '0' : letter + 10);
    }
    return unicode_is_xml_character(code);
}

static bool is_declared_entity(const Finder *finder, Slice name)
{
    const Slice doctype = finder->doctype,
                head = slice_cut(doctype, 0, slice_find_byte(doctype, 0, '['));
    const Surroundings *surroundings = finder->document->surroundings;
    /* A DTD that is not at hand may declare anything. */
    if (slice_among(name, SCAN_PREDEFINED_ENTITIES) ||
        (surroundings->is_fragment && surroundings_declare(surroundings, name)) ||
        slice_contains(head, "SYSTEM") || slice_contains(head, "PUBLIC") ||
        slice_has_byte(doctype, '%'))
        return true;
    for (Span declared = {0}; scan_next_entity(doctype, &declared);)
        if (slice_equal(slice_span(doctype, declared), name))
            return true;
    return false;
}

bool drafts_use_undeclared_entity(Document *document, Slice text)
{
    Span doctype;
    (void)context_root_start(document, &doctype);
    const Finder finder = {document, NULL, document_peek(document, doctype), {0}};
    for (size_t at = 0; (at = slice_find_byte(text, at, '&')) < text.size; at++)
        if (!slice_has_at(text, at + 1, "#") &&
            !is_declared_entity(&finder, slice_cut(text, at + 1, scan_name(text, at + 1))))
            return true;
    return false;
}

/* `text` stands at `base` in the document. Only references that start before `limit` in it count.
 */
static void examine_text(Finder *finder, Slice text, size_t base, size_t limit)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, '&')) < min_size(text.size, limit); at++) {
        const Slice whole = slice_cut(text, at, scan_reference(text, at));
        const Span span = {base + at, base + at + whole.size};
        if (!slice_ends_with(whole, ";")) {
            note(finder, span, "%.*s needs a name and a ; (for the character itself, &amp;)",
                 SLICE_ARGS(whole));
            continue;
        }
        const Slice name = slice_cut(whole, 1, whole.size - 1);
        if (slice_has_at(name, 0, "#") ? !is_character_reference(slice_from(name, 1))
                                       : !utf8_is_name(name))
            note(finder, span, "%.*s is no character that XML allows", SLICE_ARGS(whole));
        else if (!slice_has_at(name, 0, "#") && !is_declared_entity(finder, name))
            note(finder, span, "the entity %.*s is not declared", SLICE_ARGS(whole));
    }
}

/* The root's tag is tried first, since most declarations are there. */
static bool is_bound(Finder *finder, size_t element, Slice prefix)
{
    char declaration[128];
    Slice value;
    (void)snprintf(declaration, sizeof declaration, "xmlns:%.*s", SLICE_ARGS(prefix));
    if (slice_among(prefix, "xml xmlns") ||
        scan_find_attribute(finder->root_tag, declaration, &value) ||
        slice_contains(finder->doctype, declaration) ||
        surroundings_bind(finder->document->surroundings, prefix))
        return true;
    for (; element != NO_OFFSET; element = context_parent_start(finder->document, element))
        if (scan_find_attribute(
                document_peek(finder->document,
                              context_token_starting(finder->document, element).span),
                declaration, &value))
            return true;
    return false;
}

/* `whole` is what to show if there is no name at all. */
static void examine_name(Finder *finder, size_t element, Slice name, Span span, Span whole)
{
    const size_t colon = slice_find_byte(name, 0, ':');
    const Slice prefix = slice_cut(name, 0, colon), local = scan_local_name(name);
    if (!name.size)
        note(finder, whole, "this %s needs a name",
             whole.start == element ? "element" : "attribute");
    else if (!utf8_is_name(prefix) || !utf8_is_name(local) || slice_has_byte(local, ':'))
        note(finder, span, "%.*s is no name: each part must start with a letter or _",
             SLICE_ARGS(name));
    else if (colon < name.size && !is_bound(finder, element, prefix))
        note(finder, span, "the prefix %.*s is not bound: add xmlns:%.*s=\"...\"",
             SLICE_ARGS(prefix), SLICE_ARGS(prefix));
}

static Span shifted(Span span, size_t base)
{
    return (Span){base + span.start, base + span.end};
}

static void examine_tag(Finder *finder, Token token)
{
    const Slice tag = document_peek(finder->document, token.span), name = scan_markup_name(tag);
    const size_t base = token.span.start;
    examine_name(finder, base, name, shifted((Span){1, 1 + name.size}, base), token.span);
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        const Slice own = slice_span(tag, attribute.name);
        examine_name(finder, base, own, shifted(attribute.name, base),
                     shifted(attribute.whole, base));
        for (Attribute earlier = {0}; own.size && scan_next_attribute(tag, &earlier) &&
                                      earlier.whole.start < attribute.whole.start;)
            if (slice_equal(own, slice_span(tag, earlier.name)))
                note(finder, shifted(attribute.whole, base), "the attribute %.*s is there twice",
                     SLICE_ARGS(own));
        if (slice_has_at(own, 0, "xmlns:") && !span_size(attribute.value))
            note(finder, shifted(attribute.whole, base), "%.*s needs a namespace name",
                 SLICE_ARGS(own));
        examine_text(finder, slice_span(tag, attribute.value), base + attribute.value.start,
                     SIZE_MAX);
    }
}

static void examine_token(Finder *finder, Token token)
{
    Document *document = finder->document;
    const Span body = context_token_body(token);
    /* In a larger tag only the check at saving looks for drafts. */
    if (token_is_opening(token) && span_size(token.span) <= CONTEXT_LARGEST_TAG)
        examine_tag(finder, token);
    else if (token.tag == TAG_END && span_size(token.span) == strlen("</>"))
        note(finder, token.span, "this element needs a name");
    else if (token.kind == NODE_INSTRUCTION &&
             !utf8_is_name(context_name_starting(document, body.start)))
        note(finder, token.span, "this processing instruction needs a target name");
    else if (token.kind == NODE_COMMENT && span_size(body) &&
             document_byte_at(document, body.end - 1) == '-')
        note(finder, (Span){body.end - 1, body.end}, "a comment cannot end with -");
    else if (token.kind == NODE_DECLARATION)
        note(finder, token.span, "<! needs -- for a comment, [ for CDATA or D for a doctype");
}

void drafts_find(Document *document, Span range, Drafts *drafts)
{
    Span doctype;
    const size_t root = context_root_start(document, &doctype);
    Finder finder = {document, drafts, document_peek(document, doctype), {0}};
    if (root != NO_OFFSET && !document->surroundings->is_fragment)
        finder.root_tag = context_start_tag(document, root);
    size_t at = rope_previous_text(&document->rope, range.start, false);
    if (at == range.start)
        at = context_reference_before(document, at).start;
    const size_t from =
        max_size(at, range.start - min_size(range.start, CONTEXT_LONGEST_REFERENCE));
    const Slice window =
        document_peek(document, (Span){from, range.end + CONTEXT_LONGEST_REFERENCE});
    while (at < min_size(range.end, from + window.size) && !document->failed) {
        if (at >= from && window.data[at - from] != '<') {
            const size_t end = slice_find_byte(window, at - from, '<');
            examine_text(&finder, slice_cut(window, at - from, end), at, range.end - at);
            at = from + end;
            continue;
        }
        /* Most tokens lie whole in the window, where scanning is cheaper than asking the rope. */
        const Markup markup =
            at >= from ? scan_markup(window, at - from) : (Markup){.end = window.size};
        const Token token = markup.end < window.size
                                ? (Token){{at, from + markup.end}, markup.kind, markup.tag}
                                : context_token_starting(document, at);
        examine_token(&finder, token);
        at = token.span.end;
    }
}

Span drafts_empty_at_cursor(Document *document)
{
    static const struct {
        const char *text;
        size_t cursor;
        LexPlace place;
    } empties[] = {{"<></>", 1, LEX_OPENED}, {"<!>", 2, LEX_BANG}, {"<?\?>", 2, LEX_INSTRUCTION}};
    const size_t cursor = document->caret.cursor;
    if (document->format != FORMAT_XML || !cursor ||
        !strchr("<!?&", document_byte_at(document, cursor - 1)))
        return (Span){cursor, cursor};
    const LexState state = context_state_at(document, cursor);
    if (state.in_subset && state.place == LEX_OPENED && document_byte_at(document, cursor) == '>')
        return (Span){cursor - 1, cursor + 1};
    for (size_t i = 0; i < COUNT_OF(empties); i++) {
        const size_t start = cursor - min_size(cursor, empties[i].cursor);
        if (state.place == empties[i].place &&
            document_has_text_at(document, start, empties[i].text) &&
            context_state_at(document, start).place == LEX_TEXT)
            return (Span){start, start + strlen(empties[i].text)};
    }
    const bool is_bare =
        (lex_in_content(state) || state.place == LEX_VALUE) &&
        document_byte_at(document, cursor - 1) == '&' &&
        document_byte_at(document, context_reference_before(document, cursor).end - 1) != ';';
    return (Span){cursor - is_bare, cursor};
}

/* Then taking the step back removes the draft, and leaves nothing to undo. */
static bool is_made_by_last_step(const Document *document, Span draft)
{
    const UndoStep *step = document->done && document->done == document->steps.count
                               ? &ARRAY_LAST(&document->steps)
                               : NULL;
    size_t growth = 0;
    for (size_t i = step ? step->operations.start : 0; step && i < step->operations.end; i++) {
        const Operation *operation = &document->journal.items[i];
        if (operation->at < draft.start || operation->removed.size > growth)
            return false;
        growth += operation->inserted.size - operation->removed.size;
    }
    return step && growth == span_size(draft) && step->before.cursor == draft.start &&
           step->after.cursor == document->caret.cursor;
}

bool drafts_drop_empty(Document *document, Error *error)
{
    const Span draft = drafts_empty_at_cursor(document);
    if (!span_size(draft))
        return true;
    if (is_made_by_last_step(document, draft))
        return document_retract(document, error);
    document_begin(document);
    (void)document_delete(document, draft,
                          document_byte_at(document, draft.start) == '&' ? NODE_REFERENCE
                                                                         : NODE_ELEMENT);
    guard_escape_cdata_end(document, draft.start);
    return document_end(document, STEP_TIDYING, true, error);
}

bool drafts_move_caret(Document *document, Caret caret, Error *error)
{
    const Span draft =
        caret.cursor == document->caret.cursor ? (Span){0, 0} : drafts_empty_at_cursor(document);
    const Operation removal = {.at = draft.start, .removed = {"", span_size(draft)}};
    if (span_size(draft) && !drafts_drop_empty(document, error))
        return false;
    document->caret = (Caret){document_position_after(&removal, caret.cursor),
                              document_position_after(&removal, caret.anchor)};
    if (document->caret.anchor == document->caret.cursor)
        document->caret.anchor = NO_OFFSET;
    document_forget_recent_keys(document);
    return true;
}

/* Where the cursor should be for typing what the draft lacks. */
static size_t place_to_finish(Slice text, Span draft, size_t cursor)
{
    if (text.data[draft.start] == '<')
        return draft.start + 1 + (strchr("?!", text.data[draft.start + 1]) != NULL);
    if (text.data[draft.start] == '&')
        return cursor > draft.start && cursor < draft.end ? cursor : draft.end;
    return draft.start;
}

bool drafts_check_for_saving(Document *document, Slice text, Error *error)
{
    if (xml_check_within(text, document->surroundings, error))
        return true;
    if (error->kind != ERROR_CONTENT || document->format != FORMAT_XML)
        return false;
    /* The parser trips at the first draft or just after it. */
    const size_t fault = min_size(error->offset, text.size);
    Drafts drafts = {0};
    drafts_find(document, (Span){fault - (fault > 0), fault + 1}, &drafts);
    if (drafts.count)
        error_set_at(error, place_to_finish(text, drafts.items[0].span, document->caret.cursor),
                     "%s", drafts.items[0].missing);
    ARRAY_FREE(&drafts);
    return false;
}
