#include "ui/editor/status_line.h"

#include "model/edit/context.h"
#include "model/edit/lines.h"
#include "model/encoding/names.h"
#include "model/support/unicode.h"
#include "ui/editor/editor.h"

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
    Document *document = editor_document(editor);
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

void status_line_paint(Editor *editor)
{
    Document *document = editor_document(editor);
    const Area screen = paint_whole_area();
    Pen pen = pen_in(screen, screen.height - 2);
    Buffer state = {0}, path = {0};
    describe_state(editor, &state);
    if (document->format == FORMAT_XML)
        context_path_at(document, document->caret.cursor, &path);
    else
        buffer_add_string(&path, sheet_is_in_repair(editor->sheet) ? "REPAIR" : "text");
    pen.limit -= paint_text_width(buffer_slice(&state)) + 1;
    paint_text(&pen, slice_of(" "), STYLE_STATUS);
    /* The file gets what the path and the marks between them leave, and at least a third. */
    enum { MARKS_WIDTH = 8 };
    const int spare = pen.limit - MARKS_WIDTH - paint_text_width(buffer_slice(&path));
    paint_tail(&pen, slice_of(editor->sheet->path), spare > pen.limit / 3 ? spare : pen.limit / 3);
    paint_text(&pen, slice_of(document_is_modified(document) ? " [+]  " : "  "), STYLE_STATUS);
    paint_tail(&pen, buffer_slice(&path), pen.limit - pen.column);
    paint_fill(&pen, " ", STYLE_STATUS);
    pen.limit = screen.width;
    paint_format(&pen, STYLE_STATUS, " %s", buffer_string(&state));
    buffer_free(&state);
    buffer_free(&path);
}
