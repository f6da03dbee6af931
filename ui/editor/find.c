#include "ui/editor/find.h"

#include "model/edit/drafts.h"
#include "ui/editor/editor.h"
#include "ui/editor/match_list.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"

#include <assert.h>
#include <stdio.h>

typedef enum { TO_FIND, TO_FIND_IN_BOOK, TO_REPLACE } Purpose;

typedef struct {
    Prompt prompt; /* first, so that its callbacks find the rest */
    Editor *editor;
    Purpose purpose;
    bool has_chosen_scope;
    size_t origin; /* where the cursor was */
    Span match;    /* empty if there is none */
    Error trouble; /* why there is none */
    char label[160];
} FindPrompt;

void find_free(Finder *finder)
{
    assert(!finder->search);
    buffer_free(&finder->pattern);
    buffer_free(&finder->replacement);
}

void find_visible(void *context, Span visible, Spans *found)
{
    const Editor *editor = context;
    Error ignored;
    for (Span match; search_find(editor->finder.search, visible, FORWARDS, &match, &ignored) &&
                     ARRAY_PUSH(found, match);)
        visible.start = match.end;
}

static bool start_search(Editor *editor, const Buffer *pattern, Error *error)
{
    search_free(editor->finder.search);
    editor->finder.search = pattern->size ? search_new(editor_document(editor), pattern->data,
                                                       editor->finder.mode, error)
                                          : NULL;
    return editor->finder.search || (!pattern->size && REFUSE(error, "type what to find"));
}

static void end_search(Editor *editor)
{
    search_free(editor->finder.search);
    editor->finder.search = NULL;
}

/* From `from` to the end of the document in that direction, then on from the other end. */
static bool find_around(Editor *editor, size_t from, Direction direction, Span *match, Error *error)
{
    const Span halves[] = {{0, from}, {from, SIZE_MAX}};
    return search_find(editor->finder.search, halves[direction == FORWARDS], direction, match,
                       error) ||
           (error->kind == ERROR_REFUSED &&
            search_find(editor->finder.search, halves[direction != FORWARDS], direction, match,
                        error));
}

/* The label tells how the search is set, and why it finds nothing. */
static void write_label(FindPrompt *asking, bool tells_trouble)
{
    static const char *const verbs[] = {
        [TO_FIND] = "Find", [TO_FIND_IN_BOOK] = "Find in book", [TO_REPLACE] = "Replace"};
    const SearchMode mode = asking->editor->finder.mode;
    const bool is_xml = editor_document(asking->editor)->format == FORMAT_XML,
               replaces = asking->purpose == TO_REPLACE;
    const char *scope = "", *letters = "";
    if (is_xml && mode.scope == SCOPE_TEXT)
        scope = " text";
    else if (is_xml && replaces)
        scope = " with markup";
    if (mode.letter_case == CASE_IGNORED)
        letters = ", any case";
    else if (mode.letter_case == CASE_EXACT && !replaces)
        letters = ", exact case";
    (void)snprintf(asking->label, sizeof asking->label,
                   "%s%s%s%s%s%.60s%s:", verbs[asking->purpose], scope,
                   mode.syntax == SYNTAX_REGEX ? " regex" : "", letters, tells_trouble ? " (" : "",
                   tells_trouble ? asking->trouble.message : "", tells_trouble ? ")" : "");
}

static void show_match(FindPrompt *asking, size_t from, Direction direction)
{
    Editor *editor = asking->editor;
    const bool is_found = editor->finder.search &&
                          find_around(editor, from, direction, &asking->match, &asking->trouble);
    if (!is_found)
        asking->match = (Span){asking->origin, asking->origin};
    editor_document(editor)->caret =
        (Caret){asking->match.start, is_found ? asking->match.end : NO_OFFSET};
    const bool may_be_elsewhere = editor->finder.search && asking->purpose == TO_FIND_IN_BOOK;
    write_label(asking, !is_found && asking->prompt.text.size && !may_be_elsewhere);
}

static void restart_search(FindPrompt *asking)
{
    const Buffer *pattern = &asking->prompt.text;
    if (!asking->has_chosen_scope)
        asking->editor->finder.mode.scope =
            asking->purpose == TO_REPLACE && !search_spells_markup(buffer_slice(pattern))
                ? SCOPE_TEXT
                : SCOPE_ALL;
    (void)start_search(asking->editor, pattern, &asking->trouble);
}

