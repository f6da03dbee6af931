/* Whatever is written reads back as the same characters, or is a reference, or is refused by name.
 * What reads it back is iconv alone. */
#include "merge/markers/markers.h"
#include "merge/three_way/merge.h"
#include "model/edit/typing.h"
#include "model/encoding/names.h"
#include "model/source/writing.h"
#include "tests/support/chance.h"
#include "tests/support/testing.h"

#include <iconv.h>
#include <stdio.h>

static const char *const encodings[] = {
    "UTF-8",        "UTF-16",       "ISO-8859-1",   "ISO-8859-7",   "US-ASCII",    "windows-1251",
    "windows-1252", "windows-1255", "windows-1258", "KOI8-R",       "TIS-620",     "IBM037",
    "Shift_JIS",    "Windows-31J",  "EUC-JP",       "EUC-JISX0213", "EUC-KR",      "CP949",
    "GBK",          "GB18030",      "Big5",         "Big5-HKSCS",   "ISO-2022-JP", "ISO-2022-JP-2",
    "ISO-2022-KR",  "ISO-2022-CN",  "UTF-7"};

/* Those that iconv changes, drops or joins in some encoding, among plain ones. */
static const uint32_t characters[] = {
    'a',    'e',    ' ',    '\\',   '~',    '+',    '-',    0xA2,    0xA5,    0xAC,    0xCA,
    0xE9,   0x301,  0x304,  0x3A9,  0x416,  0x5E9,  0x5BC,  0x5C1,   0xE01,   0x1EA5,  0x2014,
    0x2015, 0x2016, 0x203E, 0x20A9, 0x20AC, 0x2212, 0x2252, 0x301C,  0x304B,  0x309A,  0x5341,
    0x5C71, 0x9AD9, 0xAC00, 0xFF5E, 0xFF76, 0xFFE2, 0xE000, 0x1F3F4, 0xE0067, 0x10FF41};

static void random_word(Chance *chance, char first, Buffer *word)
{
    buffer_clear(word);
    buffer_add_byte(word, first);
    for (size_t count = 1 + below(chance, 6); count--;)
        utf8_add(word, ONE_OF(chance, characters));
    buffer_add_byte(word, first);
}

static void read_back(const char *name, Slice raw, Buffer *text)
{
    Buffer decoded = {0}, input = {0};
    iconv_t decoder = iconv_open("UTF-8", name);
    buffer_add(&input, raw);
    assert_true(buffer_reserve(&decoded, 4 * raw.size + 16));
    char *from = input.data, *to = decoded.data;
    size_t left = raw.size, room = 4 * raw.size + 16;
    EXPECT(iconv(decoder, &from, &left, &to, &room) != (size_t)-1, "this is not %s: %s", name,
           input.data);
    (void)iconv(decoder, NULL, NULL, &to, &room);
    (void)iconv_close(decoder);
    buffer_resize(&decoded, (size_t)(to - decoded.data));
    buffer_clear(text);
    for (char *at = decoded.data; *at; at++) {
        if (strncmp(at, "&#x", 3) == 0)
            utf8_add(text, (uint32_t)strtoul(at + 3, &at, 16));
        else
            buffer_add_byte(text, *at);
    }
    buffer_free(&decoded);
    buffer_free(&input);
}

static void add_document(Buffer *text, const char *encoding, const char *first, const char *second)
{
    buffer_clear(text);
    buffer_printf(text, "<?xml version='1.0' encoding='%s'?>\n<d>\n<p>%s</p>\n<q a='%s'/>\n</d>\n",
                  encoding, first, second);
}

static bool write_document(Slice text, Buffer *file, Error *error)
{
    Encoding encoding = encoding_named(slice_of("UTF-8"));
    Buffer room = {0};
    Slice raw;
    const bool ok = source_encode(text, FORMAT_XML, &encoding, &room, &raw, error) &&
                    buffer_assign(file, raw, error);
    buffer_free(&room);
    return ok;
}

static void what_is_saved_reads_back(void **state)
{
    Chance chance = {.state = 1};
    Buffer word = {0}, text = {0}, file = {0}, again = {0};
    size_t refused = 0;
    Error error;
    (void)state;
    for (size_t round = 0; round < rounds_wanted(4000); round++) {
        const char *name = encodings[round % COUNT_OF(encodings)];
        const bool in_comment = !below(&chance, 3);
        random_word(&chance, 'x', &word);
        add_document(&text, name, word.data, word.data);
        if (in_comment && !strstr(word.data, "--"))
            buffer_printf(&text, "<!-- %s -->", word.data);
        if (!write_document(buffer_slice(&text), &file, &error)) {
            char code[16];
            MUST(in_comment && error.kind == ERROR_CONTENT);
            (void)snprintf(code, sizeof code, "(U+%04X)",
                           utf8_read(buffer_slice(&text), error.offset).code);
            MUST(strstr(error.message, code));
            refused++;
            continue;
        }
        read_back(name, buffer_slice(&file), &again);
        EXPECT_SAME(buffer_slice(&again), buffer_slice(&text));
        Source source;
        MUST(source_load(&source, buffer_slice(&file), "a.xml", &error));
        EXPECT(!source.fault.kind, "%s: %s", name, source.fault.message);
        source_free(&source);
    }
    assert_true(refused > 0);
    buffer_free(&word);
    buffer_free(&text);
    buffer_free(&file);
    buffer_free(&again);
}

