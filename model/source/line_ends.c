#include "model/source/line_ends.h"

LineEnds line_ends_of(Slice text)
{
    if (!slice_has_byte(text, '\r'))
        return slice_has_byte(text, '\n') ? LINE_ENDS_LF : LINE_ENDS_NONE;
    size_t returns = 0, pairs = 0;
    for (size_t at = 0; (at = slice_find_byte(text, at, '\r')) < text.size; at++) {
        returns++;
        pairs += slice_has_at(text, at + 1, "\n");
    }
    const size_t feeds = slice_count_byte(text, '\n');
    if (!feeds)
        return LINE_ENDS_CR;
    return pairs == returns && pairs == feeds ? LINE_ENDS_CRLF : LINE_ENDS_MIXED;
}

const char *line_ends_string(LineEnds ends)
{
    if (ends == LINE_ENDS_CR)
        return "\r";
    return ends == LINE_ENDS_CRLF ? "\r\n" : "\n";
}
