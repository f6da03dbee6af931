/* Two authors edit a document full of look-alikes by keys, each in a workspace, with saves, commits
 * and undo in between. The oracle does the same to tagged nodes, and so knows what must come out.
 */
#include "merge/markers/markers.h"
#include "model/edit/deleting.h"
#include "model/edit/pasting.h"
#include "model/edit/structure.h"
#include "src/workspace/update_plan.h"
#include "tests/support/tagged.h"
#include "tests/support/team.h"

#include <iconv.h>
#include <stdio.h>

enum { AUTHORS = 2, MOST_ACTIONS = 3, FEWEST_WORDS = 5 };

typedef struct {
    const char *file, *prolog, *encoding;
} Flavour;

static const Flavour flavours[] = {
    {"d.xml", "", "UTF-8"},
    {"d.xml", "<?xml version=\"1.0\" encoding=\"ISO-8859-1\"?>\n", "ISO-8859-1"},
    {"d.xml", "\xEF\xBB\xBF", "UTF-16LE"},
    {"d.txt", "", "UTF-8"},
    {"d.txt", "\xEF\xBB\xBF", "UTF-16BE"}};

typedef struct {
    Team *team;
    size_t seat, number; /* in the team; as an author */
    bool commits;
    Chance chance;
    Desk desk;
    Tagged tagged;
    size_t prolog, next_tag;
    /* The nodes that an edit has made, moved, deleted or stood next to; the ends of their lists. */
    bool touched[MOST_TAGS], touched_ends[MOST_TAGS], reached[MOST_TAGS];
    Buffer story;
} Author;

static Document *document_of(Author *author)
{
    return &author->desk.document;
}

static Span span_of(const Author *author, size_t node)
{
    const Span span = author->tagged.spans[node];
    return (Span){author->prolog + span.start, author->prolog + span.end};
}

static void type_at(Author *author, size_t anchor, size_t cursor, const char *keys)
{
    Error error;
    document_of(author)->caret = (Caret){cursor, anchor};
    MUST(press(document_of(author), slice_of(keys), &error));
    buffer_printf(&author->story, "  at %zu (from %zd) keys \"%s\"\n", cursor, (ssize_t)anchor,
                  keys);
}

/* Notes the neighbours of a node that has just come, or is about to go. */
static void touch_around(Author *author, size_t node)
{
    size_t children[MOST_TAGS];
    const size_t parent = tagged_slot(&author->tagged, node)->parent;
    const size_t count = tagged_children(&author->tagged, parent, children);
    author->reached[parent] = true;
    for (size_t i = 0; i < count; i++) {
        author->touched[children[i]] |= children[i] == node || (i && children[i - 1] == node) ||
                                        (i + 1 < count && children[i + 1] == node);
        author->touched_ends[parent] |= children[i] == node && count == 1;
    }
}

/* Puts `node`, or a new one with `label`, after a sibling, or first with 0. */
static size_t place(Author *author, size_t node, const char *label, size_t parent, size_t after)
{
    Tagged *tagged = &author->tagged;
    const size_t slot = author->next_tag++;
    TagEdit edit = {TAG_PLACE,
                    node ? node : slot,
                    after ? tagged->nodes[after].slot : 0,
                    parent,
                    slot,
                    {.is_word = strlen(label) > 1}};
    (void)snprintf(edit.made.label, sizeof edit.made.label, "%s", label);
    tagged_apply(tagged, edit);
    touch_around(author, edit.node);
    return edit.node;
}

static void take_out(Author *author, size_t node)
{
    touch_around(author, node);
    tagged_apply(&author->tagged, (TagEdit){.verb = TAG_REMOVE, .node = node});
}

/* A random node with this label; 0 if there is none. */
static size_t pick(Author *author, const char *label)
{
    size_t found = 0, seen = 0;
    for (size_t node = TAG_ROOT; node < MOST_TAGS; node++)
        if (strcmp(author->tagged.nodes[node].label, label) == 0 &&
            tagged_has(&author->tagged, node) && !below(&author->chance, ++seen))
            found = node;
    return found;
}

