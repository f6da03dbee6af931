#include "ui/editor/find.h"

#include "model/edit/drafts.h"
#include "ui/editor/books.h"
#include "ui/editor/screen.h"

typedef enum { TO_FIND, TO_FIND_IN_BOOK, TO_REPLACE } Purpose;

typedef struct {
    Prompt prompt; /* first, so that its callbacks find the rest */
    Editor *editor;
    Purpose purpose;
    bool has_chosen_scope;
    size_t origin;
    Span match;    /* empty if there is none */
    Error trouble; /* why there is none */
    char label[160];
} Finding;

void find_visible(void *context, Span visible, Spans *found)
{
    const Editor *editor = context;
    Error ignored;
    for (Span match; search_find(editor->search, visible, FORWARDS, &match, &ignored) &&
                     ARRAY_PUSH(found, match);)
        visible.start = match.end;
}

static bool start_search(Editor *editor, const Buffer *pattern, Error *error)
{
    search_free(editor->search);
    editor->search = pattern->size
                         ? search_new(current(editor), pattern->data, editor->search_mode, error)
                         : NULL;
    return editor->search || (!pattern->size && REFUSE(error, "type what to find"));
}

static void end_search(Editor *editor)
{
    search_free(editor->search);
    editor->search = NULL;
}

/* From `from` to the end of the document in that direction, then on from the other end. */
static bool find_around(Editor *editor, size_t from, Direction direction, Span *match, Error *error)
{
    const Span halves[] = {{0, from}, {from, SIZE_MAX}};
    return search_find(editor->search, halves[direction == FORWARDS], direction, match, error) ||
           (error->kind == ERROR_REFUSED &&
            search_find(editor->search, halves[direction != FORWARDS], direction, match, error));
}

static void show_match(Finding *finding, size_t from, Direction direction)
{
    static const char *const verbs[] = {"Find", "Find in book", "Replace"};
    Editor *editor = finding->editor;
    Error *trouble = &finding->trouble;
    const bool is_found =
        editor->search && find_around(editor, from, direction, &finding->match, trouble);
    if (!is_found)
        finding->match = (Span){finding->origin, finding->origin};
    current(editor)->caret =
        (Caret){finding->match.start, is_found ? finding->match.end : NO_OFFSET};
    const bool is_troubled = !is_found && finding->prompt.text.size &&
                             !(editor->search && finding->purpose == TO_FIND_IN_BOOK);
    Buffer label = {0};
    const SearchMode mode = editor->search_mode;
    const bool is_xml = current(editor)->format == FORMAT_XML,
               replaces = finding->purpose == TO_REPLACE;
    const char *scope = !is_xml ? ""
                                : (mode.scope == SCOPE_TEXT ? " text"
                                                            : (replaces ? " with markup" : "")),
               *letters = mode.letter_case == CASE_IGNORED
                              ? ", any case"
                              : (mode.letter_case == CASE_EXACT && !replaces ? ", exact case" : "");
    buffer_printf(&label, "%s%s%s%s%s%.60s%s:", verbs[finding->purpose], scope,
                  mode.syntax == SYNTAX_REGEX ? " regex" : "", letters, is_troubled ? " (" : "",
                  is_troubled ? trouble->message : "", is_troubled ? ")" : "");
    memcpy(finding->label, buffer_string(&label),
           min_size(label.size + 1, sizeof finding->label - 1));
    buffer_free(&label);
}

static void restart_search(Finding *finding)
{
    const Buffer *pattern = &finding->prompt.text;
    if (!finding->has_chosen_scope)
        finding->editor->search_mode.scope =
            finding->purpose == TO_REPLACE && !search_spells_markup(buffer_slice(pattern))
                ? SCOPE_TEXT
                : SCOPE_ALL;
    (void)start_search(finding->editor, pattern, &finding->trouble);
}

static void search_as_typed(Prompt *prompt)
{
    Finding *finding = (Finding *)prompt;
    restart_search(finding);
    show_match(finding, finding->origin, FORWARDS);
}

static bool on_find_key(Prompt *prompt, Key key)
{
    Finding *finding = (Finding *)prompt;
    Editor *editor = finding->editor;
    SearchMode *mode = &editor->search_mode;
    if (key == K_TAB || key == (K_CTRL | 'R')) {
        mode->syntax = mode->syntax == SYNTAX_REGEX ? SYNTAX_LITERAL : SYNTAX_REGEX;
        search_as_typed(prompt);
    } else if (key == (K_ALT | 'C')) {
        mode->letter_case = mode->letter_case == CASE_EXACT ? CASE_IGNORED : CASE_EXACT;
        search_as_typed(prompt);
    } else if (key == (K_ALT | 'M')) {
        mode->scope = mode->scope == SCOPE_TEXT ? SCOPE_ALL : SCOPE_TEXT;
        finding->has_chosen_scope = true;
        search_as_typed(prompt);
    } else if (key == (K_CTRL | 'B') && finding->purpose != TO_REPLACE && !editor->is_revising) {
        finding->purpose = finding->purpose == TO_FIND ? TO_FIND_IN_BOOK : TO_FIND;
        search_as_typed(prompt);
    } else if (editor->search && (key == K_DOWN || key == (K_CTRL | 'F') || key == K_F1 + 2)) {
        show_match(finding, finding->match.end, FORWARDS);
    } else if (editor->search && key == K_UP) {
        show_match(finding, finding->match.start, BACKWARDS);
    } else {
        return false;
    }
    return true;
}

