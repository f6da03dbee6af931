#include "ui/editor/key_hints.h"

#include "model/edit/context.h"
#include "model/edit/lexer.h"
#include "ui/editor/bindings.h"
#include "ui/editor/editor.h"
#include "ui/screen/footer.h"

typedef struct {
    const char *meaning; /* NULL ends a list */
    const char *command; /* whose key is shown, if it has one... */
    const char *key;     /* ...or else a key that is not bound but typed */
} Hint;

/* Those that come first are kept on a narrow screen. */
static const Hint selection[] = {{"Cut", "cut", NULL},      {"Copy", "copy", NULL},
                                 {"Wrap", "wrap", NULL},    {"Comment", "comment", NULL},
                                 {"Grow", "grow", NULL},    {"Delete", "delete", NULL},
                                 {"More", "palette", NULL}, {0}};
static const Hint start_tag[] = {{"Leave tag", NULL, ">"},
                                 {"Collapse", NULL, "/"},
                                 {"Attribute", NULL, "Space"},
                                 {"Complete", "complete", NULL},
                                 {"Save", "save", NULL},
                                 {"Help", "help", NULL},
                                 {0}};
static const Hint value[] = {
    {"Leave value", NULL, "\""}, {"Complete", "complete", NULL}, {"Follow", "follow", NULL},
    {"Rename", "rename", NULL},  {"Save", "save", NULL},         {"Undo", "undo", NULL},
    {"More", "palette", NULL},   {"Help", "help", NULL},         {0}};
static const Hint suggested[] = {{"Accept", NULL, "Tab"}, {"Choose", NULL, "Up/Down"},
                                 {"Save", "save", NULL},  {"Undo", "undo", NULL},
                                 {"Help", "help", NULL},  {0}};
static const Hint choosing[] = {
    {"Accept", NULL, "Enter"}, {"Choose", NULL, "Up/Down"}, {"Close", NULL, "Esc"}, {0}};
static const Hint ending[] = {{"End that element here", NULL, ">"},
                              {"End the one opened last", NULL, "Tab"},
                              {"Cancel", "escape", NULL},
                              {0}};
static const Hint revising[] = {{"Use this result", "save", NULL},
                                {"Back without it", "escape", NULL},
                                {"Undo", "undo", NULL},
                                {"Help", "help", NULL},
                                {0}};
static const Hint shared[] = {{"Save", "save", NULL},     {"Quit", "quit", NULL},
                              {"Find", "find", NULL},     {"Tree", "tree", NULL},
                              {"Update", "update", NULL}, {"Commit", "commit", NULL},
                              {"More", "palette", NULL},  {"Help", "help", NULL},
                              {"Undo", "undo", NULL},     {0}};
static const Hint peers[] = {
    {"Save", "save", NULL},    {"Quit", "quit", NULL}, {"Find", "find", NULL},
    {"Undo", "undo", NULL},    {"Tree", "tree", NULL}, {"Sync", "update", NULL},
    {"More", "palette", NULL}, {"Help", "help", NULL}, {0}};
static const Hint alone[] = {
    {"Save", "save", NULL},    {"Quit", "quit", NULL},   {"Find", "find", NULL},
    {"Undo", "undo", NULL},    {"Go to", "go-to", NULL}, {"Tree", "tree", NULL},
    {"More", "palette", NULL}, {"Help", "help", NULL},   {0}};

static const Hint *hints_for_place(Editor *editor)
{
    Document *document = editor_document(editor);
    const Home home = editor->sheet->findings.survey.home;
    const LexState state = document->format == FORMAT_XML
                               ? context_state_at(document, document->caret.cursor)
                               : (LexState){0};
    if (editor->completion.shown.count)
        return editor->completion.has_focus ? choosing : suggested;
    if (document_pending_end_tag(document).size)
        return ending;
    if (editor->is_revising)
        return revising;
    if (span_size(document_selection(document)))
        return selection;
    if (lex_in_start_tag(state) &&
        token_is_opening(context_token_around(document, document->caret.cursor)))
        return state.place == LEX_VALUE ? value : start_tag;
    return home == HOME_WORKSPACE ? shared : (home == HOME_PEERS ? peers : alone);
}

void key_hints_paint(Editor *editor, Pen pen)
{
    Buffer line = {0};
    for (const Hint *hint = hints_for_place(editor); hint->meaning; hint++) {
        if (hint->key)
            buffer_add_string(&line, hint->key);
        if (hint->key || bindings_add_key_of(&editor->bindings, hint->command, NAME_SHORT, &line))
            buffer_printf(&line, " %s  ", hint->meaning);
    }
    footer_paint_hints(pen, buffer_string(&line));
    buffer_free(&line);
}
