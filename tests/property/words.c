/* Two writers make a few edits each, some of them the same, with lineage that is inferred step by
 * step. A clean merge has every word once that nobody deleted, and no other; and unless someone
 * moved text, the first words keep their order. */
#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "tests/support/testing.h"
#include "tests/support/writers.h"

static void write_side(Writers *writers, const Chance *common, Side side, Buffer *text,
                       Lineage *lineage)
{
    Buffer before = {0};
    Error error;
    assert_true(lineage_set_unchanged(lineage, text->size));
    for (size_t edits = 1 + below(&writers->chance, 4), done = 0; done < edits; done++) {
        const Chance own = writers->chance;
        MUST(buffer_assign(&before, buffer_slice(text), &error));
        writers->chance = common && !done ? *common : own;
        writers_edit(writers, side, text);
        writers->chance = common && !done ? own : writers->chance;
        if (done + 1 < edits && below(&writers->chance, 2)) {
            writers_edit(writers, side, text);
            done++;
        }
        MUST(diff_infer_onward(buffer_slice(&before), buffer_slice(text), FORMAT_XML, NULL, lineage,
                               &error));
    }
    buffer_free(&before);
}

static bool keeps_order(Slice text, size_t first_words)
{
    size_t next = 0;
    for (size_t at = 0; (at = slice_find(text, at, slice_of(" w"))) < text.size; at++) {
        const size_t word = strtoul(text.data + at + 2, NULL, 10);
        if (word < next)
            return false;
        next = word < first_words ? word : next;
    }
    return true;
}

static void a_clean_merge_has_each_word_once(void **state)
{
    Buffer files[VERSION_COUNT] = {{0}, {0}, {0}};
    Lineage lineages[SIDE_COUNT] = {{0}, {0}};
    size_t clean = 0;
    Error error;
    (void)state;
    for (uint64_t seed = 1; seed <= rounds_wanted(3000); seed++) {
        Writers writers = {.chance.state = seed << 32};
        const Chance common = {.state = seed << 40};
        MergeRequest request = {.name = "a.xml"};
        Slice result;
        writers_begin(&writers, &files[VERSION_BASE]);
        const size_t first_words = writers.words;
        request.files[VERSION_BASE] = buffer_slice(&files[VERSION_BASE]);
        EACH_SIDE (side) {
            MUST(buffer_assign(&files[side], request.files[VERSION_BASE], &error));
            write_side(&writers, seed % 2 ? &common : NULL, side, &files[side], &lineages[side]);
            request.files[side] = buffer_slice(&files[side]);
            request.lineages[side] = seed % 3 ? &lineages[side] : NULL;
        }
        Merge *merge = merge_open(&request, &error);
        MUST(merge && merge_finish(merge, NULL, &result, &error));
        clean += !merge_conflict_count(merge);
        for (size_t word = 0; !merge_conflict_count(merge) && word < writers.words; word++)
            EXPECT(count_word(result, word) == !writers.is_deleted[word] &&
                       (word || writers.has_moved || keeps_order(result, first_words)),
                   "seed %zu, w%zu:\n%s--\n%s--\n%s--\n%.*s", (size_t)seed, word,
                   files[VERSION_BASE].data, files[SIDE_LOCAL].data, files[SIDE_REMOTE].data,
                   WHOLE(result));
        merge_free(merge);
    }
    assert_true(clean > rounds_wanted(3000) / 3);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&files[version]);
    EACH_SIDE (side)
        lineage_free(&lineages[side]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_clean_merge_has_each_word_once)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
