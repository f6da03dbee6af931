/* Large documents are matched with shortcuts (merge/diff/shortcuts.c). A small book is reworked by
 * two sides and merged three times: as it is, and made large by a comment, with and without closed
 * pairs. Closing must change nothing, and no shortcut may turn a result into another clean one. Nor
 * may patching a result (merge/reconcile/patches.c) differ from writing it anew. */
#include "merge/three_way/choose.h"
#include "merge/three_way/merge.h"
#include "merge/three_way/reviews.h"
#include "merge/three_way/set_aside.h"
#include "tests/support/testing.h"

enum { SECTIONS = 4, MOST_PARAGRAPHS = 12, MOST_WORDS = 60, PADDING = 260 << 10 };

typedef struct {
    unsigned words[MOST_WORDS];
    size_t count, emphasised, width;
    unsigned id, link;
    const char *name;
} Paragraph;

typedef struct {
    Paragraph paragraphs[MOST_PARAGRAPHS];
    size_t count;
} Section;

typedef struct {
    Section sections[SECTIONS];
    const char *indent;
} Book;

static unsigned new_word(Chance *chance)
{
    return (unsigned)below(chance, below(chance, 3) ? 100000 : 12);
}

static Paragraph new_paragraph(Chance *chance)
{
    Paragraph paragraph = {
        .count = 12 + below(chance, 14), .emphasised = below(chance, 60), .name = "para"};
    for (size_t i = 0; i < paragraph.count; i++)
        paragraph.words[i] = new_word(chance);
    paragraph.id = below(chance, 5) ? 0 : 1 + (unsigned)below(chance, 1000000);
    return paragraph;
}

static void new_book(Chance *chance, Book *book)
{
    book->indent = "  ";
    for (Section *section = book->sections; section < book->sections + SECTIONS; section++) {
        section->count = 4 + below(chance, 3);
        for (size_t i = 0; i < section->count; i++)
            section->paragraphs[i] = new_paragraph(chance);
    }
    /* Boilerplate: two paragraphs that differ in one word. */
    Paragraph *copy = &book->sections[below(chance, 2)].paragraphs[2];
    *copy = book->sections[0].paragraphs[1];
    copy->words[below(chance, copy->count)] = new_word(chance);
    copy->id = 0;
}

static void spell_paragraph(const Paragraph *paragraph, const char *indent, Buffer *out)
{
    buffer_printf(out, "%s%s<%s", indent, indent, paragraph->name);
    if (paragraph->id)
        buffer_printf(out, " id=\"a%ub\"", paragraph->id);
    buffer_add_byte(out, '>');
    for (size_t i = 0; i < paragraph->count; i++) {
        if (i && paragraph->width && i % paragraph->width == 0)
            buffer_printf(out, "\n%s%s%s", indent, indent, indent);
        else if (i)
            buffer_add_byte(out, ' ');
        buffer_printf(out, i == paragraph->emphasised ? "<em>w%ux</em>%s" : "w%ux%s",
                      paragraph->words[i], paragraph->words[i] % 7 ? "" : ".");
    }
    if (paragraph->link)
        buffer_printf(out, " <xref linkend=\"a%ub\"/>", paragraph->link);
    buffer_printf(out, "</%s>\n", paragraph->name);
}

static void spell(const Book *book, Buffer *out)
{
    buffer_add_string(out, "<book>\n");
    for (const Section *section = book->sections; section < book->sections + SECTIONS; section++) {
        buffer_printf(out, "%s<section>\n", book->indent);
        for (size_t i = 0; i < section->count; i++)
            spell_paragraph(&section->paragraphs[i], book->indent, out);
        buffer_printf(out, "%s</section>\n", book->indent);
    }
    buffer_add_string(out, "</book>\n");
}

static void put_words(Paragraph *paragraph, size_t at, const unsigned *words, size_t count)
{
    if (paragraph->count + count > MOST_WORDS)
        return;
    memmove(&paragraph->words[at + count], &paragraph->words[at],
            (paragraph->count - at) * sizeof *words);
    memcpy(&paragraph->words[at], words, count * sizeof *words);
    paragraph->count += count;
}

static void take_words(Paragraph *paragraph, size_t at, size_t count)
{
    paragraph->count -= count;
    memmove(&paragraph->words[at], &paragraph->words[at + count],
            (paragraph->count - at) * sizeof *paragraph->words);
}

static void retouch(Chance *chance, Paragraph *paragraph)
{
    const unsigned word = new_word(chance);
    const size_t at = below(chance, 3) ? below(chance, paragraph->count) : 0,
                 how = below(chance, 4);
    if (how == 0)
        put_words(paragraph, at, &word, 1);
    else if (how == 1 && paragraph->count > 4)
        take_words(paragraph, at, 1);
    else
        paragraph->words[at] = word;
}

