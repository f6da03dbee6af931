#include "model/tree/scan.h"

#include "model/support/text.h"

#include <stdlib.h>

static size_t past(Slice text, size_t from, const char *closer)
{
    const size_t found = slice_find(text, from, slice_of(closer));
    return found < text.size ? found + strlen(closer) : text.size;
}

size_t scan_quoted(Slice text, size_t at)
{
    return min_size(slice_find_byte(text, at + 1, text.data[at]) + 1, text.size);
}

static size_t tag_end(Slice text, size_t at)
{
    while (at < text.size) {
        const char byte = text.data[at];
        if (byte == '>')
            return at + 1;
        at = byte == '"' || byte == '\'' ? scan_quoted(text, at) : at + 1;
    }
    return text.size;
}

static size_t doctype_end(Slice text, size_t at)
{
    bool in_subset = false;
    while (at < text.size) {
        const char byte = text.data[at];
        if (byte == '>' && !in_subset)
            return at + 1;
        if (byte == '[' || byte == ']')
            in_subset = byte == '[';
        if (byte == '"' || byte == '\'')
            at = scan_quoted(text, at);
        else if (slice_has_at(text, at, "<!--"))
            at = past(text, at + strlen("<!--"), "-->");
        else if (slice_has_at(text, at, "<?"))
            at = past(text, at + strlen("<?"), "?>");
        else
            at++;
    }
    return text.size;
}

Markup scan_markup(Slice text, size_t at)
{
    const char second = at + 1 < text.size ? text.data[at + 1] : '>';
    if (second == '?')
        return (Markup){NODE_INSTRUCTION, TAG_NONE, past(text, at + strlen("<?"), "?>")};
    if (second != '!') {
        const size_t end = tag_end(text, at + 1);
        const TagKind open = end - at > 2 && text.data[end - 2] == '/' ? TAG_EMPTY : TAG_START;
        return (Markup){NODE_ELEMENT, second == '/' ? TAG_END : open, end};
    }
    if (slice_has_at(text, at, "<!--"))
        return (Markup){NODE_COMMENT, TAG_NONE, past(text, at + strlen("<!--"), "-->")};
    if (slice_has_at(text, at, "<![CDATA["))
        return (Markup){NODE_CDATA, TAG_NONE, past(text, at + strlen("<![CDATA["), "]]>")};
    if (slice_has_at(text, at, "<!DOCTYPE"))
        return (Markup){NODE_DOCTYPE, TAG_NONE, doctype_end(text, at + strlen("<!DOCTYPE"))};
    return (Markup){NODE_DECLARATION, TAG_NONE, tag_end(text, at + strlen("<!"))};
}

size_t scan_element(Slice text, size_t at)
{
    for (size_t depth = 0; (at = slice_find_byte(text, at, '<')) < text.size;) {
        const Markup markup = scan_markup(text, at);
        at = markup.end;
        if (markup.tag == TAG_START)
            depth++;
        else if (markup.tag == TAG_END && depth)
            depth--;
        if (!depth)
            break;
    }
    return at;
}

/* All that is not ASCII counts as part of a name, as in well-formed text it must be. */
size_t scan_name(Slice text, size_t at)
{
    for (; at < text.size; at++) {
        const unsigned char byte = (unsigned char)text.data[at];
        /* Letters and the two usual ends of a name are told without the table. */
        const bool is_letter = (unsigned)(byte | 0x20) - 'a' < 26;
        if (!is_letter && byte < 0x80 &&
            (byte == '>' || byte == ' ' || !unicode_is_name_character(byte)))
            break;
    }
    return at;
}

Slice scan_markup_name(Slice markup)
{
    const bool has_sign = markup.size > 1 &&
                          (markup.data[1] == '/' || markup.data[1] == '?' || markup.data[1] == '!');
    const size_t start = min_size(has_sign ? 2 : 1, markup.size);
    return slice_cut(markup, start, scan_name(markup, start));
}