static void save(Author *author, bool commits)
{
    buffer_printf(&author->story, "  %s\n", commits ? "commit" : "save");
    team_save(author->team, author->seat, &author->desk);
    assert_true(!commits || team_commit(author->team, author->seat));
    team_edit(author->team, author->seat, &author->desk);
}

static void perhaps_save(Author *author)
{
    const size_t luck = below(&author->chance, 4);
    if (luck < 2)
        save(author, luck && author->commits);
}

static void edit_words(Author *author, size_t paragraph)
{
    size_t words[MOST_TAGS];
    const size_t count = tagged_children(&author->tagged, paragraph, words);
    const size_t word = words[below(&author->chance, count)];
    const Span span = span_of(author, word);
    char keys[16];
    if (count > FEWEST_WORDS && below(&author->chance, 2)) {
        type_at(author, span.start - (word != words[0]), span.end + (word == words[0]), "\x7f");
        take_out(author, word);
        return;
    }
    /* Only one author repeats words, since a merge takes two equal insertions for one. */
    (void)snprintf(keys, sizeof keys, author->number ? " very" : " new%zu", author->next_tag);
    type_at(author, NO_OFFSET, span.end, keys);
    (void)place(author, 0, keys + 1, paragraph, word);
}

/* Deletes a paragraph, and perhaps types a near copy in its place. */
static void replace_paragraph(Author *author, size_t paragraph, bool types_anew)
{
    const Tagged before = author->tagged;
    const bool is_xml = before.format == FORMAT_XML;
    const Span span = span_of(author, paragraph);
    size_t words[MOST_TAGS], last = 0;
    const size_t count = tagged_children(&before, paragraph, words);
    Buffer keys = {0};
    type_at(author, span.start, span.end, "\x7f");
    if (types_anew) {
        const size_t made =
            place(author, 0, "p", tagged_slot(&before, paragraph)->parent, paragraph);
        char own[16];
        (void)snprintf(own, sizeof own, "own%zu", made);
        buffer_add_string(&keys, is_xml ? "<p>" : "");
        for (size_t i = 0; i <= count; i++) {
            const char *label = i < count ? before.nodes[words[i]].label : own;
            buffer_printf(&keys, "%s%s", i ? " " : "", label);
            last = place(author, 0, label, made, last);
        }
        buffer_add_string(&keys, is_xml ? "" : "\n\n");
        perhaps_save(author);
        type_at(author, NO_OFFSET, span.start, keys.data);
    }
    take_out(author, paragraph);
    buffer_free(&keys);
}

static void move_paragraph(Author *author, size_t paragraph)
{
    const size_t target = pick(author, "p");
    const Span span = span_of(author, paragraph);
    const size_t end = span_of(author, target).end;
    Buffer clipboard = {0};
    size_t identity = 0;
    Error error;
    if (target == paragraph)
        return;
    MUST(edit_delete_span(document_of(author), span, &clipboard, &identity, &error));
    buffer_printf(&author->story, "  cut %zu-%zu, for after %zu\n", span.start, span.end, end);
    perhaps_save(author);
    document_of(author)->caret = (Caret){end - (end > span.start ? span_size(span) : 0), NO_OFFSET};
    /* After a save here the editor is a new one, and the text comes from the system's clipboard. */
    MUST(edit_paste(document_of(author), buffer_slice(&clipboard),
                    document_of(author)->journal.count ? identity : 0, PASTE_AS_IT_FITS, &error));
    touch_around(author, paragraph);
    (void)place(author, paragraph, "", tagged_slot(&author->tagged, target)->parent, target);
    buffer_free(&clipboard);
}

