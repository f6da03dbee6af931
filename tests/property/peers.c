/* Two sites reach what a merge of their files gives. Many sites, whose copies of the folder arrive
 * late, in part and cut short, converge and lose nothing unannounced. */
#include "merge/three_way/choose.h"
#include "model/xml/check.h"
#include "src/merge/file_merge.h"
#include "src/peer/sync.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "tests/support/testing.h"
#include "tests/support/writers.h"

#include <stdio.h>

enum { SITES = 4, PATH_SIZE = 400 };

typedef struct {
    char file[PATH_SIZE], folder[PATH_SIZE], author[8];
    uint64_t id;
    size_t told;
    Buffer set_aside; /* all texts that it could restore */
} Member;

typedef struct {
    Writers writers;
    char *scratch;
    Member members[SITES];
} Group;

static void save(const char *path, Slice content)
{
    Error error;
    MUST(folder_make_parent(path, &error) && file_save(path, content, CACHED, &error));
}

static void note_set_aside(Member *member, const PeerOutcome *outcome)
{
    Arena strings = {0};
    Buffer without = {0}, with = {0};
    Shelved shelved;
    Error error;
    EACH (aside, &outcome->asides.all) {
        MUST(aside_read(outcome->site.home.data, aside->id, &strings, &shelved, &without, &with,
                        &error));
        assert_true(aside->conflict.line && aside->conflict.node.size);
        buffer_add(&member->set_aside, buffer_slice(&with));
        member->told++;
    }
    arena_free(&strings);
    buffer_free(&without);
    buffer_free(&with);
}

/* Returns how many batches it waits for. */
static size_t run(Member *member, PeerCommand command)
{
    PeerOutcome outcome;
    Error error;
    MUST(folder_make_parent(member->file, &error) &&
         peer_run(&(PeerRequest){command, member->file, member->folder, member->author, member->id},
                  &outcome, &error));
    const size_t waits = outcome.shared.waits.count;
    assert_false(outcome.has_crossed_gap || outcome.was_copied);
    note_set_aside(member, &outcome);
    peer_outcome_free(&outcome);
    return waits;
}

typedef enum { ONE_FOLDER, A_FOLDER_EACH } Sharing;

static Group *open_group(uint64_t seed, const char *name, Sharing sharing)
{
    Group *group = calloc(1, sizeof *group);
    EXPECT(group, "out of memory");
    group->writers.chance.state = seed << 32;
    group->scratch = make_scratch_folder();
    assert_int_equal(setenv("XDG_STATE_HOME", group->scratch, 1), 0);
    for (size_t i = 0; i < SITES; i++) {
        Member *member = &group->members[i];
        member->id = hash_mix(seed, i);
        (void)snprintf(member->file, PATH_SIZE, "%s/%zu/%s", group->scratch, i, name);
        (void)snprintf(member->folder, PATH_SIZE, "%s/shared-%zu", group->scratch,
                       sharing == ONE_FOLDER ? 0 : i);
        (void)snprintf(member->author, sizeof member->author, "site%zu", i);
    }
    return group;
}

static void close_group(Group *group)
{
    for (size_t i = 0; i < SITES; i++)
        buffer_free(&group->members[i].set_aside);
    remove_scratch_folder(group->scratch);
    free(group);
}

static void expect_agreement(const Group *group, size_t count, Buffer *agreed)
{
    Buffer other = {0};
    Error error;
    MUST(file_read(group->members[0].file, agreed, &error));
    for (size_t i = 1; i < count; i++) {
        MUST(file_read(group->members[i].file, &other, &error));
        EXPECT_SAME(buffer_slice(&other), buffer_slice(agreed));
    }
    buffer_free(&other);
}

static void drop_space(Slice text, Buffer *out)
{
    buffer_clear(out);
    for (size_t at = 0; at < text.size; at++)
        if (!is_space(text.data[at]))
            buffer_add_byte(out, text.data[at]);
}

