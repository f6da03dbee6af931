#include "ui/editor/spelling.h"

#include "model/edit/drafts.h"
#include "model/edit/pasting.h"
#include "model/edit/prose.h"
#include "ui/editor/editor.h"
#include "ui/editor/screen.h"
#include "ui/screen/picker.h"

/* A verdict on a language outranks those on its words. */
typedef enum { NOT_ASKED, KNOWN, MISSPELT, NO_DICTIONARY } Judgement;

typedef struct {
    Editor *editor;
    Spans *found;
    bool wants_first; /* only, with its language */
    bool has_checked, has_skipped;
    Buffer language;
    bool failed;
} Proofing;

void spelling_free(Spelling *spelling)
{
    table_free(&spelling->verdicts);
    table_free(&spelling->accepted);
}

static bool look_up(Editor *editor, Slice language, Slice word, bool *is_known,
                    Strings *suggestions, Error *error)
{
    const char *usual = editor->session->preferences->language;
    return editor->host->spell(editor->host->context, editor->sheet->path,
                               language.size || !usual ? language.data : usual, word, is_known,
                               suggestions, error);
}

/* NOT_ASKED if memory runs out. */
static Judgement judge(Editor *editor, ProseWord word)
{
    Spelling *spelling = &editor->spelling;
    const uint64_t language = slice_hash(word.language), own = slice_hash(word.text),
                   key = hash_mix(language, own);
    Judgement verdict = (Judgement)max_size(table_get(&spelling->verdicts, language),
                                            table_get(&spelling->verdicts, key));
    if (verdict == NOT_ASKED) {
        bool is_known = false;
        const bool has_answer =
            look_up(editor, word.language, word.text, &is_known, NULL, &spelling->lack);
        if (!has_answer && spelling->lack.kind == ERROR_MEMORY)
            return NOT_ASKED;
        verdict = has_answer ? (is_known ? KNOWN : MISSPELT) : NO_DICTIONARY;
        /* One that cannot be kept is asked for again. */
        (void)table_set(&spelling->verdicts, has_answer ? key : language, verdict);
    }
    return verdict == MISSPELT && table_get(&spelling->accepted, own) ? KNOWN : verdict;
}

static bool proofread(void *context, ProseWord word)
{
    Proofing *proofing = context;
    const Judgement verdict = judge(proofing->editor, word);
    const Document *document = editor_document(proofing->editor);
    const bool is_being_typed =
        word.span.end == document->caret.cursor && document->done &&
        document->steps.items[document->done - 1].after.cursor == word.span.end;
    proofing->failed |= verdict == NOT_ASKED;
    proofing->has_skipped |= verdict == NO_DICTIONARY;
    proofing->has_checked |= verdict == KNOWN || verdict == MISSPELT;
    if (verdict != MISSPELT || (is_being_typed && !proofing->wants_first))
        return !proofing->failed;
    if (proofing->wants_first)
        buffer_add(&proofing->language, word.language);
    proofing->failed |= proofing->language.failed || !ARRAY_PUSH(proofing->found, word.span);
    return !proofing->failed && !proofing->wants_first;
}

/* In repair mode there is no telling text from markup. */
void spelling_find_visible(void *context, Span visible, Spans *misspelt)
{
    Editor *editor = context;
    sheet_load_rules(editor->sheet);
    if (!sheet_is_in_repair(editor->sheet))
        (void)prose_each_word(editor_document(editor), visible, proofread,
                              &(Proofing){editor, misspelt, .wants_first = false});
}