static void edit_markup(Author *author, size_t node)
{
    const Span span = span_of(author, node);
    Error error;
    if (below(&author->chance, 2) && !author->tagged.nodes[node].marks) {
        type_at(author, NO_OFFSET, span.start + 2, author->number ? " b=\"1" : " a=\"1");
        author->reached[node] = true;
        tagged_apply(&author->tagged,
                     (TagEdit){.verb = TAG_MARK, .node = node, .made.marks = 1U << author->number});
        return;
    }
    document_of(author)->caret = (Caret){span.end, span.start};
    MUST(edit_wrap(document_of(author), slice_of(author->number ? "w" : "v"), &error));
    buffer_printf(&author->story, "  wrap %zu-%zu\n", span.start, span.end);
    touch_around(author, node);
    (void)place(author, node, "",
                place(author, 0, author->number ? "w" : "v",
                      tagged_slot(&author->tagged, node)->parent, node),
                0);
}

static void undo_and_redo(Author *author)
{
    Document *document = document_of(author);
    const size_t done = document->done;
    Error error;
    while (document->done)
        MUST(document_undo(document, &error));
    while (document->done < done)
        MUST(document_redo(document, &error));
    buffer_add_string(&author->story, "  undo all, redo all\n");
}

static void act(Author *author)
{
    const bool is_xml = author->tagged.format == FORMAT_XML;
    const size_t paragraph = pick(author, "p"), section = pick(author, "s");
    const size_t kind = below(&author->chance, is_xml ? 9 : 6);
    Buffer text = {0};
    tagged_render(&author->tagged, &text);
    if (paragraph && kind < 3) {
        edit_words(author, paragraph);
    } else if (paragraph && kind < 5) {
        replace_paragraph(author, paragraph, kind == 3);
    } else if (paragraph && kind == 5) {
        move_paragraph(author, paragraph);
    } else if (paragraph && kind < 8) {
        edit_markup(author, below(&author->chance, 3) ? paragraph : section);
    } else if (section) {
        type_at(author, span_of(author, section).start, span_of(author, section).end, "\x7f");
        take_out(author, section);
    }
    if (!below(&author->chance, 4))
        undo_and_redo(author);
    tagged_render(&author->tagged, &text);
    EXPECT_SAME(slice_from(desk_text(&author->desk), author->prolog), buffer_slice(&text));
    buffer_free(&text);
}

/* Leaves the last edit unsaved. */
static void work(Author *author, const Tagged *base, const Flavour *flavour)
{
    author->tagged = *base;
    author->prolog = strlen(flavour->prolog);
    author->next_tag = FIRST_OWN_TAG + author->number * TAGS_PER_AUTHOR;
    team_edit(author->team, author->seat, &author->desk);
    for (size_t left = 1 + below(&author->chance, MOST_ACTIONS); left--;) {
        act(author);
        if (left)
            perhaps_save(author);
    }
}

static bool is_below(const Tagged *tagged, size_t node, size_t ancestor)
{
    const Slot *slot = tagged_slot(tagged, node);
    return node == ancestor || (slot && is_below(tagged, slot->parent, ancestor));
}

static bool has_gained(const Tagged *base, const Tagged *own, size_t node)
{
    size_t children[MOST_TAGS];
    bool has = own->nodes[node].marks || own->nodes[node].slot != base->nodes[node].slot;
    for (size_t i = tagged_children(own, node, children); i-- > 0;)
        has |= own->nodes[children[i]].slot != base->nodes[children[i]].slot;
    return has;
}

typedef enum { APART, MEETING, CLASHING } Relation;

static Relation relate(const Tagged *base, const Author *one, const Author *other)
{
    Relation relation = APART;
    for (size_t node = TAG_ROOT; node < FIRST_OWN_TAG; node++) {
        const bool is_gone = tagged_has(base, node) && !tagged_has(&one->tagged, node);
        /* Whether a deletion may follow a node that was moved is left open. */
        if (is_gone && tagged_has(&other->tagged, node) && has_gained(base, &other->tagged, node) &&
            other->tagged.nodes[node].slot == base->nodes[node].slot)
            return CLASHING;
        bool meets = (one->touched[node] && other->touched[node]) ||
                     (one->touched_ends[node] && other->reached[node]);
        for (size_t inner = TAG_ROOT; is_gone && inner < FIRST_OWN_TAG; inner++)
            meets |=
                is_below(base, inner, node) && (other->touched[inner] || other->reached[inner]);
        relation = meets ? MEETING : relation;
    }
    return relation;
}

