/* Workspaces that edit, lock, commit, update, restore and revert at random. Every word that anyone
 * types is unique, so after each update each one can be accounted for. */
#include "model/edit/deleting.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/edit/pasting.h"
#include "model/xml/check.h"
#include "src/system/files.h"
#include "src/system/saving.h"
#include "src/workspace/pinning.h"
#include "src/workspace/restoring.h"
#include "src/workspace/reverting.h"
#include "src/workspace/tracking.h"
#include "src/workspace/undo.h"
#include "tests/support/chance.h"
#include "tests/support/team.h"

#include <stdio.h>

enum { ROUNDS_IN_A_STORY = 400, CROWDED = 2500 };

typedef struct {
    Team team;
    Chance chance;
    size_t words, updates, set_aside, restored, overwritten;
    bool reshapes;
} Story;

/* Counts each w123w in the text. */
static void count_words(Slice text, Table *counts, Offsets *numbers)
{
    for (size_t at = 0; (at = slice_find_byte(text, at, 'w')) < text.size; at++) {
        char *end = NULL;
        const size_t number =
            is_digit(text.data[at + 1]) ? strtoul(text.data + at + 1, &end, 10) : 0;
        if (number && *end == 'w')
            assert_true(table_set(counts, number, table_get(counts, number) + 1) &&
                        (!numbers || ARRAY_PUSH(numbers, number)));
    }
}

/* A place in content that cuts no word. */
static size_t random_gap(Story *story, Document *document)
{
    for (;;) {
        const size_t at = below(&story->chance, document_size(document));
        if (lex_in_content(context_state_at(document, at)) && context_depth_at(document, at) &&
            strchr(" \n<", document_byte_at(document, at)))
            return at;
    }
}

static void type_words(Story *story, Document *document)
{
    static const char *const forms[] = {" %s ",         " %s %s. ",
                                        "<p>%s %s</p>", "\n<s k=\"%s\"><p>%s</p></s>\n",
                                        "<!-- %s -->",  "<e/> %s "};
    char words[2][24], keys[120];
    Error error;
    for (size_t i = 0; i < COUNT_OF(words); i++)
        (void)snprintf(words[i], sizeof words[i], "w%zuw", ++story->words);
    (void)snprintf(keys, sizeof keys, ONE_OF(&story->chance, forms), words[0], words[1]);
    MUST(press(document, slice_of(keys), &error));
}

static void edit_once(Story *story, Document *document)
{
    const size_t at = random_gap(story, document), element = context_parent_start(document, at);
    const bool is_inner = context_depth_at(document, at) > 1,
               is_crowded = document_size(document) > CROWDED;
    const size_t action = below(&story->chance, is_crowded ? 5 : 12);
    Buffer removed = {0};
    size_t identity = 0;
    Error error;
    document->caret = (Caret){at, NO_OFFSET};
    if (action < 2 && is_inner) {
        MUST(edit_delete_span(document, element_span(context_element_starting(document, element)),
                              &removed, &identity, &error));
        document->caret.cursor = random_gap(story, document);
        MUST(action == 0 || !story->reshapes ||
             edit_paste(document, buffer_slice(&removed), identity, PASTE_AS_IT_FITS, &error));
    } else if (action < 4) {
        const size_t start = lines_skip_space_forwards(document, at);
        if (document_byte_at(document, start) == 'w')
            MUST(edit_delete_span(document, (Span){start, lines_next_word(document, start)}, NULL,
                                  NULL, &error));
        if (action == 3)
            type_words(story, document);
    } else if (action == 4 && is_inner && story->reshapes) {
        document->caret.cursor = element + 1;
        MUST(press(document, slice_of(below(&story->chance, 2) ? "\x7fp" : "\x7fs"), &error));
    } else {
        type_words(story, document);
    }
    buffer_free(&removed);
}

