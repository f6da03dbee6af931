#include "ui/editor/screen.h"

#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/encoding/names.h"
#include "ui/editor/bindings.h"
#include "ui/editor/complete.h"
#include "ui/editor/find.h"
#include "ui/editor/side_tree.h"
#include "ui/editor/text_view.h"

static const char *const tour_hints[] = {
    [TOUR_LOCK] = "Demo 1/3: you are ben, and ana has committed. Keep your Babel as it is: the "
                  "cursor is in it, so press Ctrl-T, l to lock, then Esc.",
    [TOUR_UPDATE] = "Demo 2/3: Ctrl-U shows what ana's commit would do. Press Enter there, settle "
                    "the conflict with 1 or 2, and Enter again.",
    [TOUR_COMMIT] = "Demo 3/3: ana's work is merged into yours. Press Ctrl-K, type a message and "
                    "press Enter to commit.",
    [TOUR_DONE] = "That was the whole job. Type anywhere to try the editor (start with <), F1 "
                  "lists the keys, Ctrl-Q quits.",
};

Area screen_work_area(void)
{
    Area area = paint_whole_area();
    area.height = area.height > 2 ? area.height - 2 : 1;
    return area;
}

Area screen_text_area(const Editor *editor)
{
    Area area = screen_work_area();
    area.left = editor->shows_tree ? side_tree_area().width + 1 : 0;
    area.width -= area.left;
    return area;
}

bool screen_keep_tree(Editor *editor, Error *error)
{
    (void)error;
    editor->shows_tree = !editor->shows_tree;
    return true;
}

Backdrop screen_backdrop(Editor *editor)
{
    return (Backdrop){screen_paint_editor, editor};
}

static void add_count(Buffer *out, size_t count, const char *noun)
{
    if (count)
        buffer_printf(out, "%zu %s%s  ", count, noun, count == 1 ? "" : "s");
}

static void describe_state(const Editor *editor, Buffer *out)
{
    static const char *const coverages[] = {[CHECKED_WITHOUT_SCHEMA] = "no schema",
                                            [CHECKED_IN_PART] = "partly checked",
                                            [CHECKED_IN_FULL] = "valid"};
    const Sheet *sheet = editor->sheet;
    const Findings *findings = &sheet->findings;
    Document *document = current(editor);
    const Position position = lines_position_at(document, document->caret.cursor);
    EACH (claim, &findings->survey.claims)
        if (!claim->is_own && span_holds(claim->span, document->caret.cursor))
            buffer_add_string(out, "claimed  ");
    add_count(out, findings->survey.waiting, "new version");
    add_count(out, findings->shared_conflicts, "shared conflict");
    add_count(out, findings->problems.count, "error");
    if (findings->coverage && !findings->problems.count && document->format == FORMAT_XML)
        buffer_printf(out, "%s  ", coverages[findings->coverage]);
    if (editor->session->is_live && findings->survey.home == HOME_PEERS)
        buffer_add_string(out, "live  ");
    if (!encoding_is_utf8(&document->encoding))
        buffer_printf(out, "%s  ", document->encoding.name);
    buffer_printf(out, "%zu:%zu ", position.line, position.column);
}

/* The end of a long name or path says more than its start. */
static void paint_tail(Pen *pen, Slice text, int width)
{
    size_t first = 0;
    while (first < text.size && paint_text_width(slice_from(text, first)) + (first > 0) > width)
        first = utf8_grapheme_end(text, first);
    paint_format(pen, STYLE_STATUS, "%s%s", first ? paint_glyph(GLYPH_MORE) : "",
                 text.data + first);
}

void screen_paint_status(Editor *editor)
{
    Document *document = current(editor);
    const Area screen = paint_whole_area();
    Pen pen = pen_in(screen, screen.height - 2);
    Buffer state = {0}, path = {0};
    describe_state(editor, &state);
    if (document->format == FORMAT_XML)
        context_path_at(document, document->caret.cursor, &path);
    else
        buffer_add_string(&path, is_in_repair(editor->sheet) ? "REPAIR" : "text");
    pen.limit -= paint_text_width(buffer_slice(&state)) + 1;
    paint_text(&pen, slice_of(" "), STYLE_STATUS);
    const int spare = pen.limit - 8 - paint_text_width(buffer_slice(&path));
    paint_tail(&pen, slice_of(editor->sheet->path), spare > pen.limit / 3 ? spare : pen.limit / 3);
    paint_text(&pen, slice_of(document_is_modified(document) ? " [+]  " : "  "), STYLE_STATUS);
    paint_tail(&pen, buffer_slice(&path), pen.limit - pen.column);
    paint_fill(&pen, " ", STYLE_STATUS);
    pen.limit = screen.width;
    paint_format(&pen, STYLE_STATUS, " %s", buffer_string(&state));
    buffer_free(&state);
    buffer_free(&path);
}