/* Where a node has its old bytes again, it is taken for unchanged, whatever was done to it. */
static bool has_come_full_circle(Tagged *base, Tagged *own)
{
    Buffer before = {0}, after = {0};
    tagged_render(base, &before);
    tagged_render(own, &after);
    bool has = slice_equal(buffer_slice(&before), buffer_slice(&after));
    for (size_t node = TAG_ROOT; node < FIRST_OWN_TAG; node++) {
        const Slice text = slice_span(buffer_slice(&before), base->spans[node]);
        for (size_t twin = TAG_ROOT; text.size && twin < MOST_TAGS; twin++) {
            const bool is_replaced =
                !tagged_has(own, node) && twin >= FIRST_OWN_TAG && tagged_has(own, twin) &&
                tagged_slot(own, twin)->parent == tagged_slot(base, node)->parent;
            bool is_rebuilt = false;
            for (size_t inner = TAG_ROOT; twin == node && inner < FIRST_OWN_TAG; inner++)
                is_rebuilt |= inner != node && is_below(base, inner, node) &&
                              own->nodes[inner].slot != base->nodes[inner].slot;
            has |= (is_replaced || is_rebuilt) &&
                   slice_equal(text, slice_span(buffer_slice(&after), own->spans[twin]));
        }
    }
    buffer_free(&before);
    buffer_free(&after);
    return has;
}

/* Replaces `result` by what an update would give; it is empty if there is a conflict. */
static void predict(Author *author, const Edited *edited, SiblingOrder order, Buffer *result)
{
    Update update;
    Source source = {0};
    Slice file;
    Error error;
    buffer_clear(result);
    MUST(update_plan(&update, &author->team->workspaces[author->seat],
                     &(UpdateRequest){.author = "ben",
                                      .version = NO_OFFSET,
                                      .edited = edited,
                                      .edited_count = edited != NULL,
                                      .shown = author->team->file},
                     &error));
    if (!update_needs_person(&update)) {
        MUST(merge_finish(update.files.items[0]->content, NULL, &file, &error) &&
             source_load(&source, file, author->team->file, &error));
        tagged_normalise(source.text, author->tagged.format, order, result);
    }
    source_free(&source);
    update_free(&update);
}

static void expect_both_edits(const Author *first, const Author *second, SiblingOrder order,
                              Buffer *expected)
{
    Tagged both = first->tagged;
    Buffer text = {0};
    for (size_t i = 0; i < second->tagged.log_count; i++) {
        both.log_count = 0;
        tagged_apply(&both, second->tagged.log[i]);
    }
    tagged_render(&both, &text);
    tagged_normalise(buffer_slice(&text), both.format, order, expected);
    buffer_free(&text);
}

static size_t rounds_by_relation[CLASHING + 1];

/* Replaces `result` as predict does. */
static void judge(Tagged *base, Author *remote, Author *local, uint64_t seed, Buffer *result)
{
    const Relation relation =
        (Relation)max_size(relate(base, remote, local), relate(base, local, remote));
    const SiblingOrder order = relation == APART ? IN_ORDER : IN_ANY_ORDER;
    Buffer unsaved = {0}, expected = {0}, otherwise = {0}, text = {0};
    Unsaved edits;
    team_unsaved(local->team, &local->desk, &edits);
    predict(local, &edits.edited, order, &unsaved);
    team_forget_unsaved(&edits);
    save(local, false);
    predict(local, NULL, order, result);
    expect_both_edits(remote, local, order, &expected);
    expect_both_edits(local, remote, order, &otherwise);
    const Slice got = buffer_slice(result);
    const bool is_right =
        slice_equal(got, buffer_slice(&expected)) || slice_equal(got, buffer_slice(&otherwise));
    const char *fault = NULL;
    if (!slice_equal(got, buffer_slice(&unsaved)))
        fault = "saving changes the merge";
    else if (got.size && (relation == CLASHING || !is_right))
        fault = "the merge is clean and wrong";
    else if (!got.size && relation == APART)
        fault = "edits that do not meet conflict";
    tagged_render(base, &text);
    EXPECT(!fault, "round %zu: %s\n%s\nremote:\n%s%s\nlocal:\n%s%s\nexpected: %s\n  actual: %s",
           (size_t)seed, fault, text.data, buffer_string(&remote->story),
           desk_text(&remote->desk).data, buffer_string(&local->story),
           desk_text(&local->desk).data, expected.data, buffer_string(result));
    rounds_by_relation[relation]++;
    buffer_free(&unsaved);
    buffer_free(&expected);
    buffer_free(&otherwise);
    buffer_free(&text);
}

