#include "merge/redline/html.h"

#include "merge/redline/text.h"
#include "model/support/text.h"

/* Struck and underlined text read without colour, on paper too. The policy holds even if some text
 * got through unescaped. */
static const char head[] =
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src "
    "'unsafe-inline'\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n<style>\n"
    "body{font:16px/1.5 "
    "system-ui,sans-serif;color:#1d2320;background:#fff;max-width:54rem;margin:2rem auto;padding:0 "
    "1rem;overflow-wrap:anywhere}\n"
    "h1{font-size:1.6rem;margin:0}\n"
    "h2{font-size:1.2rem;margin:2rem 0 .5rem;border-bottom:2px solid #1d2320}\n"
    "h3{font-size:.95rem;margin:0 0 .4rem}\n"
    "small,summary,.about{color:#59635e;font-weight:normal;font-size:.85rem}\n"
    ".about{white-space:pre-line;font-size:.95rem}\n"
    "a{color:#17539b}\n"
    "nav ol{margin:.3rem 0;font-size:.9rem}\n"
    "article{border-left:3px solid #c3cbc7;padding:.1rem 0 .1rem 1rem;margin:1.4rem 0}\n"
    "article:target{border-color:#17539b}\n"
    ".prose{font:1.1rem/1.6 Georgia,serif;white-space:pre-line;margin:0 0 .3rem}\n"
    "pre,code{font:.85rem/1.5 ui-monospace,monospace}\n"
    "pre{white-space:pre-wrap;margin:0 0 .3rem;tab-size:4}\n"
    "del{color:#9c1c1c;background:#fde8e8;text-decoration:line-through}\n"
    "ins{color:#0b5d2a;background:#def7e3;text-decoration:underline}\n"
    "del+ins{margin-left:.15em}\n"
    "summary{cursor:pointer}\n"
    ".source{display:grid;grid-template-columns:1fr 1fr;gap:.2rem .6rem}\n"
    ".source pre{background:#f3f5f4;padding:.5rem;font-size:.75rem}\n"
    "@media print{body{margin:0;max-width:none;font-size:11pt}details:not([open]){display:none}"
    "article{break-inside:avoid}h2,h3{break-after:avoid}a{color:inherit;text-decoration:none}}\n"
    "</style>\n";

/* NULL for a character that needs none. */
static const char *reference_for(uint32_t code)
{
    switch (code) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    default:
        return NULL;
    }
}

/* With `is_escaped`, the text has &amp; and &lt; for those characters already. */
static void add_text(Buffer *out, Slice text, bool is_escaped)
{
    for (size_t at = 0; at < text.size; at += utf8_read(text, at).size) {
        const Character character = utf8_read(text, at);
        const bool is_kept =
            is_escaped && (slice_has_at(text, at, "&amp;") || slice_has_at(text, at, "&lt;"));
        const char *reference = is_kept ? NULL : reference_for(character.code);
        if (reference)
            buffer_add_string(out, reference);
        else if (is_space(text.data[at]))
            buffer_add_byte(out, text.data[at]);
        else
            text_add_printable(out, slice_cut(text, at, at + character.size));
    }
}

static void add_string(Buffer *out, const char *string)
{
    add_text(out, slice_of(string), false);
}

/* A change of white space alone must be seen. */
static void add_blank(Buffer *out, Slice text)
{
    for (size_t at = 0; at < text.size; at++)
        buffer_add_string(
            out, text.data[at] == ' ' ? "\u00B7" : (text.data[at] == '\t' ? "\u2192" : "\u21B5\n"));
}

static void add_strokes(const Redline *redline, const Amendment *amendment, Buffer *out)
{
    static const char *const tags[] = {
        [STROKE_REMOVED] = "del", [STROKE_ADDED] = "ins", [STROKE_OMITTED] = "small"};
    const Span strokes = amendment->strokes;
    for (size_t i = strokes.start; i < strokes.end; i++) {
        const Stroke *stroke = &redline->strokes.items[i];
        const Slice text = redline_text(redline, stroke->text);
        const bool opens = i == strokes.start || stroke[-1].kind != stroke->kind,
                   closes = i + 1 == strokes.end || stroke[1].kind != stroke->kind,
                   is_code = amendment->is_prose && stroke->matter == MATTER_OBJECT;
        const bool is_marked = stroke->kind != STROKE_KEPT;
        if (opens && is_marked)
            buffer_printf(out, "<%s>", tags[stroke->kind]);
        buffer_add_string(out, is_code ? "<code>" : "");
        if (is_marked && opens && closes && is_blank(text))
            add_blank(out, text);
        else if (!amendment->is_prose || stroke->matter != MATTER_TAG)
            add_text(out, text,
                     amendment->is_prose && stroke->matter == MATTER_TEXT &&
                         redline->format == FORMAT_XML);
        buffer_add_string(out, is_code ? "</code>" : "");
        if (closes && is_marked)
            buffer_printf(out, "</%s>", tags[stroke->kind]);
    }
}

