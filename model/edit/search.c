#include "model/edit/search.h"

#include "model/edit/context.h"
#include "model/edit/pasting.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* The text is searched a window at a time. PCRE2 says when a match might go on past the window's
 * end, and the window then doubles, so the result is that of searching all of the text at once. */
enum { WINDOW = 256 << 10, MARGIN = 16 << 10 };
/* In characters. A pattern that looks further back than this might leave the margin. */
enum { LONGEST_LOOKBEHIND = 255 };
/* The stack is only reserved, and takes memory as a match needs it. */
enum { FIRST_STACK = 32 << 10, LARGEST_STACK = 1 << 30 };
/* Backtracking is given up after so many steps, and some more for each byte in the window. */
enum { STEPS = 10000000, STEPS_FOR_A_BYTE = 20 };

struct Search {
    Document *document;
    Syntax syntax;
    bool ignores_case, is_for_text;
    bool needs_all_text; /* what the pattern does at one place depends on far earlier ones */
    pcre2_code *code;
    pcre2_match_data *groups;
    pcre2_match_context *limits;
    pcre2_jit_stack *stack;
    Buffer window;
    size_t window_start;
    size_t operations; /* in the journal when the window was read */
    /* Where the last match starts, and where the pattern began on it: \K makes them differ. */
    size_t last_match, last_attempt;
};

/* A single space also matches a line break with its indentation, and in XML a character its
 * reference. */
static void quote_literal(Slice text, bool is_xml, Buffer *pattern)
{
    for (size_t at = 0; at < text.size; at++) {
        const bool is_inner_space = text.data[at] == ' ' && at && at + 1 < text.size &&
                                    text.data[at - 1] != ' ' && text.data[at + 1] != ' ';
        if (is_inner_space)
            buffer_add_string(pattern, "(?: |[ \\t]*\\R\\s*)");
        else if (is_xml && (text.data[at] == '&' || text.data[at] == '<' || text.data[at] == '>'))
            buffer_printf(pattern, "(?:%s|%c)", scan_reference_to(text.data[at]), text.data[at]);
        else if (strchr("\\^$.|?*+()[]{}", text.data[at]))
            buffer_printf(pattern, "\\%c", text.data[at]);
        else
            buffer_add_byte(pattern, text.data[at]);
    }
}

static bool has_capital(Slice pattern)
{
    for (size_t at = 0; at < pattern.size; at += utf8_read(pattern, at).size)
        if (unicode_is_capital(utf8_read(pattern, at).code) &&
            (!at || pattern.data[at - 1] != '\\'))
            return true;
    return false;
}

bool search_spells_markup(Slice pattern)
{
    for (size_t at = 0; (at = slice_find_byte(pattern, at, '<')) + 1 < pattern.size; at++)
        if ((strchr("/!?(\\", pattern.data[at + 1]) ||
             unicode_is_name_start(utf8_read(pattern, at + 1).code)) &&
            !(at && strchr("?[^", pattern.data[at - 1])))
            return true;
    return slice_contains(pattern, "=\"") || slice_contains(pattern, "='");
}

static bool compile(Search *search, Slice pattern, Error *error)
{
    int fault = 0;
    size_t offset = 0;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    if (!context)
        return out_of_memory(error);
    (void)pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    const uint32_t options = PCRE2_UTF | PCRE2_UCP | PCRE2_MATCH_INVALID_UTF | PCRE2_MULTILINE |
                             PCRE2_NEVER_BACKSLASH_C | PCRE2_USE_OFFSET_LIMIT |
                             (search->ignores_case ? PCRE2_CASELESS : 0);
    search->code =
        pcre2_compile((PCRE2_SPTR)pattern.data, pattern.size, options, &fault, &offset, context);
    pcre2_compile_context_free(context);
    if (!search->code && fault == PCRE2_ERROR_HEAP_FAILED)
        return out_of_memory(error);
    if (!search->code) {
        PCRE2_UCHAR reason[120];
        (void)pcre2_get_error_message(fault, reason, sizeof reason);
        return REFUSE(error, "%s", (const char *)reason);
    }
    uint32_t lookbehind = 0;
    (void)pcre2_pattern_info(search->code, PCRE2_INFO_MAXLOOKBEHIND, &lookbehind);
    search->needs_all_text = lookbehind > LONGEST_LOOKBEHIND ||
                             (search->syntax == SYNTAX_REGEX &&
                              (slice_contains(pattern, "(*") || slice_contains(pattern, "\\G")));
    search->groups = pcre2_match_data_create_from_pattern(search->code, NULL);
    search->limits = pcre2_match_context_create(NULL);
    /* Without machine code, or room for its stack, PCRE2 interprets the pattern. */
    search->stack = pcre2_jit_stack_create(FIRST_STACK, LARGEST_STACK, NULL);
    if (search->stack && search->limits) {
        pcre2_jit_stack_assign(search->limits, NULL, search->stack);
        (void)pcre2_jit_compile(search->code, PCRE2_JIT_COMPLETE | PCRE2_JIT_PARTIAL_HARD);
    }
    return allocated(search->groups && search->limits, error);
}