/* Sets `*is_clean`, and returns whether the result is `agreed` but for white space. */
static bool merges_to(const char *name, const Buffer files[VERSION_COUNT], Side local, Slice agreed,
                      bool *is_clean)
{
    FileMerge job = {0};
    const MergeOptions options = {0};
    Buffer merged = {0}, wanted = {0};
    Slice result;
    Error error;
    MUST(buffer_assign(&job.files[VERSION_BASE], buffer_slice(&files[VERSION_BASE]), &error) &&
         buffer_assign(&job.files[VERSION_LOCAL], buffer_slice(&files[local]), &error) &&
         buffer_assign(&job.files[VERSION_REMOTE], buffer_slice(&files[other_side(local)]),
                       &error) &&
         file_merge_open(&job, name, &options, &error) &&
         merge_finish(job.merge, NULL, &result, &error));
    *is_clean = !merge_conflict_count(job.merge);
    drop_space(result, &merged);
    drop_space(agreed, &wanted);
    const bool is_same = slice_equal(buffer_slice(&merged), buffer_slice(&wanted));
    file_merge_free(&job);
    buffer_free(&merged);
    buffer_free(&wanted);
    return is_same;
}

/* An edit of the declaration can name an encoding that there is not. */
static bool can_be_shared(Slice file)
{
    Source source;
    Error error;
    const bool can = source_load(&source, file, "a.xml", &error) && source.format == FORMAT_XML;
    source_free(&source);
    return can;
}

static void make_three(Group *group, uint64_t seed, Buffer files[VERSION_COUNT])
{
    Error error;
    buffer_clear(&files[VERSION_BASE]);
    if (seed % 2)
        writers_begin(&group->writers, &files[VERSION_BASE]);
    else
        random_document(&group->writers.chance, &files[VERSION_BASE]);
    EACH_SIDE (side) {
        MUST(buffer_assign(&files[side], buffer_slice(&files[VERSION_BASE]), &error));
        for (size_t edits = seed % 2 ? 1 + below(&group->writers.chance, 3) : 0; edits--;)
            writers_edit(&group->writers, side, &files[side]);
        for (bool is_done = seed % 2; !is_done; is_done = can_be_shared(buffer_slice(&files[side])))
            edit_randomly(&group->writers.chance, "a.xml", buffer_slice(&files[VERSION_BASE]),
                          &files[side]);
    }
}

static void two_sites_reach_what_a_merge_gives(void **state)
{
    Buffer files[VERSION_COUNT] = {{0}, {0}, {0}}, agreed = {0};
    size_t counts[2] = {0, 0};
    (void)state;
    for (uint64_t seed = 1; seed <= rounds_wanted(120); seed++) {
        const char *name = seed % 8 ? "a.xml" : "a.txt";
        Group *group = open_group(seed, name, ONE_FOLDER);
        Member *members = group->members;
        make_three(group, seed, files);
        if (seed % 8 == 0)
            for (Version version = 0; version < VERSION_COUNT; version++)
                splice(&files[version], (Span){0, 0}, slice_of("Plain text.\n\n"));
        save(members[0].file, buffer_slice(&files[VERSION_BASE]));
        (void)run(&members[0], PEER_INIT);
        (void)run(&members[1], PEER_JOIN);
        EACH_SIDE (side)
            save(members[side].file, buffer_slice(&files[side]));
        for (size_t turn = 0; turn < 3; turn++)
            assert_int_equal(run(&members[turn % 2], PEER_SYNC), 0);
        expect_agreement(group, SIDE_COUNT, &agreed);
        /* Which of the two is the remote side is not theirs to say. */
        bool is_as_merged = false, is_clean = false;
        EACH_SIDE (local) {
            const bool is_same = merges_to(name, files, local, buffer_slice(&agreed), &is_clean);
            is_as_merged |= is_clean ? is_same && !members[0].told && !members[1].told
                                     : members[0].told && members[1].told;
        }
        EXPECT(is_as_merged, "seed %zu, told %zu and %zu:\n%s\n--\n%s\n--\n%s\n--\n%s",
               (size_t)seed, members[0].told, members[1].told, files[VERSION_BASE].data,
               files[0].data, files[1].data, agreed.data);
        counts[is_clean]++;
        close_group(group);
    }
    assert_true(counts[false] > 0 && counts[true] > 0);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&files[version]);
    buffer_free(&agreed);
}

typedef enum { FAITHFULLY, CARELESSLY } Carrying;