static void put_paragraph(Section *section, size_t at, Paragraph paragraph)
{
    if (section->count == MOST_PARAGRAPHS)
        return;
    memmove(&section->paragraphs[at + 1], &section->paragraphs[at],
            (section->count++ - at) * sizeof paragraph);
    section->paragraphs[at] = paragraph;
}

static Paragraph take_paragraph(Section *section, size_t at)
{
    const Paragraph taken = section->paragraphs[at];
    memmove(&section->paragraphs[at], &section->paragraphs[at + 1],
            (--section->count - at) * sizeof taken);
    return taken;
}

static void move_words(Chance *chance, Paragraph *from, Paragraph *to)
{
    const size_t count = 1 + below(chance, min_size(from->count - 1, 9));
    const size_t at = below(chance, 2) ? from->count - count : below(chance, from->count - count);
    put_words(to, below(chance, 2) ? 0 : below(chance, to->count), &from->words[at], count);
    take_words(from, at, count);
}

static void edit(Chance *chance, Book *book)
{
    Section *section = &book->sections[below(chance, 2)], *far = &ONE_OF(chance, book->sections);
    const size_t at = below(chance, section->count);
    Paragraph *paragraph = &section->paragraphs[at],
              *other = &far->paragraphs[below(chance, far->count)];
    const Paragraph before = *paragraph;
    const Section earlier = *section;
    switch (below(chance, 12)) {
    case 0:
        put_paragraph(section, at, new_paragraph(chance));
        break;
    case 1:
        if (section->count > 2)
            (void)take_paragraph(section, at);
        break;
    case 2:
        if (section->count > 2)
            put_paragraph(far, 1, take_paragraph(section, at));
        break;
    case 3:
        *paragraph = *other;
        *other = before;
        break;
    case 4:
        other = at + 1 < section->count && below(chance, 2) ? paragraph + 1 : other;
        if (other != paragraph && paragraph->count > 2)
            move_words(chance, paragraph, other);
        break;
    case 5:
        *section = *far;
        *far = earlier;
        break;
    case 6:
        paragraph->link = other->id;
        break;
    case 7:
        other->id = 0;
        break;
    case 8:
        if (paragraph->count > 5)
            take_words(paragraph, paragraph->count - 3, 3);
        break;
    default:
        retouch(chance, paragraph);
    }
}

static void rework(Chance *chance, Book *book)
{
    const size_t how = below(chance, 7), width = 5 + below(chance, 4);
    book->indent = how == 0 ? "\t" : book->indent;
    for (Section *section = book->sections; section < book->sections + SECTIONS; section++) {
        for (Paragraph *paragraph = section->paragraphs;
             paragraph < section->paragraphs + section->count; paragraph++) {
            paragraph->width = how == 1 ? width : 0;
            paragraph->name = how == 2 ? "p" : "para";
            if ((how == 3 || how == 4) && below(chance, 2))
                retouch(chance, paragraph);
        }
    }
    for (size_t edits = below(chance, 3) + (how > 4); edits; edits--)
        edit(chance, book);
}

typedef struct {
    Buffer file;
    size_t conflicts, reviews;
} Outcome;

static Outcome merge_files(const Buffer files[VERSION_COUNT], bool wants_result_only)
{
    MergeRequest request = {.name = "book.xml", .wants_result_only = wants_result_only};
    Outcome outcome = {0};
    Reviews reviews = {0};
    Slice file;
    Error error;
    for (Version version = 0; version < VERSION_COUNT; version++)
        request.files[version] = buffer_slice(&files[version]);
    Merge *merge = merge_open(&request, &error);
    MUST(merge && merge_finish(merge, NULL, &file, &error));
    MUST(buffer_assign(&outcome.file, slice_cut(file, 0, slice_find(file, 0, slice_of("<!--"))),
                       &error));
    MUST(merge_list_reviews(merge, &reviews, &error));
    outcome.conflicts = merge_open_count(merge);
    outcome.reviews = reviews.count;
    reviews_free(&reviews);
    merge_free(merge);
    return outcome;
}

static void pad(Buffer *file)
{
    buffer_printf(file, "<!--%*s-->\n", PADDING, "");
}

static void write_versions(Chance *chance, Buffer files[VERSION_COUNT])
{
    Book books[VERSION_COUNT];
    new_book(chance, &books[VERSION_BASE]);
    EACH_SIDE (side) {
        books[side] = books[VERSION_BASE];
        rework(chance, &books[side]);
    }
    for (Version version = 0; version < VERSION_COUNT; version++)
        spell(&books[version], &files[version]);
}