static void edit(Story *story, size_t author)
{
    Desk desk;
    Error error;
    team_edit(&story->team, author, &desk);
    for (size_t count = 1 + below(&story->chance, 3); count--;)
        edit_once(story, &desk.document);
    if (below(&story->chance, 3)) {
        team_save(&story->team, author, &desk);
        return;
    }
    /* As another tool would: with no operations recorded. */
    MUST(file_save(workspace_path(&story->team.workspaces[author], story->team.file),
                   desk_text(&desk), CACHED, &error));
    desk_close(&desk);
}

static void pin(Story *story, size_t author)
{
    static const char *const xpaths[] = {"(//p)[1]", "(//p)[last()]", "(//s)[2]", "(//s)[3]/*"};
    Workspace *workspace = &story->team.workspaces[author];
    const bool sets = below(&story->chance, 2);
    const PinRequest request = {below(&story->chance, 2) ? PIN_LOCK : PIN_MARK,
                                sets ? PIN_SET : PIN_CLEAR,
                                sets ? ONE_OF(&story->chance, xpaths) : "//*", 0};
    Strings done = {0};
    Error error;
    MUST(workspace_pin(workspace, workspace->files.items, NULL, &request, &done, &error) ||
         error.kind == ERROR_FAILED);
    strings_free(&done);
}

/* Counts the words that restoring each set-aside change would bring, and discards them. */
static size_t count_set_aside(Workspace *workspace, Table *counts)
{
    Shelf shelf = {0};
    Buffer without = {0}, with = {0};
    Error error;
    MUST(shelf_list(workspace, 0, &shelf, &error));
    EACH (shelved, &shelf) {
        MUST(shelf_read(workspace, shelved, &without, &with, &error) &&
             xml_check(buffer_slice(&with), &error) &&
             shelf_forget(workspace, shelved->id, &error));
        count_words(buffer_slice(&with), counts, NULL);
    }
    const size_t count = shelf.count;
    ARRAY_FREE(&shelf);
    buffer_free(&without);
    buffer_free(&with);
    return count;
}

static void update(Story *story, size_t author, const MergeOptions *options)
{
    enum { RESULT = VERSION_COUNT, SHELF, TEXTS };
    Workspace *workspace = &story->team.workspaces[author];
    Buffer texts[TEXTS] = {{0}};
    Table counts[TEXTS] = {{0}};
    Offsets numbers = {0};
    Error error;
    team_read(&story->team, author, &texts[VERSION_LOCAL]);
    MUST(contents_get(&workspace->database, workspace->files.items[0].reference,
                      &texts[VERSION_BASE], &error));
    const bool is_done = team_update(&story->team, author, options);
    MUST(contents_get(&workspace->database, workspace->files.items[0].reference,
                      &texts[VERSION_REMOTE], &error));
    team_read(&story->team, author, &texts[RESULT]);
    MUST(xml_check(buffer_slice(&texts[RESULT]), &error));
    if (!is_done)
        EXPECT_SAME(buffer_slice(&texts[RESULT]), buffer_slice(&texts[VERSION_LOCAL]));
    for (size_t i = 0; i <= RESULT; i++)
        count_words(buffer_slice(&texts[i]), &counts[i], &numbers);
    const size_t set_aside = count_set_aside(workspace, &counts[SHELF]);
    const bool is_plain = !set_aside && (!options || options->policy != POLICY_SHARE);
    EACH (number, &numbers) {
        const size_t local = table_get(&counts[VERSION_LOCAL], *number),
                     remote = table_get(&counts[VERSION_REMOTE], *number);
        const size_t base = table_get(&counts[VERSION_BASE], *number),
                     result = table_get(&counts[RESULT], *number);
        const bool is_deleted = local < base || remote < base;
        const char *trouble =
            !is_deleted && !result && !table_get(&counts[SHELF], *number) ? "is lost" : NULL;
        /* To a diff, a node that was moved or renamed, and also rewritten, is a new one. */
        if (is_plain && !story->reshapes && base == 1 && local + remote < 2 && result && options &&
            options->policy != POLICY_COMBINE)
            trouble = "was deleted, and is back";
        if (is_plain && !base && result > local + remote)
            trouble = "is doubled";
        EXPECT(!trouble,
               "w%zuw %s with policy %s and unit %s\n--- base\n%s\n--- local\n%s\n--- "
               "remote\n%s\n--- result\n%s",
               *number, trouble, policy_name(options ? options->policy : POLICY_MANUAL),
               unit_name(options ? options->unit : UNIT_WORD), texts[VERSION_BASE].data,
               texts[VERSION_LOCAL].data, texts[VERSION_REMOTE].data, texts[RESULT].data);
    }
    story->updates += is_done;
    story->set_aside += set_aside;
    for (size_t i = 0; i < TEXTS; i++) {
        buffer_free(&texts[i]);
        table_free(&counts[i]);
    }
    ARRAY_FREE(&numbers);
}

