/* Files survive load, edit, undo and save. $PLEACH_SAMPLES names a folder of further ones. */
#include "model/source/writing.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "tests/support/chance.h"
#include "tests/support/testing.h"

static void expect_survival(const char *name, Slice file)
{
    Chance chance = {.state = file.size << 32};
    Desk desk;
    Buffer room = {0};
    Slice written;
    Error error;
    desk_open(&desk, name, file);
    Document *document = &desk.document;
    EXPECT(document->format == FORMAT_XML, "%s is not read as XML", name);
    for (size_t step = 0; step < 20; step++)
        (void)random_action(&chance, document, &(Aim){0}, &error);
    while (document->done)
        MUST(document_undo(document, &error));
    MUST(source_encode(desk_text(&desk), document->format, &document->encoding, &room, &written,
                       &error) &&
         source_keep_lines(&desk.source, &document->encoding, &room, &written, &error));
    EXPECT(slice_equal(written, file), "%s has changed", name);
    buffer_free(&room);
    desk_close(&desk);
}

#define BYTES(literal)                                                                             \
    {                                                                                              \
        literal, sizeof(literal) - 1                                                               \
    }

static void files_are_saved_as_they_came(void **state)
{
    static const Slice files[] = {
        BYTES("\xEF\xBB\xBF<a>\r\n x\ry\n</a>"),
        BYTES("\xFE\xFF\0<\0a\0>\x5C\x71\0<\0/\0a\0>"),
        BYTES("<?xml version='1.0' encoding='Shift_JIS'?><a>\x8E\x52\\~</a>"),
        BYTES("<?xml version='1.0' encoding='GB18030'?><a>\x81\x30\x84\x36</a>"),
        BYTES("<!DOCTYPE a SYSTEM 'far.dtd'><a>&unknown;</a>"),
    };
    const char *folder = getenv("PLEACH_SAMPLES");
    Strings names = {0};
    Buffer path = {0}, file = {0};
    Error error;
    (void)state;
    for (size_t i = 0; i < COUNT_OF(files); i++)
        expect_survival("a.xml", files[i]);
    MUST(!folder || folder_list(folder, &names, &error));
    EACH (name, &names) {
        MUST(file_read(path_join(&path, folder, *name), &file, &error));
        expect_survival(*name, buffer_slice(&file));
    }
    strings_free(&names);
    buffer_free(&path);
    buffer_free(&file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(files_are_saved_as_they_came)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