static void shortcuts_change_no_clean_result_and_few_verdicts(void **state)
{
    const size_t rounds = rounds_wanted(300);
    size_t clean = 0, other_verdicts = 0;
    (void)state;
    for (size_t round = 0; round < rounds; round++) {
        Chance chance = {.state = round + 1};
        Buffer files[VERSION_COUNT] = {{0}, {0}, {0}}, story = {0};
        write_versions(&chance, files);
        for (Version version = 0; version < VERSION_COUNT; version++)
            buffer_add(&story, buffer_slice(&files[version]));
        Outcome small = merge_files(files, false);
        for (Version version = 0; version < VERSION_COUNT; version++)
            pad(&files[version]);
        Outcome open = merge_files(files, false), closed = merge_files(files, true);
        const bool is_same = slice_equal(buffer_slice(&open.file), buffer_slice(&closed.file)) &&
                             open.conflicts == closed.conflicts && open.reviews == closed.reviews;
        const bool agrees = small.conflicts || open.conflicts ||
                            slice_equal(buffer_slice(&small.file), buffer_slice(&open.file));
        EXPECT(is_same, "round %zu, closed pairs:\n%s%s%s", round, story.data, open.file.data,
               closed.file.data);
        EXPECT(agrees, "round %zu, near copies:\n%s%s%s", round, story.data, small.file.data,
               open.file.data);
        clean += !closed.conflicts;
        other_verdicts += !small.conflicts != !open.conflicts;
        for (Version version = 0; version < VERSION_COUNT; version++)
            buffer_free(&files[version]);
        buffer_free(&story);
        buffer_free(&small.file);
        buffer_free(&open.file);
        buffer_free(&closed.file);
    }
    EXPECT(2 * clean > rounds && 100 * other_verdicts < rounds, "%zu clean, and %zu other verdicts",
           clean, other_verdicts);
}

static bool add_alternative(void *all, const SetAside *set_aside, Error *error)
{
    buffer_add(all, set_aside->file);
    return buffer_ok(all, error);
}

/* Makes the same choices for equal chances, and notes every text on the way. */
static void decide(Merge *merge, Chance chance, Buffer *texts)
{
    Buffer preview = {0};
    Slice text;
    Error error;
    for (size_t step = 0; step < 3 * merge_conflict_count(merge); step++) {
        const size_t conflict = below(&chance, merge_conflict_count(merge));
        MUST(merge_preview(merge, conflict, (Version)below(&chance, VERSION_COUNT), &preview,
                           &error));
        buffer_add(texts, buffer_slice(&preview));
        (void)merge_choose(merge, conflict, (Choice)(CHOICE_LOCAL + below(&chance, 4)), &error);
        MUST(merge_text(merge, (Side)below(&chance, SIDE_COUNT), &text, &error));
        buffer_add(texts, text);
    }
    MUST(merge_each_set_aside(merge, SET_ASIDE_WITH_FILES, add_alternative, texts, &error));
    MUST(merge_finish(merge, NULL, &text, &error));
    buffer_add(texts, text);
    buffer_free(&preview);
}

static void patches_are_what_would_be_written(void **state)
{
    size_t conflicts = 0;
    (void)state;
    for (size_t round = 0; round < 3 * rounds_wanted(300); round++) {
        Chance chance = {.state = round + 1};
        Buffer files[VERSION_COUNT] = {{0}, {0}, {0}}, patched = {0}, written = {0};
        MergeRequest request = {.name = "book.xml"};
        Error error;
        write_versions(&chance, files);
        for (Version version = 0; version < VERSION_COUNT; version++)
            request.files[version] = buffer_slice(&files[version]);
        const Slice local = request.files[VERSION_LOCAL];
        Pin pin = {(PinKind)below(&chance, PIN_KIND_COUNT), VERSION_LOCAL,
                   slice_find(local, below(&chance, local.size / 2),
                              slice_of(below(&chance, 2) ? "<p" : "<s"))};
        Merge *toggled = merge_open(&request, &error);
        MUST(toggled && merge_toggle_pin(toggled, PIN_LOCK, 0, &error) &&
             merge_toggle_pin(toggled, pin.kind, pin.offset, &error) &&
             merge_toggle_pin(toggled, PIN_LOCK, 0, &error));
        /* Such a merge keeps nothing to patch. */
        request.wants_result_only = true;
        request.pins = &(Pins){&pin, 1, 1};
        Merge *fresh = merge_open(&request, &error);
        MUST(fresh);
        conflicts += merge_conflict_count(fresh);
        decide(toggled, chance, &patched);
        decide(fresh, chance, &written);
        const size_t same = slice_common_prefix(buffer_slice(&patched), buffer_slice(&written));
        EXPECT(same == max_size(patched.size, written.size), "round %zu:\n%.300s\n%.300s", round,
               patched.data + same - min_size(same, 100),
               written.data + same - min_size(same, 100));
        merge_free(toggled);
        merge_free(fresh);
        buffer_free(&patched);
        buffer_free(&written);
        for (Version version = 0; version < VERSION_COUNT; version++)
            buffer_free(&files[version]);
    }
    EXPECT(conflicts > rounds_wanted(300) / 2, "only %zu conflicts", conflicts);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(shortcuts_change_no_clean_result_and_few_verdicts),
        cmocka_unit_test(patches_are_what_would_be_written)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