/* Restores, in random order, what has this cause or depends on that. */
static size_t restore_all(Story *story, Workspace *workspace, const char *cause, Policy policy)
{
    Shelf shelf = {0};
    Error error;
    size_t count = 0;
    MUST(shelf_list(workspace, 0, &shelf, &error));
    while (shelf.count) {
        Shelved *drawn = &shelf.items[below(&story->chance, shelf.count)];
        if (strcmp(drawn->cause, cause) == 0 || strcmp(drawn->cause, "dependence") == 0) {
            MUST(workspace_restore(workspace, drawn, &(MergeOptions){.policy = policy}, NULL, NULL,
                                   &error) ||
                 (policy == POLICY_LOCAL && strstr(error.message, "stays set aside")));
            count++;
        }
        *drawn = shelf.items[--shelf.count];
    }
    ARRAY_FREE(&shelf);
    return count;
}

static void update_and_restore(Story *story, size_t author, MergeOptions options)
{
    Team *team = &story->team;
    Workspace *workspace = &team->workspaces[author];
    const Policy policy = below(&story->chance, 2) ? POLICY_LOCAL : POLICY_REMOTE;
    const size_t version = workspace->version;
    Buffer opposite = {0}, restored = {0};
    Error error;
    options.policy = policy == POLICY_LOCAL ? POLICY_REMOTE : POLICY_LOCAL;
    assert_true(team_update(team, author, &options));
    if (workspace->version == version)
        return;
    team_read(team, author, &opposite);
    MUST(workspace_undo_update(workspace, &error));
    options.policy = policy;
    assert_true(team_update(team, author, &options));
    Shelf shelf = {0};
    bool is_by_policy = false, is_by_lock = false, has_dependents = false;
    MUST(shelf_list(workspace, 0, &shelf, &error));
    EACH (shelved, &shelf) {
        is_by_policy |= strcmp(shelved->cause, "policy") == 0;
        is_by_lock |= strcmp(shelved->cause, "lock") == 0;
        has_dependents |= strcmp(shelved->cause, "dependence") == 0;
    }
    /* What depends on a locked change would bring that one back with it. */
    if (is_by_policy && !(is_by_lock && has_dependents)) {
        story->restored += restore_all(story, workspace, "policy", POLICY_MANUAL);
        team_read(team, author, &restored);
        EXPECT_SAME(buffer_slice(&restored), buffer_slice(&opposite));
    }
    Table ignored = {0};
    (void)count_set_aside(workspace, &ignored);
    table_free(&ignored);
    ARRAY_FREE(&shelf);
    buffer_free(&opposite);
    buffer_free(&restored);
}

/* Commands that overwrite the file, with edits between them. A word that was typed and not
 * committed is afterwards in the file or set aside. */
