/* Twenty sites edit at random, and get each other's batches late, twice, cut short and shuffled. */
#include "merge/peer/replica.h"
#include "model/xml/check.h"
#include "tests/support/chance.h"
#include "tests/support/testing.h"

enum { SITES = 20, CROWDED = 1500 };

typedef struct {
    Replica replica;
    Buffer stored;
    Offsets inbox; /* indices of batches */
} Peer;

typedef struct {
    Chance chance;
    Peer peers[SITES];
    ARRAY(Buffer) batches;
    size_t edits, beaten;
} Group;

static void change(Group *group, Peer *peer, const char *name, Slice text)
{
    Source source;
    Buffer batch = {0}, rendered = {0};
    Error error;
    MUST(source_load(&source, text, name, &error));
    EXPECT(replica_change(&peer->replica, &source, "someone", &batch, &error) &&
               replica_render(&peer->replica, AS_AGREED, &rendered, &error),
           "%s\n%.*s\n%s", error.message, WHOLE(text), buffer_string(&rendered));
    bool hides = false;
    EACH (node, &peer->replica.nodes)
        hides |= (*node)->was_hidden;
    /* A change can bring back what was left out for want of a declaration. */
    if (!hides && !slice_contains(text, "xmlns") && !slice_contains(text, "<!ENTITY"))
        EXPECT_SAME(buffer_slice(&rendered), text);
    for (Peer *other = group->peers; batch.size && other < group->peers + SITES; other++)
        for (size_t copies = 1 + !below(&group->chance, 8); copies--;)
            assert_true(ARRAY_PUSH(&other->inbox, group->batches.count));
    assert_true(ARRAY_PUSH(&group->batches, batch));
    buffer_free(&rendered);
    source_free(&source);
}

static bool is_sound(Slice text)
{
    Source source;
    Error error;
    const bool is = source_load(&source, text, "a.xml", &error) && source.format == FORMAT_XML &&
                    encoding_is_utf8(&source.encoding);
    source_free(&source);
    return is;
}

static void edit(Group *group, Peer *peer, const char *name)
{
    Buffer text = {0};
    Desk desk;
    Error error;
    EXPECT(replica_render(&peer->replica, AS_AGREED, &text, &error), "%s at %zu in\n%s",
           error.message, error.offset, text.data);
    desk_open(&desk, name, buffer_slice(&text));
    Document *document = &desk.document;
    for (size_t steps = 1 + below(&group->chance, 20); steps--;) {
        const size_t at = random_position(&group->chance, document),
                     before = document->journal.count;
        document->caret = (Caret){
            at, text.size > CROWDED ? random_position(&group->chance, document) : NO_OFFSET};
        (void)random_action(&group->chance, document, &(Aim){0}, &error);
        if (document->format != FORMAT_XML || is_sound(desk_text(&desk))) {
            MUST(buffer_assign(&text, desk_text(&desk), &error));
            group->edits += document->journal.count > before;
        } else {
            (void)document_undo(document, &error);
        }
    }
    desk_close(&desk);
    change(group, peer, name, buffer_slice(&text));
    buffer_free(&text);
}

static void reload(Peer *peer)
{
    Buffer stored = {0};
    Error error;
    replica_save(&peer->replica, &stored);
    replica_free(&peer->replica);
    buffer_move(&peer->stored, &stored);
    WireReader reader = {.rest = buffer_slice(&peer->stored)};
    MUST(replica_load(&peer->replica, &reader, &error) && wire_finished(&reader));
}

static void deliver(Group *group, Peer *peer, size_t tries)
{
    Error error;
    while (peer->inbox.count && tries--) {
        const size_t index = below(&group->chance, peer->inbox.count);
        Slice batch = buffer_slice(&group->batches.items[peer->inbox.items[index]]);
        const bool is_cut = !below(&group->chance, 10);
        BatchFate fate;
        batch.size = is_cut ? below(&group->chance, batch.size) : batch.size;
        MUST(replica_take(&peer->replica, batch, &fate, &error));
        assert_true(!is_cut || fate == BATCH_WAITS);
        if (fate != BATCH_WAITS)
            peer->inbox.items[index] = peer->inbox.items[--peer->inbox.count];
    }
    group->beaten += peer->replica.beaten;
    reload(peer);
}

static void open_group(Group *group, uint64_t seed, const char *name, Slice text)
{
    Error error;
    *group = (Group){.chance.state = seed << 32};
    for (size_t i = 0; i < SITES; i++)
        MUST(replica_init(&group->peers[i].replica, 1, hash_mix(seed, i), &error));
    change(group, group->peers, name, text);
}

/* Replaces `agreed` by the text that all sites end with. */
static void close_group(Group *group, Buffer *agreed)
{
    Buffer text = {0};
    Error error;
    for (Peer *peer = group->peers; peer < group->peers + SITES; peer++) {
        deliver(group, peer, SIZE_MAX);
        MUST(replica_render(&peer->replica, AS_AGREED, peer == group->peers ? agreed : &text,
                            &error));
        EXPECT_SAME(buffer_slice(peer == group->peers ? agreed : &text), buffer_slice(agreed));
        replica_free(&peer->replica);
        buffer_free(&peer->stored);
        ARRAY_FREE(&peer->inbox);
    }
    EACH (batch, &group->batches)
        buffer_free(batch);
    ARRAY_FREE(&group->batches);
    buffer_free(&text);
}

static void sites_converge(void **state)
{
    enum { STORIES = 8 };
    const size_t wanted = rounds_wanted(600);
    size_t beaten = 0;
    Buffer text = {0};
    Error error;
    (void)state;
    for (uint64_t seed = 1; seed <= STORIES; seed++) {
        const char *name = seed % 4 ? "a.xml" : "a.txt";
        Group group;
        buffer_clear(&text);
        random_document(&(Chance){.state = seed << 40}, &text);
        open_group(&group, seed, name, buffer_slice(&text));
        while (group.edits < (seed == 1 ? wanted : min_size(wanted, 600))) {
            Peer *peer = &group.peers[below(&group.chance, SITES)];
            deliver(&group, peer, below(&group.chance, 6 * peer->inbox.count + 1));
            if (peer->replica.vector.count)
                edit(&group, peer, name);
        }
        close_group(&group, &text);
        MUST(seed % 4 == 0 || xml_check(buffer_slice(&text), &error));
        beaten += group.beaten;
    }
    assert_true(beaten > 0);
    buffer_free(&text);
}

static void runs_of_two_sites_do_not_interleave(void **state)
{
    static const char *const steps[] = {"<p>x a y</p>",   "<p>x 1 y</p>",     "<p>x a b y</p>",
                                        "<p>x 1 2 y</p>", "<p>x a b c y</p>", "<p>x 1 2 3 y</p>"};
    Buffer text = {0};
    Group group;
    (void)state;
    open_group(&group, 1, "a.xml", slice_of("<p>x y</p>"));
    deliver(&group, &group.peers[1], SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        change(&group, &group.peers[i % 2], "a.xml", slice_of(steps[i]));
    close_group(&group, &text);
    EXPECT(slice_contains(buffer_slice(&text), " a b c ") &&
               slice_contains(buffer_slice(&text), " 1 2 3 "),
           "%s", text.data);
    buffer_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(sites_converge),
                                       cmocka_unit_test(runs_of_two_sites_do_not_interleave)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
