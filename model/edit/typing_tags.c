#include "model/edit/typing_tags.h"

#include "model/edit/end_tags.h"
#include "model/edit/lines.h"
#include "model/edit/typing.h"

static void put_space(Document *document, Typed typed)
{
    document_insert_at_cursor(document, typed.text, NODE_SEPARATOR, typed.text.size);
}

static void collapse(Document *document, Element element)
{
    (void)document_delete(document, element.end_tag, NODE_CLOSING_TAG);
    document_insert(document, element.start_tag.end - 1, slice_of("/"), NODE_CLOSING_TAG);
}

static bool type_in_name(Document *document, Token tag, Typed typed, Error *error)
{
    const size_t name = token_name_start(tag), at = document->caret.cursor - name;
    const size_t element =
        tag.tag == TAG_END ? context_parent_start(document, name) : tag.span.start;
    if (!at && !unicode_is_name_start(typed.code))
        return REFUSE(error, "a name cannot start with %.*s", SLICE_ARGS(typed.text));
    if (!guard_check_encodable(document, typed.text, error) ||
        !guard_check_may_be_named(document, element, error))
        return false;
    if (document_has_text_at(document, element, "<></>"))
        document->opened = element;
    const bool collapses =
        document->recent.was_collapsed == name && document_has_text_at(document, element, "<></>");
    document->recent.was_collapsed = NO_OFFSET;
    guard_edit_name(document, element, (Span){at, at}, typed.text);
    document->caret.cursor += document->failed ? 0 : typed.text.size;
    if (collapses && !document->failed)
        collapse(document, context_element_starting(document, element));
    return true;
}

/* The key after a fresh `<` decides what that becomes. */
static bool type_in_empty_draft(Document *document, Typed typed, Error *error)
{
    const size_t start = document->caret.cursor - 1;
    const Span draft = {start, start + strlen("<></>")};
    if (typed.code != '/' && typed.code != '?' && typed.code != '!')
        return context_takes_content(document, start)
                   ? typing_retype_as_text(document, draft, slice_of("<"), typed, error)
                   : REFUSE(error, "type the element's name, or ! or ?");
    (void)document_delete(document, draft, NODE_ELEMENT);
    if (typed.code == '/')
        return end_tag_begin(document, error);
    document_insert_at_cursor(document, slice_of(typed.code == '?' ? "<?\?>" : "<!>"),
                              typed.code == '?' ? NODE_INSTRUCTION : NODE_COMMENT, 2);
    return true;
}

static bool type_slash(Document *document, Token tag, Error *error)
{
    if (lines_skip_space_forwards(document, document->caret.cursor) !=
        tag.span.end - 1 - (tag.tag == TAG_EMPTY))
        return REFUSE(error, "/ belongs at the end of the tag");
    const Element element = context_element_starting(document, tag.span.start);
    if (span_size(element_content(element)))
        return REFUSE(error, "only an element with no children can be collapsed");
    if (!element.name_size)
        return REFUSE(error, "this element needs a name");
    if (tag.tag == TAG_START)
        collapse(document, element);
    document->caret.cursor = tag.span.end - (tag.tag == TAG_EMPTY);
    return true;
}

static bool leave_tag(Document *document, Token tag)
{
    document->caret.cursor = tag.span.end;
    end_tag_take_in_released(document, tag.span.start);
    return true;
}

static bool type_in_end_tag(Document *document, Token tag, Typed typed, Error *error)
{
    const size_t cursor = document->caret.cursor;
    const Slice name = context_name_starting(document, token_name_start(tag));
    const size_t name_end = token_name_start(tag) + name.size;
    if (cursor == tag.span.start + 1)
        return REFUSE(error, "nothing may stand between < and /");
    if (typed.code == '>') {
        document->caret.cursor = tag.span.end;
        return true;
    }
    if (typed_is_space(typed) && cursor >= name_end && name.size) {
        put_space(document, typed);
        return true;
    }
    if (cursor > name_end || !unicode_is_name_character(typed.code))
        return REFUSE(error, "an end tag holds only the element's name");
    return type_in_name(document, tag, typed, error);
}