MarkupDelimiters scan_delimiters(NodeKind kind)
{
    switch (kind) {
    case NODE_COMMENT:
        return (MarkupDelimiters){"<!--", "-->"};
    case NODE_CDATA:
        return (MarkupDelimiters){"<![CDATA[", "]]>"};
    case NODE_INSTRUCTION:
        return (MarkupDelimiters){"<?", "?>"};
    default:
        return (MarkupDelimiters){"<!DOCTYPE", ">"};
    }
}

Span scan_markup_body(Slice markup, NodeKind kind)
{
    const MarkupDelimiters delimiters = scan_delimiters(kind);
    const size_t target = kind == NODE_INSTRUCTION ? scan_markup_name(markup).size : 0;
    const size_t start = min_size(strlen(delimiters.opener) + target, markup.size);
    return (Span){start, markup.size - min_size(strlen(delimiters.closer), markup.size - start)};
}

bool scan_next_attribute(Slice tag, Attribute *attribute)
{
    size_t at = attribute->whole.end;
    if (at == 0)
        at = scan_name(tag, min_size(slice_has_at(tag, 0, "<?") ? 2 : 1, tag.size));
    const size_t start = skip_space(tag, at);
    const size_t name_end = scan_name(tag, start);
    const size_t equals = skip_space(tag, name_end);
    if (!slice_has_at(tag, equals, "="))
        return false;
    const size_t quote = skip_space(tag, equals + 1);
    if (!slice_has_at(tag, quote, "\"") && !slice_has_at(tag, quote, "'"))
        return false;
    const size_t closing = slice_find_byte(tag, quote + 1, tag.data[quote]);
    if (closing == tag.size)
        return false;
    *attribute = (Attribute){{start, closing + 1}, {start, name_end}, {quote + 1, closing}};
    return true;
}

bool scan_find_attribute(Slice tag, const char *name, Slice *value)
{
    for (Attribute attribute = {0}; scan_next_attribute(tag, &attribute);) {
        if (slice_is(slice_span(tag, attribute.name), name)) {
            *value = slice_span(tag, attribute.value);
            return true;
        }
    }
    return false;
}

Slice scan_local_name(Slice name)
{
    const size_t colon = slice_find_byte(name, 0, ':');
    return colon < name.size ? slice_from(name, colon + 1) : name;
}

size_t scan_reference(Slice text, size_t at)
{
    const size_t end = scan_name(text, at + 1 + slice_has_at(text, at + 1, "#"));
    return end + slice_has_at(text, end, ";");
}

bool scan_next_entity(Slice doctype, Span *name)
{
    const Slice keyword = slice_of("<!ENTITY");
    const size_t at = slice_find(doctype, name->start, keyword);
    if (at == doctype.size)
        return false;
    name->start = skip_space(doctype, at + keyword.size);
    name->end = scan_name(doctype, name->start);
    return true;
}

static const struct {
    char character;
    const char *reference;
} predefined[] = {{'&', "&amp;"}, {'<', "&lt;"}, {'>', "&gt;"}, {'"', "&quot;"}, {'\'', "&apos;"}};

const char *scan_reference_to(char character)
{
    for (size_t i = 0; i < COUNT_OF(predefined); i++)
        if (predefined[i].character == character)
            return predefined[i].reference;
    return NULL;
}

/* False for an entity that is not predefined. */
static bool add_referred(Slice reference, Buffer *out)
{
    const bool is_hex = slice_has_at(reference, 1, "#x");
    if (slice_has_at(reference, 1, "#") && slice_ends_with(reference, ";")) {
        const unsigned long code = strtoul(reference.data + 2 + is_hex, NULL, is_hex ? 16 : 10);
        utf8_add(out, code && code <= LAST_CODE_POINT ? (uint32_t)code : REPLACEMENT_CHARACTER);
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(predefined); i++) {
        if (slice_is(reference, predefined[i].reference)) {
            buffer_add_byte(out, predefined[i].character);
            return true;
        }
    }
    return false;
}

/* The next & or control character. */
static size_t end_of_literal_text(Slice text, size_t at)
{
    while (at < text.size && text.data[at] != '&' && (unsigned char)text.data[at] >= ' ')
        at++;
    return at;
}