/* Bytes that iconv reads, but would not write so. */
static const struct {
    const char *encoding, *bytes, *text;
} odd_spellings[] = {{"Windows-31J", "\xEE\xE0\x87\x90", "\u9AD9\u2252"},
                     {"Big5", "\xA2\xCC", "\u5341"},
                     {"windows-1258", "a\xEC", "\u00E1"},
                     {"ISO-2022-JP", "\033$@;3<!\033(Jx\033(B", "\u5C71\u6B21x"},
                     {"ISO-2022-JP", "x\033(By", "xy"},
                     {"UTF-7", "+AGEAYg-", "ab"}};

static void merge_to(Slice base, Slice local, Slice remote, Buffer *merged)
{
    Slice file;
    Error error;
    Merge *merge =
        merge_open(&(MergeRequest){.name = "a.xml", .files = {local, remote, base}}, &error);
    MUST(merge && merge_finish(merge, NULL, &file, &error) && buffer_assign(merged, file, &error));
    EXPECT(!merge_open_count(merge) && merge_format(merge) == FORMAT_XML, "%s", merged->data);
    merge_free(merge);
}

static void edits_follow_a_side_into_any_encoding(void **state)
{
    Chance chance = {.state = 2};
    Buffer word = {0}, text = {0}, files[VERSION_COUNT] = {{0}}, merged = {0}, again = {0};
    Error error;
    (void)state;
    for (size_t round = 0; round < rounds_wanted(1500); round++) {
        const size_t odd = round % COUNT_OF(odd_spellings);
        const char *old = odd_spellings[odd].encoding, *new = ONE_OF(&chance, encodings);
        const Side converting = (Side)below(&chance, SIDE_COUNT);
        random_word(&chance, 'x', &word);
        add_document(&files[VERSION_BASE], old, "1", "2");
        add_document(&files[other_side(converting)], old, odd_spellings[odd].bytes, "2");
        add_document(&text, new, "1", word.data);
        MUST(write_document(buffer_slice(&text), &files[converting], &error));
        merge_to(buffer_slice(&files[VERSION_BASE]), buffer_slice(&files[VERSION_LOCAL]),
                 buffer_slice(&files[VERSION_REMOTE]), &merged);
        read_back(new, buffer_slice(&merged), &again);
        add_document(&text, new, odd_spellings[odd].text, word.data);
        EXPECT_SAME(buffer_slice(&again), buffer_slice(&text));
        EXPECT(strcmp(old, new) != 0 || strstr(merged.data, odd_spellings[odd].bytes),
               "the bytes of an untouched line have changed: %s", merged.data);
    }
    Buffer *const buffers[] = {&word, &text, &files[0], &files[1], &files[2], &merged, &again};
    for (size_t i = 0; i < COUNT_OF(buffers); i++)
        buffer_free(buffers[i]);
}

static void keys_give_what_was_typed(void **state)
{
    Buffer text = {0}, room = {0}, again = {0};
    Error error;
    (void)state;
    for (size_t odd = 0; odd < COUNT_OF(odd_spellings); odd++) {
        for (size_t i = 0; i < COUNT_OF(characters); i++) {
            char typed[5] = "";
            Desk desk;
            Slice raw;
            add_document(&text, odd_spellings[odd].encoding, odd_spellings[odd].bytes, "a");
            desk_open(&desk, "a.xml", buffer_slice(&text));
            Document *document = &desk.document;
            document->caret.cursor = document_size(document) - strlen("'/>\n</d>\n");
            MUST(edit_type(document, characters[i], &error) &&
                 source_encode(desk_text(&desk), FORMAT_XML, &document->encoding, &room, &raw,
                               &error) &&
                 source_keep_lines(&desk.source, &document->encoding, &room, &raw, &error));
            assert_true(slice_contains(raw, odd_spellings[odd].bytes));
            read_back(odd_spellings[odd].encoding, raw, &again);
            (void)utf8_encode(characters[i], typed);
            buffer_clear(&room);
            buffer_printf(&room, "a%s", typed);
            add_document(&text, odd_spellings[odd].encoding, odd_spellings[odd].text, room.data);
            EXPECT_SAME(buffer_slice(&again), buffer_slice(&text));
            desk_close(&desk);
        }
    }
    buffer_free(&text);
    buffer_free(&room);
    buffer_free(&again);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(what_is_saved_reads_back),
                                       cmocka_unit_test(edits_follow_a_side_into_any_encoding),
                                       cmocka_unit_test(keys_give_what_was_typed)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