static void convert_text(Buffer *text, const char *encoding)
{
    char converted[4096], *from = text->data, *to = converted;
    size_t left = text->size, room = sizeof converted;
    Error error;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &from, &left, &to, &room), 0);
    assert_int_equal(iconv_close(converter), 0);
    MUST(buffer_assign(text, (Slice){converted, sizeof converted - room}, &error));
}

/* A swap of equal nodes alone is nothing to commit. */
static bool has_uncommitted_swap(const Author *author)
{
    Workspace *workspace = &author->team->workspaces[author->seat];
    Working working;
    Error error;
    MUST(working_load(workspace, workspace->files.items, NULL, NULL, &working, &error));
    const bool has = working.lineage.kept.count > 1;
    working_free(&working);
    return has;
}

/* The author `committer` commits, and the other updates. False if the oracle has no answer. */
static bool play(uint64_t seed, size_t committer, Buffer *result)
{
    static Author authors[AUTHORS];
    static Tagged base;
    Chance chance = {seed};
    const Flavour *flavour = &ONE_OF(&chance, flavours);
    Buffer text = {0}, file = {0};
    Team team;
    tagged_random(&base, strstr(flavour->file, ".xml") ? FORMAT_XML : FORMAT_TEXT, &chance);
    tagged_render(&base, &text);
    buffer_printf(&file, "%s%s", flavour->prolog, text.data);
    convert_text(&file, flavour->encoding);
    team_open_bytes(&team, AUTHORS, flavour->file, buffer_slice(&file));
    for (size_t i = 0; i < AUTHORS; i++) {
        authors[i] = (Author){.team = &team,
                              .seat = i,
                              .number = i,
                              .commits = i == committer,
                              .chance = {below(&chance, UINT32_MAX)}};
        work(&authors[i], &base, flavour);
    }
    save(&authors[committer], true);
    const bool has_answer = !has_come_full_circle(&base, &authors[0].tagged) &&
                            !has_come_full_circle(&base, &authors[1].tagged) &&
                            !has_uncommitted_swap(&authors[committer]);
    if (has_answer)
        judge(&base, &authors[committer], &authors[1 - committer], seed, result);
    for (size_t i = 0; i < AUTHORS; i++) {
        desk_close(&authors[i].desk);
        buffer_free(&authors[i].story);
    }
    team_close(&team);
    buffer_free(&text);
    buffer_free(&file);
    return has_answer;
}

static void each_edit_lands_on_its_own_node_or_conflicts(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= rounds_wanted(150); seed++) {
        Buffer results[AUTHORS] = {{0}, {0}};
        bool has_answers = true;
        for (size_t committer = 0; committer < AUTHORS; committer++)
            has_answers &= play(seed, committer, &results[committer]);
        EXPECT(!has_answers || slice_equal(buffer_slice(&results[0]), buffer_slice(&results[1])),
               "round %zu: who commits changes the merge\n%s\n%s", (size_t)seed,
               buffer_string(&results[0]), buffer_string(&results[1]));
        buffer_free(&results[0]);
        buffer_free(&results[1]);
    }
    print_message("%zu apart, %zu meeting, %zu clashing\n", rounds_by_relation[APART],
                  rounds_by_relation[MEETING], rounds_by_relation[CLASHING]);
    for (Relation relation = APART; relation <= CLASHING; relation++)
        assert_true(rounds_by_relation[relation] >= 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_edit_lands_on_its_own_node_or_conflicts)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
