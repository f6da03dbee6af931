#include "merge/redline/text.h"

#include "model/support/text.h"

#define INDENT "    "

#define PLAIN "\033[m"
#define BOLD "\033[1m"
#define FAINT "\033[2m"
#define RED "\033[31m"
#define GREEN "\033[32m"
#define YELLOW "\033[33m"
#define CYAN "\033[36m"
#define RED_STRUCK "\033[31;9m"
#define GREEN_UNDERLINED "\033[32;4m"

/* Fewer changes of layout are of no interest beside real ones. */
enum { FEWEST_REFORMATTED = 5 };

typedef struct {
    Buffer *out;
    TextLook look;
    bool wraps;
    StrokeKind open;
    size_t column;    /* 0 until the line has its indentation */
    size_t line_ends; /* that are owed, so that none comes first or last */
    bool has_begun;
} Printer;

static void add_styled(Buffer *out, TextLook look, const char *style, Slice text)
{
    buffer_add_string(out, look.marks == MARKS_COLOUR ? style : "");
    text_add_printable(out, text);
    buffer_add_string(out, look.marks == MARKS_COLOUR ? PLAIN : "");
}

static void switch_to(Printer *printer, StrokeKind kind)
{
    typedef struct {
        const char *opener, *closer;
    } Mark;
    static const Mark brackets[] = {[STROKE_KEPT] = {"", ""},
                                    [STROKE_REMOVED] = {"[-", "-]"},
                                    [STROKE_ADDED] = {"{+", "+}"},
                                    [STROKE_OMITTED] = {"", ""}};
    /* Colour alone would not tell the two apart for everyone. */
    static const Mark colours[] = {[STROKE_KEPT] = {"", ""},
                                   [STROKE_REMOVED] = {RED_STRUCK, PLAIN},
                                   [STROKE_ADDED] = {GREEN_UNDERLINED, PLAIN},
                                   [STROKE_OMITTED] = {FAINT, PLAIN}};
    if (kind == printer->open)
        return;
    const Mark *marks = printer->look.marks == MARKS_COLOUR ? colours : brackets;
    const char *closer = marks[printer->open].closer, *opener = marks[kind].opener;
    buffer_add_string(printer->out, closer);
    buffer_add_string(printer->out, opener);
    if (printer->look.marks == MARKS_BRACKETS)
        printer->column += strlen(closer) + strlen(opener);
    printer->open = kind;
}

static void end_line(Printer *printer)
{
    switch_to(printer, STROKE_KEPT);
    printer->line_ends += printer->has_begun;
    printer->column = 0;
}

static void put(Printer *printer, StrokeKind kind, Slice text)
{
    if (!text.size)
        return;
    for (; printer->line_ends; printer->line_ends--)
        buffer_add_byte(printer->out, '\n');
    if (!printer->column)
        buffer_add_string(printer->out, INDENT);
    printer->column += printer->column ? 0 : strlen(INDENT);
    printer->has_begun = true;
    switch_to(printer, kind);
    text_add_printable(printer->out, text);
    for (size_t at = 0; printer->wraps && at < text.size; at += utf8_read(text, at).size)
        printer->column += unicode_width(utf8_read(text, at).code);
}

static void put_words(Printer *printer, StrokeKind kind, Slice text)
{
    enum { ROOM_FOR_MARKS = sizeof "[--]" - 1 };
    for (size_t at = 0, end = 0; at < text.size; at = end) {
        end = slice_find_byte(text, at + 1, ' ');
        const bool breaks =
            text.data[at] == ' ' &&
            printer->column + utf8_count(slice_cut(text, at, end)) + ROOM_FOR_MARKS >
                printer->look.width;
        if (breaks)
            end_line(printer);
        put(printer, kind, slice_cut(text, at + breaks, end));
    }
}

/* A change of white space alone must be seen. */
static void put_blank(Printer *printer, StrokeKind kind, Slice text)
{
    for (size_t at = 0; at < text.size; at++) {
        const bool is_shown = printer->look.marks == MARKS_COLOUR;
        if (text.data[at] == '\n')
            put(printer, kind, slice_of("\u21B5"));
        else
            put(printer, kind,
                is_shown ? slice_of(text.data[at] == ' ' ? "\u00B7" : "\u2192")
                         : slice_cut(text, at, at + 1));
        if (text.data[at] == '\n')
            end_line(printer);
    }
}

static void put_stroke(Printer *printer, StrokeKind kind, Slice text)
{
    for (size_t at = 0, next = 0; at < text.size; at = next) {
        size_t end = next = text_next_line(text, at);
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        const size_t start = printer->column ? at : min_size(skip_space(text, at), end);
        put(printer, STROKE_KEPT, slice_cut(text, at, start));
        (printer->wraps ? put_words : put)(printer, kind, slice_cut(text, start, end));
        if (end < next)
            end_line(printer);
    }
}

static void put_strokes(Printer *printer, const Redline *redline, Span strokes)
{
    for (size_t i = strokes.start; i < strokes.end; i++) {
        const Stroke *stroke = &redline->strokes.items[i];
        const Slice text = redline_text(redline, stroke->text);
        const bool is_alone = (i == strokes.start || stroke[-1].kind != stroke->kind) &&
                              (i + 1 == strokes.end || stroke[1].kind != stroke->kind);
        (stroke->kind != STROKE_KEPT && is_alone && is_blank(text) ? put_blank : put_stroke)(
            printer, stroke->kind, text);
    }
    switch_to(printer, STROKE_KEPT);
}