/* Steps into the value, changing its quotes if the typist prefers the other kind. */
static bool enter_value(Document *document, const Attribute *attribute, Typed typed, Error *error)
{
    const bool is_quote = typed.code == '"' || typed.code == '\'';
    const Span with_quotes = {attribute->value.start - 1, attribute->value.end + 1};
    if (is_quote && document_byte_at(document, attribute->value.end) != (char)typed.code) {
        if (slice_has_byte(document_peek(document, attribute->value), (char)typed.code))
            return REFUSE(error,
                          "the value holds that quote, so it cannot stand between two of them");
        /* Both at once, so that the rest of the document is never inside a value. */
        Buffer quoted = {0};
        buffer_add(&quoted, typed.text);
        rope_read(&document->rope, attribute->value, &quoted);
        buffer_add(&quoted, typed.text);
        document->failed |= quoted.failed;
        document_apply(document, (Operation){.kind = NODE_CHARACTERS,
                                             .at = with_quotes.start,
                                             .removed = document_peek(document, with_quotes),
                                             .inserted = buffer_slice(&quoted)});
        buffer_free(&quoted);
    }
    document->caret.cursor = attribute->value.start;
    return is_quote || typing_in_xml(document, typed, error);
}

static bool type_in_attribute(Document *document, const Attribute *attribute, Typed typed,
                              Error *error)
{
    const size_t cursor = document->caret.cursor,
                 equals = lines_skip_space_forwards(document, attribute->name.end);
    const bool is_in_name = cursor > attribute->name.start && cursor < attribute->name.end;
    if (typed_is_space(typed) && !is_in_name) {
        put_space(document, typed);
    } else if (cursor > equals ||
               (cursor >= attribute->name.end && (typed.code == '"' || typed.code == '\''))) {
        return enter_value(document, attribute, typed, error);
    } else if (typed.code == '=' && is_in_name) {
        /* A new attribute was typed right before this one. */
        document_insert_at_cursor(document, slice_of("=\"\" "), NODE_ATTRIBUTE, 1);
    } else if (typed.code == '=' && cursor >= attribute->name.end) {
        document->caret.cursor = equals + 1;
    } else if (cursor > attribute->name.end && unicode_is_name_start(typed.code) &&
               !span_size(attribute->value)) {
        /* It stays empty, and the space goes before the next one. */
        document->caret.cursor = attribute->whole.end;
        (void)document_delete(document, (Span){attribute->name.end, equals}, NODE_SEPARATOR);
        return typing_in_xml(document, typed, error);
    } else if (cursor > attribute->name.end) {
        return REFUSE(error, "this attribute needs its = and a value first");
    } else if (!(cursor == attribute->name.start ? unicode_is_name_start
                                                 : unicode_is_name_character)(typed.code)) {
        return REFUSE(error, "an attribute's name cannot %s \"%.*s\"",
                      cursor == attribute->name.start ? "start with" : "hold",
                      SLICE_ARGS(typed.text));
    } else if (guard_check_encodable(document, typed.text, error)) {
        document_insert_at_cursor(document, typed.text, NODE_CHARACTERS, typed.text.size);
    } else {
        return false;
    }
    return true;
}

static bool start_attribute(Document *document, Typed typed, Error *error)
{
    if (!unicode_is_name_start(typed.code))
        return REFUSE(error, "an attribute's name cannot start with %.*s", SLICE_ARGS(typed.text));
    if (!guard_check_encodable(document, typed.text, error))
        return false;
    if (!is_space(document_byte_at(document, document->caret.cursor - 1)))
        document_insert_at_cursor(document, slice_of(" "), NODE_SEPARATOR, 1);
    char attribute[UTF8_LONGEST + sizeof "=\"\""];
    memcpy(attribute, typed.text.data, typed.text.size);
    memcpy(attribute + typed.text.size, "=\"\"", sizeof "=\"\"");
    document_insert_at_cursor(document, slice_of(attribute), NODE_ATTRIBUTE, typed.text.size);
    return true;
}