static void search_as_typed(Prompt *prompt)
{
    FindPrompt *asking = (FindPrompt *)prompt;
    restart_search(asking);
    show_match(asking, asking->origin, FORWARDS);
}

static bool on_find_key(Prompt *prompt, Key key)
{
    FindPrompt *asking = (FindPrompt *)prompt;
    Editor *editor = asking->editor;
    SearchMode *mode = &editor->finder.mode;
    if (key == K_TAB || key == (K_CTRL | 'R')) {
        mode->syntax = mode->syntax == SYNTAX_REGEX ? SYNTAX_LITERAL : SYNTAX_REGEX;
        search_as_typed(prompt);
    } else if (key == (K_ALT | 'C')) {
        mode->letter_case = mode->letter_case == CASE_EXACT ? CASE_IGNORED : CASE_EXACT;
        search_as_typed(prompt);
    } else if (key == (K_ALT | 'M')) {
        mode->scope = mode->scope == SCOPE_TEXT ? SCOPE_ALL : SCOPE_TEXT;
        asking->has_chosen_scope = true;
        search_as_typed(prompt);
    } else if (key == (K_CTRL | 'B') && asking->purpose != TO_REPLACE && !editor->is_revising) {
        asking->purpose = asking->purpose == TO_FIND ? TO_FIND_IN_BOOK : TO_FIND;
        search_as_typed(prompt);
    } else if (editor->finder.search && (key == K_DOWN || key == (K_CTRL | 'F') || key == K_F3)) {
        show_match(asking, asking->match.end, FORWARDS);
    } else if (editor->finder.search && key == K_UP) {
        show_match(asking, asking->match.start, BACKWARDS);
    } else {
        return false;
    }
    return true;
}

/* Leaves the search running, with the cursor at the start of the match. */
static bool ask_pattern(Editor *editor, Purpose purpose, Span *match, Error *error)
{
    Document *document = editor_document(editor);
    if (!drafts_drop_empty(document, error))
        return false;
    document_drop_guard(document);
    const Caret before = document->caret;
    FindPrompt asking = {
        .editor = editor, .purpose = purpose, .origin = document_selection(document).start};
    asking.prompt =
        (Prompt){asking.label,
                 purpose == TO_FIND ? "Down/Up next  Tab regex  ^B book  Alt-C case  Alt-M markup"
                                    : "Alt-M markup  Alt-C case  Tab regex  Down/Up next",
                 {0},
                 screen_backdrop(editor),
                 search_as_typed,
                 on_find_key};
    buffer_add(&asking.prompt.text, buffer_slice(&editor->finder.pattern));
    /* The offered pattern is the last one, whose match the cursor may be on already. */
    editor->finder.mode.letter_case = purpose == TO_REPLACE ? CASE_EXACT : CASE_AS_TYPED;
    restart_search(&asking);
    show_match(&asking, asking.origin + (purpose == TO_FIND), FORWARDS);
    const bool is_entered = prompt_run(&asking.prompt);
    *match = asking.match;
    document->caret = before;
    if (is_entered)
        buffer_move(&editor->finder.pattern, &asking.prompt.text);
    buffer_free(&asking.prompt.text);
    if (!is_entered)
        return action_cancelled(error);
    if (asking.purpose == TO_FIND_IN_BOOK && editor->finder.search) {
        end_search(editor);
        return match_list_pick(editor, error);
    }
    if (!span_size(*match) && asking.trouble.kind != ERROR_REFUSED) {
        *error = asking.trouble;
        return false;
    }
    return start_search(editor, &editor->finder.pattern, error) &&
           (span_size(*match) ||
            REFUSE(error, "\"%s\" was not found%s", buffer_string(&editor->finder.pattern),
                   editor->finder.mode.scope == SCOPE_TEXT && document->format == FORMAT_XML
                       ? " in the text"
                       : "")) &&
           drafts_move_caret(document, (Caret){match->start, NO_OFFSET}, error);
}

static bool find_for(Editor *editor, Purpose purpose, Error *error)
{
    Span match;
    const bool ok = ask_pattern(editor, purpose, &match, error);
    end_search(editor);
    return ok;
}

bool find_ask(Editor *editor, Error *error)
{
    return find_for(editor, TO_FIND, error);
}

bool find_in_book(Editor *editor, Error *error)
{
    return find_for(editor, TO_FIND_IN_BOOK, error);
}