Search *search_new(Document *document, const char *pattern, SearchMode mode, Error *error)
{
    const Syntax syntax = mode.syntax;
    const bool is_xml = document->format == FORMAT_XML;
    Search *search = calloc(1, sizeof *search);
    Buffer quoted = {0};
    if (syntax == SYNTAX_LITERAL)
        quote_literal(slice_of(pattern), is_xml, &quoted);
    if (search)
        *search = (Search){
            .document = document,
            .syntax = syntax,
            .last_match = NO_OFFSET,
            .is_for_text = is_xml && mode.scope == SCOPE_TEXT,
            .ignores_case = mode.letter_case == CASE_IGNORED ||
                            (mode.letter_case == CASE_AS_TYPED && !has_capital(slice_of(pattern)))};
    if (!allocated(search && !quoted.failed, error) ||
        !compile(search, syntax == SYNTAX_LITERAL ? buffer_slice(&quoted) : slice_of(pattern),
                 error)) {
        search_free(search);
        search = NULL;
    }
    buffer_free(&quoted);
    return search;
}

void search_free(Search *search)
{
    if (!search)
        return;
    pcre2_match_data_free(search->groups);
    pcre2_match_context_free(search->limits);
    pcre2_jit_stack_free(search->stack);
    pcre2_code_free(search->code);
    buffer_free(&search->window);
    free(search);
}

/* Makes the window hold `range`, a margin before it and `reach` bytes after it. */
static bool read_window(Search *search, Span range, size_t reach, Error *error)
{
    const Document *document = search->document;
    Span wanted = {range.start - min_size(range.start, MARGIN),
                   min_size(range.end + reach, document_size(document))};
    if (search->needs_all_text)
        wanted = (Span){0, document_size(document)};
    /* Half a character, or half a CRLF, would read as something else. */
    for (size_t more = 0;
         more < UTF8_LONGEST - 1 && (utf8_is_tail(document_byte_at(document, wanted.end)) ||
                                     document_byte_at(document, wanted.end) == '\n');
         more++)
        wanted.end++;
    if (search->operations == document->journal.count && search->window_start <= wanted.start &&
        search->window_start + search->window.size >= wanted.end && search->window.size)
        return true;
    buffer_clear(&search->window);
    rope_read(&document->rope, wanted, &search->window);
    search->window_start = wanted.start;
    search->operations = document->journal.count;
    return buffer_ok(&search->window, error);
}

/* Returns PCRE2's result for attempts that start in `range`. */
static int match_in_window(Search *search, Span range)
{
    const Slice text = buffer_slice(&search->window);
    const bool goes_on = search->window_start + text.size < document_size(search->document);
    (void)pcre2_set_offset_limit(search->limits, range.end - 1 - search->window_start);
    (void)pcre2_set_match_limit(
        search->limits, (uint32_t)min_size(STEPS + STEPS_FOR_A_BYTE * text.size, UINT32_MAX));
    return pcre2_match(
        search->code, (PCRE2_SPTR)text.data, text.size, range.start - search->window_start,
        PCRE2_NOTEMPTY | (goes_on ? PCRE2_PARTIAL_HARD : 0), search->groups, search->limits);
}