/* From the cursor on, and then from the start. */
static bool find_misspelt(Editor *editor, Proofing *proofing, Error *error)
{
    Document *document = editor_document(editor);
    const size_t cursor = document->caret.cursor;
    /* A dictionary may have been installed since, or the team's list have changed. */
    table_free(&editor->spelling.verdicts);
    if (sheet_is_in_repair(editor->sheet))
        return REFUSE(error, "spelling needs a well-formed document; repair it first");
    if (!allocated(prose_each_word(document, (Span){cursor, SIZE_MAX}, proofread, proofing) &&
                       (proofing->found->count ||
                        prose_each_word(document, (Span){0, cursor}, proofread, proofing)) &&
                       !proofing->failed,
                   error))
        return false;
    editor->spelling.is_shown |= proofing->has_checked;
    if (!proofing->has_skipped)
        return true;
    editor_say(editor, STYLE_NOTICE, "%s%s", proofing->has_checked ? "Not all was checked: " : "",
               editor->spelling.lack.message);
    return proofing->has_checked || action_cancelled(error);
}

static bool accept_word(Editor *editor, Slice word, bool for_the_team, Error *error)
{
    Buffer list = {0};
    const bool ok =
        allocated(table_set(&editor->spelling.accepted, slice_hash(word), 1), error) &&
        (!for_the_team ||
         editor->host->learn_word(editor->host->context, editor->sheet->path, word, &list, error));
    if (ok && for_the_team)
        editor_say(editor, STYLE_TEXT, "Added %.*s to %s", SLICE_ARGS(word), buffer_string(&list));
    buffer_free(&list);
    return ok;
}

static bool correct(Editor *editor, Span span, Slice language, Error *error)
{
    enum { MOST_SUGGESTIONS = 8 };
    Document *document = editor_document(editor);
    Strings entries = {0};
    Buffer word = {0}, typed = {0};
    bool is_known = false;
    bool ok = buffer_assign(&word, document_peek(document, span), error) &&
              drafts_move_caret(document, (Caret){span.start, span.end}, error) &&
              look_up(editor, language, buffer_slice(&word), &is_known, &entries, error);
    while (entries.count > MOST_SUGGESTIONS)
        free(entries.items[--entries.count]);
    const size_t count = entries.count;
    ok = ok && allocated(strings_add(&entries, slice_of("+ Add it to the team's word list")) &&
                             strings_add(&entries, slice_of("- Ignore it until pleach ends")),
                         error);
    editor->covered_rows = (int)entries.count;
    const size_t chosen =
        ok ? picker_run(screen_backdrop(editor), "Correct to:", &entries, &typed) : NO_OFFSET;
    editor->covered_rows = 0;
    const Slice better = chosen < count ? slice_of(entries.items[chosen]) : buffer_slice(&typed);
    if (chosen == count || chosen == count + 1)
        ok = accept_word(editor, buffer_slice(&word), chosen == count, error);
    else if (ok && better.size)
        ok = edit_paste(document, better, 0, PASTE_AS_IT_FITS, error);
    document->caret.anchor = NO_OFFSET;
    strings_free(&entries);
    buffer_free(&word);
    buffer_free(&typed);
    return ok;
}

bool spelling_correct(Editor *editor, Error *error)
{
    Spans found = {0};
    Proofing proofing = {editor, &found, .wants_first = true};
    const bool ok =
        drafts_drop_empty(editor_document(editor), error) &&
        find_misspelt(editor, &proofing, error) &&
        (!found.count || correct(editor, found.items[0], buffer_slice(&proofing.language), error));
    if (ok && !found.count && !proofing.has_skipped)
        editor_say(editor, STYLE_TEXT, "No word is misspelt");
    ARRAY_FREE(&found);
    buffer_free(&proofing.language);
    return ok;
}

bool spelling_toggle(Editor *editor, Error *error)
{
    Spans found = {0};
    Proofing proofing = {editor, &found, .wants_first = true};
    const bool shows = !editor->spelling.is_shown,
               ok = !shows || find_misspelt(editor, &proofing, error);
    editor->spelling.is_shown = ok && shows;
    if (ok && !proofing.has_skipped)
        editor_say(editor, STYLE_TEXT, "Misspelt words are %sunderlined",
                   shows ? "" : "no longer ");
    ARRAY_FREE(&found);
    buffer_free(&proofing.language);
    return ok;
}