/* Empties a scratch buffer, whose lack of memory then counts for `out`. */
static void reuse(Buffer *scratch, Buffer *out)
{
    out->failed |= scratch->failed;
    buffer_clear(scratch);
}

static void write_amendment(const FileRedline *file, const Amendment *amendment, TextLook look,
                            Buffer *out)
{
    const Redline *redline = &file->redline;
    const bool is_sweep = amendment->kind == AMENDMENT_SWEEP;
    Printer printer = {out, look, .wraps = look.width && amendment->is_prose, .column = is_sweep,
                       .line_ends = !is_sweep};
    Buffer words = {0};
    buffer_printf(&words, "%s:%zu:", file->path, amendment->lines[AGE_NEWER]);
    add_styled(out, look, CYAN, buffer_slice(&words));
    buffer_add_string(out, span_size(amendment->section) || is_sweep ? " " : "");
    add_styled(out, look, BOLD, redline_text(redline, amendment->section));
    if (is_sweep)
        put_strokes(&printer, redline, amendment->strokes);
    reuse(&words, out);
    amendment_describe(amendment, &words);
    if (words.size) {
        buffer_add_string(out, is_sweep ? " " : " (");
        add_styled(out, look, YELLOW, buffer_slice(&words));
        buffer_add_string(out, is_sweep ? "" : ")");
    }
    if (!is_sweep)
        put_strokes(&printer, redline, amendment->strokes);
    buffer_add_byte(out, '\n');
    out->failed |= words.failed;
    buffer_free(&words);
}

void file_redline_describe(const FileRedline *file, Buffer *out)
{
    const Redline *redline = &file->redline;
    const size_t start = out->size;
    const bool is_modified = file->change == REDLINE_MODIFIED;
    if (!is_modified)
        buffer_printf(out, "%s%s%s", redline_change_name(file->change), file->from ? " from " : "",
                      file->from ? file->from : "");
    const char *joint = out->size > start ? "; " : "";
    if (redline->format == FORMAT_BINARY && redline->amendments.count)
        buffer_printf(out, "%sa binary file%s", joint,
                      is_modified || file->from ? ", changed" : "");
    else if (redline->format == FORMAT_LINES && redline->amendments.count)
        buffer_printf(out, "%snot well-formed, so compared by line", joint);
    else if (redline->reformatted && !redline->amendments.count && (is_modified || file->from))
        buffer_printf(out, "%sonly the layout has changed", joint);
    else if (redline->reformatted >= FEWEST_REFORMATTED)
        buffer_printf(out, "%sthe layout has changed in %zu places", joint, redline->reformatted);
}

void redlines_write_text(const Redlines *redlines, TextLook look, Buffer *out)
{
    Buffer remark = {0};
    const size_t start = out->size;
    EACH (file, redlines) {
        bool is_after_text = true;
        reuse(&remark, out);
        buffer_printf(&remark, "%s: ", file->path);
        const size_t bare = remark.size;
        file_redline_describe(file, &remark);
        if (remark.size > bare) {
            buffer_add_string(out, out->size > start ? "\n" : "");
            add_styled(out, look, YELLOW, buffer_slice(&remark));
            buffer_add_byte(out, '\n');
            is_after_text = false;
        }
        for (size_t i = 0;
             file->redline.format != FORMAT_BINARY && i < file->redline.amendments.count; i++) {
            const Amendment *amendment = &file->redline.amendments.items[i];
            buffer_add_string(out, out->size > start &&
                                           (is_after_text || amendment->kind != AMENDMENT_SWEEP)
                                       ? "\n"
                                       : "");
            write_amendment(file, amendment, look, out);
            is_after_text = amendment->kind != AMENDMENT_SWEEP;
        }
        out->failed |= remark.failed;
    }
    buffer_free(&remark);
}

static void add_counts(size_t changes, const size_t words[AGE_COUNT], TextLook look, Buffer *out)
{
    const bool is_coloured = look.marks == MARKS_COLOUR;
    buffer_printf(out, "%zu change%s, %s+%zu%s %s-%zu%s words", changes, changes == 1 ? "" : "s",
                  is_coloured ? GREEN : "", words[AGE_NEWER], is_coloured ? PLAIN : "",
                  is_coloured ? RED : "", words[AGE_OLDER], is_coloured ? PLAIN : "");
}

void redlines_write_stat(const Redlines *redlines, TextLook look, Buffer *out)
{
    size_t widest = 0, changes = 0, words[AGE_COUNT] = {0, 0};
    Buffer remark = {0};
    EACH (file, redlines)
        widest = max_size(widest, utf8_count(slice_of(file->path)));
    EACH (file, redlines) {
        const Redline *redline = &file->redline;
        buffer_add_byte(out, ' ');
        text_add_printable(out, slice_of(file->path));
        buffer_printf(out, "%*s | ", (int)(widest - utf8_count(slice_of(file->path))), "");
        reuse(&remark, out);
        file_redline_describe(file, &remark);
        const bool has_counts = redline->amendments.count && redline->format != FORMAT_BINARY;
        if (has_counts)
            add_counts(redline->amendments.count, redline->words, look, out);
        buffer_add_string(out, has_counts && remark.size ? "; " : "");
        text_add_printable(out, buffer_slice(&remark));
        buffer_add_byte(out, '\n');
        changes += redline->amendments.count;
        EACH_AGE (age)
            words[age] += redline->words[age];
    }
    if (redlines->count) {
        buffer_printf(out, " %zu file%s, ", redlines->count, redlines->count == 1 ? "" : "s");
        add_counts(changes, words, look, out);
        buffer_add_byte(out, '\n');
    }
    out->failed |= remark.failed;
    buffer_free(&remark);
}