bool scan_decode(Slice text, Decoding decoding, Buffer *out)
{
    bool is_complete = true;
    for (size_t done = 0; done < text.size;) {
        const size_t at = end_of_literal_text(text, done);
        buffer_add(out, slice_cut(text, done, at));
        done = at + 1;
        if (at == text.size || slice_has_at(text, at, "\r\n"))
            continue;
        const char byte = text.data[at];
        if (byte == '&' && decoding != DECODE_CDATA) {
            done = scan_reference(text, at);
            is_complete &= add_referred(slice_cut(text, at, done), out);
        } else if (decoding == DECODE_VALUE) {
            buffer_add_byte(out, ' ');
        } else {
            buffer_add_byte(out, byte == '\r' ? '\n' : byte);
        }
    }
    return is_complete;
}

size_t scan_word(Slice text, size_t at, bool in_markup)
{
    /* No script without spaces starts below this lead byte. */
    enum { FIRST_UNSPACED_LEAD = 0xE0 };
    const size_t start = at;
    for (; at < text.size; at++) {
        const char byte = text.data[at];
        if ((unsigned char)byte > '<' && (unsigned char)byte < FIRST_UNSPACED_LEAD)
            continue;
        if (at > start && (is_space(byte) || (in_markup && (byte == '<' || byte == '&'))))
            break;
        if ((unsigned char)byte >= FIRST_UNSPACED_LEAD &&
            unicode_is_unspaced(utf8_read(text, at).code))
            return at > start ? at : utf8_grapheme_end(text, at);
    }
    return at;
}

bool scan_ends_sentence(Slice word)
{
    static const char *const closers[] = {"\"", "'", ")", "]", "\u201D", "\u2019", "\u00BB"};
    static const char *const stops[] = {".", "!", "?", "\u3002", "\uFF01", "\uFF1F", "\u0964"};
    static const char abbreviations[] = "e.g. i.e. cf. vs. Mr. Mrs. Ms. Dr. St. Fig. No.";
    enum { LONGEST_ABBREVIATION = 4 };
    if (word.size <= LONGEST_ABBREVIATION && slice_among(word, abbreviations))
        return false;
    for (size_t i = 0; i < COUNT_OF(closers); i++)
        if (slice_ends_with(word, closers[i]))
            word.size -= strlen(closers[i]);
    for (size_t i = 0; i < COUNT_OF(stops); i++)
        if (slice_ends_with(word, stops[i]))
            return true;
    return false;
}

size_t scan_sentence(Slice text, size_t at)
{
    size_t end = at;
    for (; at < text.size; at = skip_space(text, end)) {
        end = scan_word(text, at, false);
        if (scan_ends_sentence(slice_cut(text, at, end)))
            break;
    }
    return end;
}

size_t scan_paragraph(Slice text, size_t at)
{
    size_t line = text_next_line(text, at);
    while (line < text.size && skip_space(text, line) < text_next_line(text, line))
        line = text_next_line(text, line);
    return at + text_trim_space(slice_cut(text, at, line)).size;
}

/* The first markup that is a tag or of the kind `wanted`. */
static size_t find_in_prolog(Slice text, NodeKind wanted)
{
    size_t at = slice_find_byte(text, 0, '<');
    while (at < text.size) {
        const Markup markup = scan_markup(text, at);
        if (markup.kind == NODE_ELEMENT || markup.kind == wanted)
            break;
        at = slice_find_byte(text, markup.end, '<');
    }
    return at;
}

bool scan_is_declaration(Slice text, size_t at)
{
    const size_t after = at + strlen("<?xml");
    return slice_has_at(text, at, "<?xml") && after < text.size && is_space(text.data[after]);
}

size_t scan_declaration(Slice text)
{
    const size_t at = bom_size(text);
    return scan_is_declaration(text, at) ? scan_markup(text, at).end : at;
}

size_t scan_prolog(Slice text)
{
    return find_in_prolog(text, NODE_ELEMENT);
}

Span scan_doctype(Slice text)
{
    const size_t at = find_in_prolog(text, NODE_DOCTYPE);
    return (Span){at, slice_has_at(text, at, "<!DOCTYPE") ? scan_markup(text, at).end : at};
}
