/* Random keys and random documents against invariants 1 to 3. */
#include "model/xml/check.h"
#include "tests/support/invariants.h"
#include "tests/support/testing.h"

static void random_keys_keep_every_invariant(void **state)
{
    (void)state;
    for (size_t seed = 1; seed <= rounds_wanted(3000); seed++) {
        Chance chance = {.state = seed << 32};
        Buffer file = {0};
        random_document(&chance, &file);
        const char *broken = broken_editing(buffer_slice(&file), &chance, 60);
        EXPECT(!broken, "seed %zu: %s", seed, broken);
        buffer_free(&file);
    }
}

static void typing_a_document_gives_its_bytes(void **state)
{
    (void)state;
    for (size_t seed = 1; seed <= rounds_wanted(300); seed++) {
        Chance chance = {.state = seed << 32};
        Buffer file = {0};
        Desk desk;
        Error error;
        random_document(&chance, &file);
        MUST(xml_check(buffer_slice(&file), &error));
        desk_open(&desk, "new.xml", slice_of(""));
        desk.document.indents = false;
        EXPECT(press(&desk.document, buffer_slice(&file), &error), "%s\n%s", error.message,
               file.data);
        EXPECT_SAME(desk_text(&desk), buffer_slice(&file));
        desk_close(&desk);
        buffer_free(&file);
    }
}

static void random_edits_diff_and_merge_soundly(void **state)
{
    (void)state;
    for (size_t seed = 1; seed <= rounds_wanted(500); seed++) {
        Chance chance = {.state = seed << 32};
        const char *name = seed % 5 ? "doc.xml" : "doc.txt";
        Buffer base = {0}, local = {0}, remote = {0};
        random_document(&chance, &base);
        edit_randomly(&chance, name, buffer_slice(&base), &local);
        edit_randomly(&chance, name, buffer_slice(&base), &remote);
        const char *broken = broken_diff(name, buffer_slice(&local), buffer_slice(&remote));
        if (!broken)
            broken = broken_merge(name, buffer_slice(&base), buffer_slice(&local),
                                  buffer_slice(&remote));
        EXPECT(!broken, "seed %zu: %s\n--- base\n%s\n--- local\n%s\n--- remote\n%s", seed, broken,
               base.data, local.data, remote.data);
        buffer_free(&base);
        buffer_free(&local);
        buffer_free(&remote);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(random_keys_keep_every_invariant),
                                       cmocka_unit_test(typing_a_document_gives_its_bytes),
                                       cmocka_unit_test(random_edits_diff_and_merge_soundly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