/* Leaves the search running, with the cursor at the start of the match. */
static bool ask_pattern(Editor *editor, Purpose purpose, Span *match, Error *error)
{
    Document *document = current(editor);
    if (!drafts_drop_empty(document, error))
        return false;
    document_drop_guard(document);
    const Caret before = document->caret;
    Finding finding = {
        .editor = editor, .purpose = purpose, .origin = document_selection(document).start};
    finding.prompt =
        (Prompt){finding.label,
                 purpose == TO_FIND ? "Down/Up next  Tab regex  ^B book  Alt-C case  Alt-M markup"
                                    : "Alt-M markup  Alt-C case  Tab regex  Down/Up next",
                 {0},
                 screen_backdrop(editor),
                 search_as_typed,
                 on_find_key};
    buffer_add(&finding.prompt.text, buffer_slice(&editor->pattern));
    /* The offered pattern is the last one, whose match the cursor may be on already. */
    editor->search_mode.letter_case = purpose == TO_REPLACE ? CASE_EXACT : CASE_AS_TYPED;
    restart_search(&finding);
    show_match(&finding, finding.origin + (purpose == TO_FIND), FORWARDS);
    const bool is_entered = prompt_run(&finding.prompt);
    *match = finding.match;
    document->caret = before;
    if (is_entered)
        buffer_move(&editor->pattern, &finding.prompt.text);
    buffer_free(&finding.prompt.text);
    if (!is_entered)
        return cancelled(error);
    if (finding.purpose == TO_FIND_IN_BOOK && editor->search) {
        end_search(editor);
        return books_pick_match(editor, error);
    }
    if (!span_size(*match) && finding.trouble.kind != ERROR_REFUSED) {
        *error = finding.trouble;
        return false;
    }
    return start_search(editor, &editor->pattern, error) &&
           (span_size(*match) ||
            REFUSE(error, "\"%s\" was not found%s", buffer_string(&editor->pattern),
                   editor->search_mode.scope == SCOPE_TEXT && document->format == FORMAT_XML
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
    if (!editor->pattern.size)
        return find_ask(editor, error);
    const bool ok = drafts_drop_empty(current(editor), error) &&
                    start_search(editor, &editor->pattern, error) &&
                    find_around(editor, current(editor)->caret.cursor + (direction == FORWARDS),
                                direction, &match, error) &&
                    drafts_move_caret(current(editor), (Caret){match.start, NO_OFFSET}, error);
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
    const bool ok = search_replace(editor->search, range, buffer_string(&editor->replacement), most,
                                   &counts, error);
    *total = (Replaced){total->replaced + counts.replaced, total->skipped + counts.skipped};
    return ok;
}

/* Goes once round the document from the first match. */
static bool replace_one_by_one(Editor *editor, Span match, Replaced *total, Error *error)
{
    Document *document = current(editor);
    size_t origin = match.start;
    for (bool has_wrapped = false, is_first = true;; is_first = false) {
        const size_t operations = document->journal.count;
        document->caret = (Caret){match.start, match.end};
        const char answer = widget_ask(screen_backdrop(editor), "Replace this match?",
                                       "y Yes  n No  a All  Esc Stop", "yna");
        document->caret = (Caret){answer == 'n' ? match.end : match.start, NO_OFFSET};
        if (!answer)
            return true;
        if (answer == 'a' && (is_first || has_wrapped))
            return replace_in(editor, is_first ? (Span){0, SIZE_MAX} : (Span){match.start, origin},
                              SIZE_MAX, total, error);
        if (answer == 'a')
            return replace_in(editor, (Span){match.start, SIZE_MAX}, SIZE_MAX, total, error) &&
                   replace_in(editor, (Span){0, origin}, SIZE_MAX, total, error);
        if (answer == 'y' &&
            !replace_in(editor, (Span){match.start, match.start + 1}, 1, total, error))
            return false;
        for (size_t i = operations; i < document->journal.count; i++)
            origin = document_position_after(&document->journal.items[i], origin);
        if (search_find(editor->search,
                        (Span){document->caret.cursor, has_wrapped ? origin : SIZE_MAX}, FORWARDS,
                        &match, error))
            continue;
        if (has_wrapped || !search_find(editor->search, (Span){0, origin}, FORWARDS, &match, error))
            return error->kind == ERROR_REFUSED;
        has_wrapped = true;
    }
}

bool find_replace(Editor *editor, Error *error)
{
    Span match;
    Replaced total = {0, 0};
    bool ok = ask_pattern(editor, TO_REPLACE, &match, error);
    if (ok) {
        Prompt prompt = {.label = "With:",
                         .hints = editor->search_mode.syntax == SYNTAX_REGEX
                                      ? "$1 first group  Esc back"
                                      : "Esc back",
                         .backdrop = screen_backdrop(editor)};
        ok = prompt_run(&prompt) || cancelled(error);
        buffer_move(&editor->replacement, &prompt.text);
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