static void overwrite(Story *story, size_t author)
{
    Team *team = &story->team;
    Workspace *workspace = &team->workspaces[author];
    const char *path = team->file;
    Buffer text = {0};
    Table kept = {0};
    Offsets typed = {0};
    Strings done = {0};
    Error error;
    const size_t committed_words = story->words;
    for (size_t steps = 2 + below(&story->chance, 4); steps--;) {
        Desk desk;
        team_edit(team, author, &desk);
        desk.document.caret.cursor = random_gap(story, &desk.document);
        type_words(story, &desk.document);
        team_save(team, author, &desk);
        const Policy policy = below(&story->chance, 2) ? POLICY_LOCAL : POLICY_REMOTE;
        const size_t action = below(&story->chance, 6);
        team_read(team, author, &text);
        count_words(buffer_slice(&text), &kept, &typed);
        if (action == 0)
            MUST(workspace_revert(workspace, &(Paths){&path, 1, 1}, &done, &error));
        else if (action == 1)
            MUST(workspace_undo_update(workspace, &error) || error.kind == ERROR_REFUSED ||
                 strstr(error.message, "no update"));
        else if (action < 4)
            assert_true(team_update(team, author, &(MergeOptions){.policy = policy}));
        else
            (void)restore_all(story, workspace, action == 4 ? "policy" : "revert", policy);
        MUST(workspace_reload(workspace, &error));
    }
    table_free(&kept);
    team_read(team, author, &text);
    count_words(buffer_slice(&text), &kept, NULL);
    story->overwritten += count_set_aside(workspace, &kept);
    EACH (number, &typed)
        EXPECT(*number <= committed_words || table_get(&kept, *number), "w%zuw is lost from\n%s",
               *number, text.data);
    buffer_free(&text);
    table_free(&kept);
    ARRAY_FREE(&typed);
    strings_free(&done);
}

static void converge(Story *story)
{
    Team *team = &story->team;
    Buffer first = {0}, other = {0};
    Error error;
    for (size_t author = 0; author < team->count; author++) {
        MUST(database_script(&team->workspaces[author].database, "DELETE FROM pins", &error));
        update(story, author, &(MergeOptions){.policy = POLICY_COMBINE});
        assert_true(team_commit(team, author));
    }
    for (size_t author = 0; author < team->count; author++) {
        update(story, author, NULL);
        team_read(team, author, author ? &other : &first);
        EXPECT_SAME(buffer_slice(author ? &other : &first), buffer_slice(&first));
    }
    buffer_free(&first);
    buffer_free(&other);
}

static void play(Story *story, size_t authors, size_t rounds)
{
    team_open(&story->team, authors, "doc.xml",
              "<d>\n<s><p>one two three.</p><p>four five</p></s>\n<s><p>six seven</p></s>\n</d>\n");
    while (rounds--) {
        const size_t author = below(&story->chance, authors), action = below(&story->chance, 20);
        const MergeOptions options = {
            .unit =
                (Unit)(below(&story->chance, 2) ? UNIT_WORD : below(&story->chance, UNIT_COUNT)),
            .policy = (Policy)below(&story->chance,
                                    below(&story->chance, 8) ? POLICY_SHARE : POLICY_COUNT)};
        if (action < 9)
            edit(story, author);
        else if (action == 9)
            pin(story, author);
        else if (action == 10 || action == 13)
            update_and_restore(story, author, options);
        else if (action == 11 && below(&story->chance, 2))
            overwrite(story, author);
        else if (action < 18)
            update(story, author, &options);
        if (action >= 13)
            (void)team_commit(&story->team, author);
    }
    converge(story);
    team_close(&story->team);
}

static void workspaces_converge_and_lose_no_word(void **state)
{
    const size_t rounds = rounds_wanted(1600);
    Story story = {0};
    (void)state;
    for (size_t seed = 1; (seed - 1) * ROUNDS_IN_A_STORY < rounds; seed++) {
        story.chance = (Chance){.state = seed << 32};
        story.reshapes = seed % 3;
        play(&story, seed % 4 ? MOST_AUTHORS : 3, ROUNDS_IN_A_STORY);
    }
    print_message("%zu rounds: %zu words typed, %zu updates, %zu changes set aside, %zu restored\n",
                  rounds, story.words, story.updates, story.set_aside, story.restored);
    assert_true(story.set_aside && story.restored && story.overwritten);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(workspaces_converge_and_lose_no_word)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