static void add_heading(const Redline *redline, const Amendment *amendment, Buffer *out)
{
    if (amendment->kind == AMENDMENT_SWEEP)
        buffer_add_string(out, "Throughout");
    else if (span_size(amendment->section))
        add_text(out, redline_text(redline, amendment->section), false);
    else
        buffer_printf(out, "Line %zu", amendment->lines[AGE_NEWER]);
}

static void add_remarks(const Redline *redline, const Amendment *amendment, Buffer *out)
{
    buffer_printf(out, " <small>line %zu%s", amendment->lines[AGE_NEWER],
                  amendment->kind != AMENDMENT_CHANGED ? ", " : "");
    amendment_describe(amendment, out);
    buffer_add_string(out, span_size(amendment->authors) ? ", by " : "");
    add_text(out, redline_text(redline, amendment->authors), false);
    buffer_add_string(out, "</small>");
}

static void add_amendment(const Redline *redline, const Amendment *amendment, size_t number,
                          Buffer *out)
{
    buffer_printf(out, "<article id=\"c%zu\"><h3>%zu. ", number, number);
    add_heading(redline, amendment, out);
    add_remarks(redline, amendment, out);
    buffer_add_string(out, amendment->is_prose ? "</h3>\n<p class=\"prose\" dir=\"auto\">"
                                               : "</h3>\n<pre>");
    add_strokes(redline, amendment, out);
    buffer_add_string(out, amendment->is_prose ? "</p>\n" : "</pre>\n");
    buffer_add_string(out, "<details><summary>Source</summary><div "
                           "class=\"source\"><small>Before</small><small>After</small>");
    EACH_AGE (age) {
        buffer_add_string(out, "<pre>\n");
        add_text(out, redline_text(redline, amendment->sources[age]), false);
        buffer_add_string(out, "</pre>");
    }
    buffer_add_string(out, "</div></details></article>\n");
}

static size_t count_shown(const FileRedline *file)
{
    return file->redline.format == FORMAT_BINARY ? 0 : file->redline.amendments.count;
}

static void add_file_name(const FileRedline *file, Buffer *out)
{
    Buffer remark = {0};
    file_redline_describe(file, &remark);
    add_string(out, file->path);
    buffer_add_string(out, " <small>");
    add_text(out, buffer_slice(&remark), false);
    buffer_add_string(out, "</small>");
    out->failed |= remark.failed;
    buffer_free(&remark);
}

static void add_list(const Redlines *redlines, Buffer *out)
{
    size_t number = 0;
    buffer_add_string(out, "<nav aria-label=\"List of changes\">\n");
    EACH (file, redlines) {
        buffer_add_string(out, "<b>");
        add_file_name(file, out);
        buffer_printf(out, "</b><ol start=\"%zu\">\n", number + 1);
        for (size_t i = 0; i < count_shown(file); i++) {
            buffer_printf(out, "<li><a href=\"#c%zu\">", ++number);
            add_heading(&file->redline, &file->redline.amendments.items[i], out);
            buffer_add_string(out, "</a>");
            add_remarks(&file->redline, &file->redline.amendments.items[i], out);
            buffer_add_string(out, "</li>\n");
        }
        buffer_add_string(out, "</ol>\n");
    }
    buffer_add_string(out, "</nav>\n");
}

void redlines_write_html(const Redlines *redlines, const char *title, const char *subtitle,
                         Buffer *out)
{
    size_t number = 0, total = 0;
    EACH (file, redlines)
        total += count_shown(file);
    buffer_printf(out, "%s<title>", head);
    add_string(out, title);
    buffer_add_string(out, "</title>\n</head>\n<body>\n<h1>");
    add_string(out, title);
    buffer_add_string(out, "</h1>\n<p class=\"about\">");
    add_string(out, subtitle);
    if (total)
        buffer_printf(
            out,
            "%zu change%s. Removed text is struck through, and added text is underlined.</p>\n",
            total, total == 1 ? "" : "s");
    else
        buffer_add_string(out, "No text has changed.</p>\n");
    add_list(redlines, out);
    EACH (file, redlines) {
        if (!count_shown(file))
            continue;
        buffer_add_string(out, "<h2>");
        add_file_name(file, out);
        buffer_add_string(out, "</h2>\n");
        EACH (amendment, &file->redline.amendments)
            add_amendment(&file->redline, amendment, ++number, out);
    }
    buffer_add_string(out, "</body>\n</html>\n");
}
