#include "ui/merging/reviews.h"

#include "ui/editor/bindings.h"
#include "ui/editor/editor.h"
#include "ui/editor/files.h"
#include "ui/editor/motion.h"

/* Each place holds a whole message, and each sheet a whole file. */
enum { MOST_PLACES = 1000, MOST_SHEETS = 32 };

static int by_offset(const void *a, const void *b)
{
    return compare_sizes(((const Error *)a)->offset, ((const Error *)b)->offset);
}

static bool give_to_sheet(Editor *editor, const char *path, const Reviews *reviews, Error *error)
{
    if (!files_open(editor, &(FileToEdit){.path = path}, error))
        return false;
    Sheet *sheet = editor->sheet;
    for (size_t i = 0; i < min_size(reviews->count, MOST_PLACES); i++) {
        const Review *review = &reviews->items[i];
        Error place = {0};
        error_set(&place, ERROR_CONTENT, "%s (%s)", buffer_string(&review->report.text),
                  review->report.credit.author);
        place.offset = review->offset;
        if (!ARRAY_PUSH(&sheet->reviews, place))
            return out_of_memory(error);
    }
    ARRAY_SORT(&sheet->reviews, by_offset);
    return true;
}

/* In the sheets before `until`; with NULL, in all. */
static size_t count_places(const Editor *editor, const Sheet *until)
{
    size_t count = 0;
    for (size_t i = 0; i < editor->sheets.count && editor->sheets.items[i] != until; i++)
        count += editor->sheets.items[i]->reviews.count;
    return count;
}

bool reviews_show(Editor *editor, const UpdateReviews *files, Buffer *summary, Error *error)
{
    Sheet *shown = editor->sheet;
    Buffer key = {0};
    bool ok = true;
    EACH (sheet, &editor->sheets) {
        sheet_follow(*sheet);
        (*sheet)->reviews.count = 0;
    }
    EACH (file, files)
        ok = ok && (!file->reviews.count || editor->sheets.count >= MOST_SHEETS ||
                    give_to_sheet(editor, file->path.data, &file->reviews, error));
    editor->sheet = shown;
    const size_t count = count_places(editor, NULL);
    if (count)
        buffer_printf(summary, "; %zu place%s to review (%s)", count, count == 1 ? "" : "s",
                      bindings_add_key_of(&editor->bindings, "next-review", NAME_LONG, &key)
                          ? buffer_string(&key)
                          : "next-review");
    buffer_free(&key);
    return ok;
}

static bool go_to_review(Editor *editor, Direction way, Error *error)
{
    const size_t count = count_places(editor, NULL);
    size_t passed = count_places(editor, editor->sheet);
    if (!count)
        return REFUSE(error, "no update has left anything to review");
    sheet_follow(editor->sheet);
    EACH (review, &editor->sheet->reviews)
        passed += review->offset < editor_document(editor)->caret.cursor + (way == FORWARDS);
    const size_t index = (passed + (way == FORWARDS ? 0 : count - 1)) % count;
    size_t rest = index, sheet = 0;
    for (; rest >= editor->sheets.items[sheet]->reviews.count; sheet++)
        rest -= editor->sheets.items[sheet]->reviews.count;
    editor->sheet = editor->sheets.items[sheet];
    sheet_follow(editor->sheet);
    const Error *review = &editor->sheet->reviews.items[rest];
    editor_say(editor, STYLE_NOTICE, "Review %zu/%zu: %s", index + 1, count, review->message);
    return motion_to(editor, min_size(review->offset, document_size(editor_document(editor))),
                     error);
}

bool reviews_go_to_next(Editor *editor, Error *error)
{
    return go_to_review(editor, FORWARDS, error);
}

bool reviews_go_to_previous(Editor *editor, Error *error)
{
    return go_to_review(editor, BACKWARDS, error);
}
