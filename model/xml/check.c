#include "model/xml/check.h"

#include "model/support/bytes.h"
#include "model/support/text.h"
#include "model/tree/scan.h"
#include "model/xml/parse.h"

#include <libxml/xmlerror.h>

/* libxml2 notices some faults only after the markup that holds them; point at its start. */
static size_t start_of_fault(Slice text, const Error *error)
{
    const size_t offset = min_size(error->offset, text.size);
    const bool in_tag =
        error->rule == XML_ERR_TAG_NAME_MISMATCH || error->rule == XML_ERR_ATTRIBUTE_REDEFINED ||
        (error->rule >= XML_NS_ERR_XML_NAMESPACE && error->rule <= XML_NS_ERR_COLON);
    const char opener = error->rule == XML_ERR_UNDECLARED_ENTITY ? '&' : '<';
    const char *start =
        (in_tag || opener == '&') && offset ? bytes_find_last(text.data, opener, offset) : NULL;
    return start ? (size_t)(start - text.data) : offset;
}

/* Words the faults that people meet most in terms of what to do. */
static void explain(Slice text, Error *error)
{
    const int rule = error->rule;
    const size_t at = start_of_fault(text, error);
    const size_t line = text_line_start(text, at);
    /* libxml2 may stop up to one character before a byte that it cannot decode. */
    const size_t stray =
        utf8_first_invalid(slice_cut(text, 0, min_size(at + (size_t)2 * UTF8_LONGEST, text.size)));
    error->offset = at;
    if (stray <= at + UTF8_LONGEST && stray < text.size && !utf8_read(text, stray).valid)
        error_set_at(error, stray,
                     "the file should be in UTF-8, but byte 0x%02X is not; it looks like "
                     "Windows-1252 or Latin-1, so declare that or convert the file",
                     (unsigned char)text.data[stray]);
    else if (slice_has_at(text, line, "<<<<<<<"))
        error_set_at(error, line,
                     "a conflict marker is left; keep one side and remove the markers");
    else if (rule == XML_ERR_DOCUMENT_EMPTY && scan_prolog(text) == text.size)
        error_set_at(error, at, "the document has no root element");
    else if (rule == XML_ERR_NAME_REQUIRED && at && text.data[at - 1] == '&')
        error_set_at(error, at - 1, "& must start a reference; write &amp; for the character");
    error->rule = rule;
}

bool xml_check(Slice text, Error *error)
{
    return xml_check_within(text, NULL, error);
}

bool xml_check_within(Slice text, const Surroundings *surroundings, Error *error)
{
    if (xml_parse(&(ParseRequest){&text, 1, PARSE_CHECK, .surroundings = surroundings}, NULL,
                  error))
        return true;
    if (error->kind == ERROR_CONTENT)
        explain(text, error);
    return false;
}

bool xml_check_around(Slice text, const Spans *skipped, const Surroundings *surroundings,
                      Error *error)
{
    ARRAY(Slice) parts = {0};
    if (!ARRAY_RESERVE(&parts, skipped->count + 1))
        return out_of_memory(error);
    size_t at = 0;
    EACH (span, skipped) {
        parts.items[parts.count++] = slice_cut(text, at, span->start);
        at = span->end;
    }
    parts.items[parts.count++] = slice_from(text, at);
    const bool ok = xml_parse(
        &(ParseRequest){parts.items, parts.count, PARSE_CHECK, .surroundings = surroundings}, NULL,
        error);
    ARRAY_FREE(&parts);
    /* Faults are rare, and only the whole text gives their true place. */
    return ok || (error->kind == ERROR_CONTENT && xml_check_within(text, surroundings, error));
}

void xml_blame_missing_dtd(const Surroundings *surroundings, Error *fault)
{
    const Error own = *fault;
    if (surroundings && surroundings->lack.kind && own.rule == XML_NS_ERR_UNDEFINED_NAMESPACE)
        error_set_at(fault, own.offset, "%s; its DTD might supply that, but %s", own.message,
                     surroundings->lack.message);
}