static bool find_again(Editor *editor, Direction direction, Error *error)
{
    Span match;
    if (!editor->finder.pattern.size)
        return find_ask(editor, error);
    const bool ok =
        drafts_drop_empty(editor_document(editor), error) &&
        start_search(editor, &editor->finder.pattern, error) &&
        find_around(editor, editor_document(editor)->caret.cursor + (direction == FORWARDS),
                    direction, &match, error) &&
        drafts_move_caret(editor_document(editor), (Caret){match.start, NO_OFFSET}, error);
    end_search(editor);
    return ok;
}

bool find_next(Editor *editor, Error *error)
{
    return find_again(editor, FORWARDS, error);
}

bool find_previous(Editor *editor, Error *error)
{
    return find_again(editor, BACKWARDS, error);
}

static bool replace_in(Editor *editor, Span range, size_t most, Replaced *total, Error *error)
{
    Replaced counts;
    const bool ok =
        search_replace(editor->finder.search, range, buffer_string(&editor->finder.replacement),
                       most, &counts, error);
    *total = (Replaced){total->replaced + counts.replaced, total->skipped + counts.skipped};
    return ok;
}

/* One round of the document, from the first match on and then from the start up to that. */
typedef struct {
    size_t origin; /* of the first match; it follows the replacements */
    bool has_wrapped;
} Round;

static bool replace_rest(Editor *editor, Round round, size_t from, Replaced *total, Error *error)
{
    if (round.has_wrapped)
        return replace_in(editor, (Span){from, round.origin}, SIZE_MAX, total, error);
    return replace_in(editor, (Span){from, SIZE_MAX}, SIZE_MAX, total, error) &&
           replace_in(editor, (Span){0, round.origin}, SIZE_MAX, total, error);
}

/* The end of the round is an ERROR_REFUSED. */
static bool find_next_in_round(Editor *editor, Round *round, Span *match, Error *error)
{
    const Span ahead = {editor_document(editor)->caret.cursor,
                        round->has_wrapped ? round->origin : SIZE_MAX};
    if (search_find(editor->finder.search, ahead, FORWARDS, match, error))
        return true;
    if (round->has_wrapped || error->kind == ERROR_MEMORY)
        return false;
    round->has_wrapped = true;
    return search_find(editor->finder.search, (Span){0, round->origin}, FORWARDS, match, error);
}

static bool replace_one_by_one(Editor *editor, Span match, Replaced *total, Error *error)
{
    Document *document = editor_document(editor);
    Round round = {match.start, false};
    for (bool is_first = true;; is_first = false) {
        const size_t operations = document->journal.count;
        document->caret = (Caret){match.start, match.end};
        const char answer = prompt_ask(screen_backdrop(editor), "yna",
                                       "y Yes  n No  a All  Esc Stop", "Replace this match?");
        document->caret = (Caret){answer == 'n' ? match.end : match.start, NO_OFFSET};
        if (!answer)
            return true;
        /* In one piece, so that it is one step to undo. */
        if (answer == 'a' && is_first)
            return replace_in(editor, (Span){0, SIZE_MAX}, SIZE_MAX, total, error);
        if (answer == 'a')
            return replace_rest(editor, round, match.start, total, error);
        if (answer == 'y' &&
            !replace_in(editor, (Span){match.start, match.start + 1}, 1, total, error))
            return false;
        for (size_t i = operations; i < document->journal.count; i++)
            round.origin = document_position_after(&document->journal.items[i], round.origin);
        if (!find_next_in_round(editor, &round, &match, error))
            return error->kind == ERROR_REFUSED;
    }
}

bool find_replace(Editor *editor, Error *error)
{
    Span match;
    Replaced total = {0, 0};
    bool ok = ask_pattern(editor, TO_REPLACE, &match, error);
    if (ok) {
        Prompt prompt = {.label = "With:",
                         .hints = editor->finder.mode.syntax == SYNTAX_REGEX
                                      ? "$1 first group  Esc back"
                                      : "Esc back",
                         .backdrop = screen_backdrop(editor)};
        ok = prompt_run(&prompt) || action_cancelled(error);
        buffer_move(&editor->finder.replacement, &prompt.text);
    }
    ok = ok && replace_one_by_one(editor, match, &total, error);
    if (ok && total.skipped)
        editor_say(editor, STYLE_NOTICE,
                   "Replaced %zu; left %zu that would have changed or broken markup",
                   total.replaced, total.skipped);
    else if (ok)
        editor_say(editor, STYLE_TEXT, "Replaced %zu", total.replaced);
    end_search(editor);
    return ok;
}
