#include "tests/support/testing.h"

#include "model/edit/deleting.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/typing.h"
#include "model/xml/check.h"
#include "src/system/folders.h"

#include <stdio.h>

void fail_with(const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(stderr, format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    _fail(file, line);
    abort();
}

void expect_text(const char *file, int line, Slice actual, Slice expected)
{
    if (!slice_equal(actual, expected))
        fail_with(file, line, "expected: %.*s\n  actual: %.*s", WHOLE(expected), WHOLE(actual));
}

void desk_open(Desk *desk, const char *name, Slice content)
{
    Error error;
    *desk = (Desk){0};
    MUST(buffer_assign(&desk->loaded, content, &error));
    MUST(source_read(&desk->source, buffer_slice(&desk->loaded), name, &error));
    MUST(document_init(&desk->document, &desk->source, &error));
}

void desk_open_marked(Desk *desk, const char *marked)
{
    Buffer plain = {0};
    Caret caret = {NO_OFFSET, NO_OFFSET};
    for (; *marked; marked++) {
        if (*marked == '|')
            caret = (Caret){plain.size, caret.cursor};
        else
            buffer_add_byte(&plain, *marked);
    }
    desk_open(desk, "test.xml", buffer_slice(&plain));
    desk->document.caret = caret;
    buffer_free(&plain);
}

Slice desk_text(Desk *desk)
{
    Error error;
    MUST(document_text(&desk->document, &desk->text, &error));
    return buffer_slice(&desk->text);
}

Slice desk_marked(Desk *desk)
{
    const Span selection = document_selection(&desk->document);
    const Rope *rope = &desk->document.rope;
    buffer_clear(&desk->text);
    rope_read(rope, (Span){0, selection.start}, &desk->text);
    buffer_add_byte(&desk->text, '|');
    rope_read(rope, selection, &desk->text);
    buffer_add_string(&desk->text, span_size(selection) ? "|" : "");
    rope_read(rope, (Span){selection.end, SIZE_MAX}, &desk->text);
    return buffer_slice(&desk->text);
}

void desk_close(Desk *desk)
{
    document_free(&desk->document);
    source_free(&desk->source);
    buffer_free(&desk->loaded);
    buffer_free(&desk->text);
}

static bool press_one(Document *document, uint32_t key, Error *error)
{
    const size_t cursor = document->caret.cursor;
    switch (key) {
    case '\n':
        return edit_new_line(document, error);
    case '\b':
    case 0x7F:
        return edit_delete(document, key == '\b' ? BACKWARDS : FORWARDS, error);
    case 0x02:
    case 0x06:
        return drafts_move_caret(
            document,
            (Caret){(key == 0x02 ? lines_previous_position : lines_next_position)(document, cursor),
                    NO_OFFSET},
            error);
    case 0x1A:
        return document_undo(document, error);
    default:
        return edit_type(document, key, error);
    }
}

bool press(Document *document, Slice keys, Error *error)
{
    bool ok = true;
    for (size_t at = 0; at < keys.size; at += utf8_read(keys, at).size) {
        Error refusal = {0};
        if (!press_one(document, utf8_read(keys, at).code, &refusal)) {
            EXPECT(refusal.kind == ERROR_REFUSED && refusal.message[0],
                   "a key was refused without a reason");
            *error = refusal;
            ok = false;
        }
        document_forget_peeks(document);
    }
    return ok;
}

size_t rounds_wanted(size_t usual)
{
    const char *given = getenv("PLEACH_ROUNDS");
    return given ? strtoul(given, NULL, 10) : usual;
}

char *make_scratch_folder(void)
{
    const char *parent = getenv("TMPDIR");
    Buffer path = {0};
    path_join(&path, parent ? parent : "/tmp", "pleach-test-XXXXXX");
    EXPECT(path.data && mkdtemp(path.data), "cannot make a scratch folder");
    return path.data;
}

void remove_scratch_folder(char *folder)
{
    Error error;
    MUST(folder_remove(folder, &error));
    free(folder);
}

void edit_randomly(Chance *chance, const char *name, Slice file, Buffer *edited)
{
    Desk desk;
    Error error;
    desk_open(&desk, name, file);
    MUST(buffer_assign(edited, file, &error));
    for (size_t steps = 2 + below(chance, 30); steps--;) {
        (void)random_action(chance, &desk.document, &(Aim){0}, &error);
        if (desk.document.format != FORMAT_XML || xml_check(desk_text(&desk), &error))
            MUST(buffer_assign(edited, desk_text(&desk), &error));
        else
            (void)document_undo(&desk.document, &error);
    }
    desk_close(&desk);
}