/* match_in, whatever the scope. */
static bool match_anywhere_in(Search *search, Span range, Span *match, Error *error)
{
    int result = PCRE2_ERROR_PARTIAL;
    for (size_t reach = MARGIN; result == PCRE2_ERROR_PARTIAL; reach = 2 * search->window.size) {
        if (!read_window(search, range, reach, error))
            return false;
        result = match_in_window(search, range);
    }
    const PCRE2_SIZE *found = pcre2_get_ovector_pointer(search->groups);
    *match = (Span){0, 0};
    if (result > 0 && found[0] < found[1]) {
        const size_t attempt = search->window_start + pcre2_get_startchar(search->groups);
        if (attempt < range.end)
            *match = (Span){search->window_start + found[0], search->window_start + found[1]};
        search->last_match = span_size(*match) ? match->start : NO_OFFSET;
        search->last_attempt = attempt;
    }
    if (result == PCRE2_ERROR_NOMEMORY)
        return out_of_memory(error);
    return result > 0 || result == PCRE2_ERROR_NOMATCH ||
           FAIL(error, "the pattern takes too long to match");
}

/* Where the text that holds `offset` ends, looking no further than `limit`; `offset` itself in
 * markup. */
static size_t end_of_text(const Search *search, size_t offset, size_t limit)
{
    Document *document = search->document;
    const LexState state = context_state_at(document, offset);
    if (state.place == LEX_CDATA)
        return min_size(
            limit,
            max_size(offset, context_token_body(context_token_around(document, offset)).end));
    if (!lex_in_content(state) || !context_takes_content(document, offset))
        return offset;
    /* The name of a reference is no text. This looks in the window and not by
     * context_reference_before, since a copy for each of a million matches would add up. */
    const Slice before =
        slice_cut(buffer_slice(&search->window), 0,
                  min_size(offset - min_size(offset, search->window_start), search->window.size));
    size_t start = before.size;
    while (start && before.size - start < LONGEST_LOOKBEHIND &&
           (before.data[start - 1] == '#' ||
            unicode_is_name_character((unsigned char)before.data[start - 1])))
        start--;
    return start && before.data[start - 1] == '&' ? offset
                                                  : context_next_markup(document, offset, limit);
}

/* `*match` is empty if none starts in `range`. */
static bool match_in(Search *search, Span range, Span *match, Error *error)
{
    while (match_anywhere_in(search, range, match, error)) {
        if (!span_size(*match) || !search->is_for_text ||
            end_of_text(search, match->start, match->end) > match->start)
            return true;
        range.start = max_size(match->start, range.start) + 1;
        while (utf8_is_tail(document_byte_at(search->document, range.start)))
            range.start++;
        *match = (Span){0, 0};
        if (range.start >= range.end)
            return true;
    }
    return false;
}

static bool last_match_in(Search *search, Span range, Span *match, Error *error)
{
    *match = (Span){0, 0};
    for (Span next; range.start < range.end; range.start = next.end) {
        if (!match_in(search, range, &next, error))
            return false;
        if (!span_size(next))
            break;
        *match = next;
    }
    return true;
}

bool search_find(Search *search, Span range, Direction direction, Span *match, Error *error)
{
    range.end = min_size(range.end, document_size(search->document));
    while (range.start < range.end) {
        /* Going forwards, windows end at fixed places, so that the next search finds its window
         * read. */
        Span part = range;
        if (!search->needs_all_text && direction == FORWARDS)
            part.end = min_size(range.end, (range.start / WINDOW + 1) * WINDOW);
        else if (!search->needs_all_text)
            part.start = range.end - min_size(span_size(range), WINDOW);
        if (!(direction == FORWARDS ? match_in : last_match_in)(search, part, match, error))
            return false;
        if (span_size(*match))
            return true;
        range =
            direction == FORWARDS ? (Span){part.end, range.end} : (Span){range.start, part.start};
    }
    return REFUSE(error, "not found");
}

