#include "merge/peer/sentences.h"

#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"

enum {
    MOST_CONTEXT = 100, /* bytes on each side of the difference, if no sentence ends sooner */
    MOST_SHOWN = 240,   /* three lines of a terminal */
    LONGEST_STOP = 4,   /* bytes in which to look for a sentence's end: any one character */
};

/* Whether a sentence ends at `at`, or a line does that is not merely wrapped. */
static bool is_break(Slice text, size_t at)
{
    if (!at || at >= text.size)
        return true;
    const char last = text.data[at - 1], next = text.data[at];
    if (last == '\n')
        return next == '\n' || next == '\r' || slice_has_at(text, skip_space(text, at), "<") ||
               slice_ends_with(text_trim_space(slice_cut(text, 0, at)), ">");
    if (last == '>' && next == '<')
        return !slice_has_at(text, at, "</");
    return !is_space(last) && (is_space(next) || next == '<') &&
           scan_ends_sentence(slice_cut(text, at - min_size(at, LONGEST_STOP), at));
}

static bool is_inside_character(Slice text, size_t at)
{
    return at < text.size && ((unsigned char)text.data[at] & 0xC0) == 0x80;
}

static void add_sentence(Slice text, Span changed, Buffer *out)
{
    size_t start = changed.start, end = changed.end;
    while (start && (is_inside_character(text, start) ||
                     (!is_break(text, start) && changed.start - start < MOST_CONTEXT)))
        start--;
    while (is_inside_character(text, end) ||
           (!is_break(text, end) && end - changed.end < MOST_CONTEXT))
        end++;
    while (slice_has_at(text, skip_space(text, start), "</") &&
           slice_find_byte(text, start, '>') + 1 < end)
        start = slice_find_byte(text, start, '>') + 1;
    /* The tag that opens the sentence says nothing, unless it is what differs. */
    const size_t first = skip_space(text, start), after = slice_find_byte(text, first, '>') + 1;
    if (slice_has_at(text, first, "<") && start <= after && after <= changed.start &&
        !slice_has_byte(slice_cut(text, after, end), '<'))
        start = after;
    text_add_excerpt(out, slice_cut(text, start, end), MOST_SHOWN);
}

size_t sentences_add_differing(Slice a, Slice b, Buffer *of_a, Buffer *of_b)
{
    size_t head = 0, tail = 0;
    utf8_common_ends(a, b, &head, &tail);
    /* An insertion can be seen to start earlier, if it ends as the text before it does. */
    const Slice longer = a.size > b.size ? a : b;
    size_t back = 0;
    while (head + tail == min_size(a.size, b.size) && !is_break(longer, head - back) &&
           longer.data[head - back - 1] == longer.data[longer.size - tail - back - 1])
        back++;
    if (is_break(longer, head - back)) {
        head -= back;
        tail += back;
    }
    add_sentence(a, (Span){head, a.size - tail}, of_a);
    add_sentence(b, (Span){head, b.size - tail}, of_b);
    return position_of(a, head).line;
}