/* Makes the folder `to` as `from` is: all of it, or only some files, and some of those in part. */
static void carry(Chance *chance, const char *from, const char *to, Carrying carrying)
{
    Strings names = {0};
    Buffer source = {0}, target = {0}, content = {0}, present = {0};
    Error error;
    MUST(folder_list(from, &names, &error) && folder_list(to, &names, &error));
    strings_sort(&names);
    EACH (name, &names) {
        path_join(&source, from, *name);
        path_join(&target, to, *name);
        if (carrying == CARELESSLY && !below(chance, 3))
            continue;
        if (!file_exists(source.data)) {
            MUST(file_remove(target.data, &error));
            continue;
        }
        MUST(file_read(source.data, &content, &error));
        if (file_read(target.data, &present, &error) &&
            slice_equal(buffer_slice(&present), buffer_slice(&content)))
            continue;
        if (carrying == CARELESSLY && !below(chance, 6))
            buffer_resize(&content, below(chance, content.size));
        save(target.data, buffer_slice(&content));
    }
    strings_free(&names);
    buffer_free(&source);
    buffer_free(&target);
    buffer_free(&content);
    buffer_free(&present);
}

static void deliver(Group *group, size_t from, size_t to, Carrying carrying)
{
    Site site;
    Buffer source = {0}, target = {0};
    Error error;
    MUST(site_open(&site, group->members[from].file, &error));
    buffer_printf(&source, "%s/", group->members[from].folder);
    buffer_printf(&target, "%s/", group->members[to].folder);
    shared_folder_add_name(&site, site.id, 0, &source);
    shared_folder_add_name(&site, site.id, 0, &target);
    site_close(&site);
    if (from != to)
        carry(&group->writers.chance, source.data, target.data, carrying);
    buffer_free(&source);
    buffer_free(&target);
}

static void expect_nothing_lost(const Group *group, Slice agreed, uint64_t seed)
{
    for (size_t word = 0; word < group->writers.words; word++) {
        const size_t count = count_word(agreed, word);
        bool is_set_aside = false;
        for (size_t i = 0; i < SITES; i++)
            is_set_aside |= count_word(buffer_slice(&group->members[i].set_aside), word) > 0;
        EXPECT(count <= 1, "seed %zu: w%zu is there twice\n%.*s", (size_t)seed, word,
               WHOLE(agreed));
        EXPECT(count || group->writers.is_deleted[word] || is_set_aside, "seed %zu: w%zu is lost",
               (size_t)seed, word);
        EXPECT(!count || !group->writers.is_deleted[word] ||
                   group->members[group->writers.deleter[word]].told,
               "seed %zu: w%zu came back unannounced", (size_t)seed, word);
    }
}

static void settle_down(Group *group, size_t count)
{
    size_t waits = 0;
    for (size_t round = 0; round < 4; round++) {
        waits = 0;
        for (size_t to = 0; to < count; to++) {
            for (size_t from = 0; from < count; from++)
                deliver(group, from, to, FAITHFULLY);
            waits += run(&group->members[to], PEER_SYNC);
        }
    }
    assert_int_equal(waits, 0);
}

static void many_sites_converge_and_lose_nothing(void **state)
{
    Buffer text = {0};
    Error error;
    (void)state;
    for (uint64_t seed = 1; seed <= rounds_wanted(120) / 30; seed++) {
        Group *group = open_group(seed, "a.xml", A_FOLDER_EACH);
        const size_t steps = seed % 4 ? 20 : 150;
        size_t count = 1;
        writers_begin(&group->writers, &text);
        save(group->members[0].file, buffer_slice(&text));
        (void)run(&group->members[0], PEER_INIT);
        for (size_t step = 0; step < steps; step++) {
            /* The last to join finds checkpoints, and work under way. */
            if (count < SITES && (count < SITES - 1 || step == steps * 3 / 4)) {
                for (size_t from = 0; from < count; from++)
                    deliver(group, from, count, FAITHFULLY);
                (void)run(&group->members[count++], PEER_JOIN);
            }
            const size_t site = below(&group->writers.chance, count);
            for (size_t from = 0; from < count; from++)
                if (below(&group->writers.chance, 3))
                    deliver(group, from, site, (Carrying)below(&group->writers.chance, 2));
            MUST(file_read(group->members[site].file, &text, &error));
            writers_edit(&group->writers, site, &text);
            save(group->members[site].file, buffer_slice(&text));
            (void)run(&group->members[site], PEER_SYNC);
        }
        settle_down(group, count);
        expect_agreement(group, count, &text);
        MUST(xml_check(buffer_slice(&text), &error));
        expect_nothing_lost(group, buffer_slice(&text), seed);
        close_group(group);
    }
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_sites_reach_what_a_merge_gives),
                                       cmocka_unit_test(many_sites_converge_and_lose_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