/* The replacement for the match that was found last. */
static void expand(const Search *search, Slice pattern, Buffer *out)
{
    const PCRE2_SIZE *groups = pcre2_get_ovector_pointer(search->groups);
    for (size_t at = 0; at < pattern.size; at++) {
        const char byte = pattern.data[at], next = pattern.data[at + 1];
        if (search->syntax == SYNTAX_LITERAL || (byte != '$' && byte != '\\') || !next ||
            (byte == '$' && !is_digit(next) && next != '$')) {
            buffer_add_byte(out, byte);
            continue;
        }
        at++;
        const size_t group = (size_t)(next - '0');
        if (!is_digit(next))
            buffer_add_string(out, next == 'n' ? search->document->line_end
                                               : (next == 't' ? "\t" : (char[]){next, '\0'}));
        else if (group < pcre2_get_ovector_count(search->groups) &&
                 groups[2 * group] != PCRE2_UNSET)
            buffer_add(out, slice_cut(buffer_slice(&search->window), groups[2 * group],
                                      groups[2 * group + 1]));
    }
}

/* All matches are found before the first is replaced, so that no replacement is searched. */
typedef struct {
    Spans matches;
    Offsets ends; /* of each one's replacement in `texts` */
    Buffer texts;
} Plan;

static bool plan_replacements(Search *search, Span range, const char *replacement, size_t most,
                              Plan *plan, Error *error)
{
    for (Span match; plan->matches.count < most; range.start = match.end) {
        if (!search_find(search, range, FORWARDS, &match, error))
            return error->kind == ERROR_REFUSED;
        expand(search, slice_of(replacement), &plan->texts);
        if (plan->texts.failed || !ARRAY_PUSH(&plan->matches, match) ||
            !ARRAY_PUSH(&plan->ends, plan->texts.size))
            return out_of_memory(error);
    }
    return true;
}

/* False if the match must be skipped. `room` is for the escaped text. */
static bool replace_match(const Search *search, Span match, Slice text, Buffer *room)
{
    Document *document = search->document;
    Error refusal;
    if (search->is_for_text) {
        if (context_state_at(document, match.start).place == LEX_TEXT &&
            context_next_markup(document, match.start, match.end) < match.end)
            return false;
        buffer_clear(room);
        paste_escape_for_place(document, match.start, text, PASTE_AS_IT_FITS, room);
        document->failed |= room->failed;
        text = buffer_slice(room);
    }
    if (paste_replace_guarded(document, match, text, 0, &refusal))
        return true;
    document->failed |= refusal.kind == ERROR_MEMORY;
    return false;
}

bool search_replace(Search *search, Span range, const char *replacement, size_t most,
                    Replaced *counts, Error *error)
{
    Document *document = search->document;
    Plan plan = {0};
    Buffer room = {0};
    *counts = (Replaced){0, 0};
    if (range.start == search->last_match && search->operations == document->journal.count)
        range.start = search->last_attempt;
    bool ok = plan_replacements(search, range, replacement, most, &plan, error);
    const size_t first = document->journal.count;
    size_t end = plan.matches.count ? ARRAY_LAST(&plan.matches).end : document->caret.cursor;
    document_begin(document);
    /* From the last to the first, so that the places of the others hold. A start tag's name takes
     * its end tag's along, so a match in an end tag waits for that, unless it is the only one. */
    for (size_t i = plan.matches.count; ok && i-- > 0 && !document->failed;) {
        const Span match = plan.matches.items[i];
        const Slice text = slice_cut(buffer_slice(&plan.texts), i ? plan.ends.items[i - 1] : 0,
                                     plan.ends.items[i]);
        if (most > 1 && document->format == FORMAT_XML &&
            context_state_at(document, match.start).place == LEX_END_TAG)
            continue;
        if (replace_match(search, match, text, &room))
            counts->replaced++;
        else
            counts->skipped++;
        document_forget_peeks(document);
    }
    for (size_t i = first; i < document->journal.count; i++)
        end = document_position_after(&document->journal.items[i], end);
    document->caret = (Caret){end, NO_OFFSET};
    ARRAY_FREE(&plan.matches);
    ARRAY_FREE(&plan.ends);
    buffer_free(&plan.texts);
    buffer_free(&room);
    return document_end(document, STEP_ALONE, ok, error);
}
