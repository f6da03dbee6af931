/* Searching a window at a time finds what PCRE2 finds in all of the text at once. */
#include "model/edit/search.h"
#include "tests/support/chance.h"
#include "tests/support/testing.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

enum { SIZE = 900 << 10 };

static void add_repeated(Buffer *text, const char *piece, size_t count)
{
    while (count--)
        buffer_add_string(text, piece);
}

static void make_text(Chance *chance, Buffer *text)
{
    static const char *const fillings[] = {"QUJD", "some words\n", "\u5C71\u00E9 ", "x\r\n"};
    while (text->size < SIZE) {
        const char *const *names = (const char *const[]){"img", "note"} + below(chance, 2);
        add_repeated(text, "<p>x</p>\n", below(chance, 3000));
        buffer_printf(text, "<%s>", *names);
        add_repeated(text, ONE_OF(chance, fillings),
                     below(chance, below(chance, 4) ? 9000 : 90000));
        buffer_printf(text, "</%s>", *names);
    }
}

static size_t compare_matches(Desk *desk, const char *pattern)
{
    const Slice text = buffer_slice(&desk->loaded);
    Error error;
    int fault = 0;
    size_t offset = 0, count = 0;
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    (void)pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)pattern, PCRE2_ZERO_TERMINATED,
                                     PCRE2_UTF | PCRE2_UCP | PCRE2_MULTILINE | PCRE2_CASELESS,
                                     &fault, &offset, context);
    pcre2_match_data *groups = pcre2_match_data_create_from_pattern(code, NULL);
    Search *search = search_new(&desk->document, pattern, (SearchMode){SYNTAX_REGEX}, &error);
    MUST(search);
    for (Span match = {0, 0};; count++) {
        const int result = pcre2_match(code, (PCRE2_SPTR)text.data, text.size, match.end,
                                       PCRE2_NOTEMPTY | PCRE2_NO_UTF_CHECK, groups, NULL);
        const PCRE2_SIZE *wanted = pcre2_get_ovector_pointer(groups);
        const bool is_found =
            search_find(search, (Span){match.end, SIZE_MAX}, FORWARDS, &match, &error);
        MUST(is_found || error.kind == ERROR_REFUSED);
        EXPECT(is_found ? result > 0 && match.start == wanted[0] && match.end == wanted[1]
                        : result == PCRE2_ERROR_NOMATCH,
               "%s: found %zu-%zu, and PCRE2 %zu-%zu (%d)", pattern, match.start, match.end,
               wanted[0], wanted[1], result);
        if (!is_found)
            break;
    }
    search_free(search);
    pcre2_match_data_free(groups);
    pcre2_code_free(code);
    pcre2_compile_context_free(context);
    return count;
}

static void windows_change_no_match(void **state)
{
    static const char *const patterns[] = {"<img>[^<]*</img>",
                                           "(?<=<img>)[^<]+",
                                           "<note>(.|\\s)*?</note>",
                                           "<note>\\K[^<]+",
                                           "(?s)<img>.*</img>",
                                           "<note>(?=[^<]*</note><p>)",
                                           "\\b\\w{200,}+\\b|.\\z|\\A.",
                                           "<img>[^<]*(*SKIP)(*F)|[^<>]{100,}",
                                           "^[^<\\r\\n]+$(\\R[^<\\r\\n]+$)++"};
    size_t counts[COUNT_OF(patterns)] = {0};
    (void)state;
    for (size_t seed = 1; seed <= rounds_wanted(4); seed++) {
        Buffer text = {0};
        Desk desk;
        make_text(&(Chance){.state = seed << 32}, &text);
        desk_open(&desk, "a.txt", buffer_slice(&text));
        for (size_t i = 0; i < COUNT_OF(patterns); i++)
            counts[i] += compare_matches(&desk, patterns[i]);
        desk_close(&desk);
        buffer_free(&text);
    }
    for (size_t i = 0; i < COUNT_OF(patterns); i++)
        EXPECT(counts[i], "%s never matched", patterns[i]);
}

static void a_long_match_is_replaced_whole(void **state)
{
    Buffer text = {0};
    Desk desk;
    Replaced counts;
    Span match;
    Error error;
    (void)state;
    buffer_add_string(&text, "<d><img>");
    add_repeated(&text, "QUJD", 200000);
    buffer_add_string(&text, "end</img></d>");
    desk_open(&desk, "a.xml", buffer_slice(&text));
    Search *search =
        search_new(&desk.document, "<img>\\K[^<]*(...)(?=<)", (SearchMode){SYNTAX_REGEX}, &error);
    MUST(search && search_find(search, (Span){0, SIZE_MAX}, FORWARDS, &match, &error));
    MUST(search_replace(search, (Span){match.start, match.start + 1}, "$1", 1, &counts, &error));
    EXPECT_TEXT(desk_text(&desk), "<d><img>end</img></d>");
    search_free(search);
    desk_close(&desk);
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(windows_change_no_match),
                                       cmocka_unit_test(a_long_match_is_replaced_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