static bool type_in_start_tag(Document *document, Token tag, Typed typed, Error *error)
{
    const size_t cursor = document->caret.cursor, start = tag.span.start;
    const size_t name_end = start + 1 + context_name_starting(document, start + 1).size;
    const bool is_unnamed = name_end == start + 1;
    Attribute attribute;
    if (cursor == start + 1 && document_has_text_at(document, start, "<></>") &&
        !unicode_is_name_start(typed.code))
        return type_in_empty_draft(document, typed, error);
    if (typed.code == '>')
        return leave_tag(document, tag);
    if (context_state_at(document, cursor).place == LEX_SLASH)
        return REFUSE(error, "only > may follow the /; delete the / to open the element");
    if (typed.code == '/' && context_state_at(document, cursor).place != LEX_BEFORE_VALUE)
        return type_slash(document, tag, error);
    if (cursor <= name_end && unicode_is_name_character(typed.code))
        return type_in_name(document, tag, typed, error);
    if (cursor < name_end || (cursor == name_end && (is_unnamed || !typed_is_space(typed))))
        return REFUSE(error, "an element's name cannot hold \"%.*s\"", SLICE_ARGS(typed.text));
    if (context_attribute_at(document, tag, cursor, &attribute) && cursor < attribute.whole.end)
        return type_in_attribute(document, &attribute, typed, error);
    if (!typed_is_space(typed))
        return start_attribute(document, typed, error);
    put_space(document, typed);
    return true;
}

/* Appends what was typed of a new tag, if that has no value yet and so may be prose like "a<b and
 * c". Returns how many words follow its name, or NO_OFFSET. */
static size_t read_as_prose(Document *document, Token tag, Buffer *typed)
{
    const Slice text = document_peek(document, tag.span);
    const size_t cursor = document->caret.cursor - tag.span.start;
    size_t words = 0, done = 0;
    for (Attribute attribute = {0}; scan_next_attribute(text, &attribute); words++) {
        const size_t equals = slice_find_byte(text, attribute.name.end, '=');
        if (span_size(attribute.value) || cursor < equals ||
            (cursor > equals && cursor <= attribute.whole.end))
            return NO_OFFSET;
        buffer_add(typed, slice_cut(text, done, equals));
        done = attribute.whole.end;
    }
    buffer_add(typed, slice_cut(text, done, text.size - 1));
    return cursor + strlen("=\"\">") >= text.size && cursor >= scan_name(text, 1) ? words
                                                                                  : NO_OFFSET;
}

/* In the tag that was typed last, a key that makes no sense there shows that the < was prose. */
static bool type_in_new_tag(Document *document, Token tag, Typed typed, Error *error)
{
    const Element element = context_element_starting(document, tag.span.start);
    const LexPlace place = (LexPlace)context_state_at(document, document->caret.cursor).place;
    const size_t before = document->journal.count;
    Buffer prose = {0};
    const size_t words = span_size(element_content(element)) || !element.name_size
                             ? NO_OFFSET
                             : read_as_prose(document, tag, &prose);
    const bool may_be_prose = words != NO_OFFSET;
    const bool skips_value = place == LEX_BEFORE_EQUALS
                                 ? typed.code != '='
                                 : place == LEX_ATTRIBUTE && typed.code == '>';
    /* One attribute without a value may be an oversight. Two are words. */
    bool is_prose = may_be_prose && words > 1 && skips_value;
    bool ok = !is_prose && type_in_start_tag(document, tag, typed, error);
    if (!ok && !is_prose && may_be_prose && error->kind != ERROR_MEMORY)
        is_prose = place == LEX_SLASH ||
                   (before == document->journal.count && !unicode_is_name_start(typed.code));
    if (is_prose)
        ok = buffer_ok(&prose, error) && typing_retype_as_text(document, element_span(element),
                                                               buffer_slice(&prose), typed, error);
    buffer_free(&prose);
    return ok;
}

bool typing_in_tag(Document *document, Typed typed, Error *error)
{
    const Token tag = context_token_around(document, document->caret.cursor);
    const bool is_new = tag.span.start == document->opened && token_is_opening(tag) &&
                        context_takes_content(document, tag.span.start);
    /* Refusing it would make the name that follows a part of this tag. */
    if (typed.code == '<' && !is_new &&
        context_name_starting(document, token_name_start(tag)).size) {
        document->caret.cursor = tag.span.end;
        return typing_in_xml(document, typed, error);
    }
    if (is_new)
        return type_in_new_tag(document, tag, typed, error);
    return tag.tag == TAG_END ? type_in_end_tag(document, tag, typed, error)
                              : type_in_start_tag(document, tag, typed, error);
}