/* Each hint is a command's name and a word for it; or, after =, a key that is typed. */
static const char *const *hints_for_place(Editor *editor)
{
    static const char *const selection[] = {"cut",    "Cut",     "copy",    "Copy", "wrap",
                                            "Wrap",   "comment", "Comment", "grow", "Grow",
                                            "delete", "Delete",  "palette", "More", NULL};
    static const char *const start_tag[] = {
        "=>",       "Leave tag", "=/",   "Collapse", "=Space", "Attribute", "complete",
        "Complete", "save",      "Save", "help",     "Help",   NULL};
    static const char *const value[] = {"=\"",    "Leave value", "complete", "Complete", "follow",
                                        "Follow", "rename",      "Rename",   "save",     "Save",
                                        "undo",   "Undo",        "palette",  "More",     "help",
                                        "Help",   NULL};
    static const char *const suggested[] = {"=Tab", "Accept", "=Up/Down", "Choose", "save", "Save",
                                            "undo", "Undo",   "help",     "Help",   NULL};
    static const char *const choosing[] = {"=Enter", "Accept", "=Up/Down", "Choose",
                                           "=Esc",   "Close",  NULL};
    static const char *const ending[] = {
        "=>", "End that element here", "=Tab", "End the one opened last", "escape", "Cancel", NULL};
    static const char *const revising[] = {
        "save", "Use this result", "escape", "Back without it", "undo", "Undo", "help", "Help",
        NULL};
    static const char *const shared[] = {
        "save",   "Save",   "quit",    "Quit", "find", "Find", "tree", "Tree", "update", "Update",
        "commit", "Commit", "palette", "More", "help", "Help", "undo", "Undo", NULL};
    static const char *const peers[] = {"save",    "Save", "quit", "Quit", "find",   "Find",
                                        "undo",    "Undo", "tree", "Tree", "update", "Sync",
                                        "palette", "More", "help", "Help", NULL};
    static const char *const alone[] = {"save",    "Save", "quit",  "Quit",  "find", "Find",
                                        "undo",    "Undo", "go-to", "Go to", "tree", "Tree",
                                        "palette", "More", "help",  "Help",  NULL};
    Document *document = current(editor);
    const Home home = editor->sheet->findings.survey.home;
    const LexState state =
        document->format == FORMAT_XML ? state_at(document, document->caret.cursor) : (LexState){0};
    if (editor->completion.shown.count)
        return editor->completion.is_engaged ? choosing : suggested;
    if (document_pending_end_tag(document).size)
        return ending;
    if (editor->is_revising)
        return revising;
    if (span_size(document_selection(document)))
        return selection;
    if (lex_in_start_tag(state) &&
        is_opening(context_token_around(document, document->caret.cursor)))
        return state.place == LEX_VALUE ? value : start_tag;
    return home == HOME_WORKSPACE ? shared : (home == HOME_PEERS ? peers : alone);
}

static void paint_key_hints(Editor *editor, Pen pen)
{
    Buffer line = {0};
    for (const char *const *hint = hints_for_place(editor); *hint; hint += 2) {
        if (**hint == '=')
            buffer_add_string(&line, *hint + 1);
        if (**hint == '=' || (bindings_command_named(editor->features->commands, *hint) &&
                              bindings_add_key_of(editor, *hint, NAME_SHORT, &line)))
            buffer_printf(&line, " %s  ", hint[1]);
    }
    widget_paint_hints(pen, buffer_string(&line));
    buffer_free(&line);
}

/* What is wrong at the cursor, if anything; `room` may hold the words. */
static const char *trouble_at_cursor(Editor *editor, Error *room)
{
    Document *document = current(editor);
    const size_t cursor = document->caret.cursor;
    const Error *fault = &editor->sheet->source.fault;
    if (is_in_repair(editor->sheet) && fault->kind) {
        const Position position =
            lines_position_at(document, min_size(fault->offset, document_size(document)));
        Buffer key = {0};
        const bool offers = editor->sheet->source.is_misdeclared &&
                            bindings_add_key_of(editor, "fix-encoding", NAME_LONG, &key);
        error_set(room, ERROR_CONTENT, "Not well-formed at %zu:%zu: %s%s%s%s", position.line,
                  position.column, fault->message, offers ? " (" : "", buffer_string(&key),
                  offers ? " repairs it)" : "");
        buffer_free(&key);
        return room->message;
    }
    Drafts drafts = {0};
    room->message[0] = '\0';
    if (document->format == FORMAT_XML && !editor->completion.shown.count &&
        !span_size(drafts_empty_at_cursor(document)))
        drafts_find(document, (Span){cursor - (cursor > 0), cursor + 1}, &drafts);
    EACH (draft, &drafts)
        if (cursor >= draft->span.start && cursor <= draft->span.end && !room->message[0])
            error_set(room, ERROR_CONTENT, "Draft: %s", draft->missing);
    ARRAY_FREE(&drafts);
    EACH (problem, &editor->sheet->findings.problems)
        if (!room->message[0] && problem->offset == cursor)
            return problem->message;
    return room->message[0] ? room->message : NULL;
}

void screen_paint_editor(void *context)
{
    Editor *editor = context;
    const Area screen = paint_begin();
    if (!editor->sheet)
        return;
    Error room;
    const char *message = editor->message[0] ? editor->message : trouble_at_cursor(editor, &room);
    const Style style = editor->message[0] ? editor->message_style : STYLE_ERROR;
    const bool is_short = message && paint_text_width(slice_of(message)) <= screen.width - 2;
    Area area = screen_text_area(editor);
    area.height -= editor->covered_rows;
    /* Whatever needs more than the hint line goes above the status line, and the text gives way. */
    if (message && !is_short)
        area.height = widget_paint_message(area.height - 1, message, style);
    if (editor->tour && !editor->is_revising)
        area.height = widget_paint_message(area.height - 1, tour_hints[editor->tour], STYLE_ADDED);
    area.height = area.height > 1 ? area.height : 1;
    if (editor->shows_tree)
        side_tree_paint(editor->sheet, (Area){0, 0, area.height, area.left - 1});
    editor->cursor = text_view_paint(
        editor->sheet, area,
        (Emphasis){editor->search ? find_visible : NULL,
                   editor->spelling.is_shown ? spelling_find_visible : NULL, editor});
    if (editor->cursor.row >= 0)
        paint_text(&editor->cursor, document_pending_end_tag(current(editor)), STYLE_DRAFT);
    complete_paint(editor, area);
    screen_paint_status(editor);
    if (is_short)
        (void)widget_paint_message(screen.height - 1, message, style);
    else
        paint_key_hints(editor, pen_in(screen, screen.height - 1));
}
