#include "ui/editor/sheet.h"

#include "model/book/book.h"
#include "model/edit/context.h"
#include "model/edit/lines.h"
#include "model/source/source.h"
#include "model/tree/scan.h"
#include "model/xml/check.h"
#include "model/xml/surroundings.h"

#include <assert.h>

/* A larger file is shown first and checked in the background. */
enum { CHECKED_AT_ONCE = 4 << 20 };

void sheet_free(Sheet *sheet)
{
    if (!sheet)
        return;
    document_free(&sheet->document);
    source_free(&sheet->source);
    buffer_free(&sheet->loaded);
    surroundings_free(&sheet->surroundings);
    file_settings_free(&sheet->rules);
    book_free(sheet->schema.book);
    buffer_free(&sheet->schema.head);
    findings_free(&sheet->findings);
    ARRAY_FREE(&sheet->reviews);
    ARRAY_FREE(&sheet->view.folds);
    free(sheet->path);
    free(sheet);
}

void sheet_enter_repair(Sheet *sheet, const Error *fault)
{
    Document *document = &sheet->document;
    source_reject(&sheet->source, fault);
    document->format = sheet->source.format;
    if (sheet_is_in_repair(sheet) && !document_is_modified(document)) {
        const size_t offset = min_size(max_size(fault->offset, lines_first_position(document)),
                                       document_size(document));
        /* A step on and back again leads out of the middle of a character. */
        const size_t start =
            offset < document_size(document)
                ? lines_previous_position(document, lines_next_position(document, offset))
                : offset;
        document->caret = (Caret){start, NO_OFFSET};
    }
}

static bool start_document(const Session *session, Sheet *sheet, Error *error)
{
    const Preferences *preferences = session->preferences;
    Document *document = &sheet->document;
    static_assert(sizeof preferences->indent == sizeof document->indent, "copied as a whole");
    document_free(document);
    if (!document_init(document, &sheet->source, error))
        return false;
    document->surroundings = &sheet->surroundings;
    document->vocabulary = &sheet->rules.vocabulary;
    document->indents = !preferences->never_indents;
    if (preferences->indent[0] && !document->has_own_indent)
        memcpy(document->indent, preferences->indent, sizeof document->indent);
    sheet->view.wraps = !preferences->never_wraps;
    sheet->view.goal_column = NO_GOAL;
    sheet->view.top = sheet->view.folds.count = 0;
    sheet->followed = sheet->journaled = 0;
    sheet->examined = NO_OFFSET;
    sheet->base_key = 0;
    return true;
}

/* An empty file, or a prolog alone, is a document that has yet to get its root. False if memory
 * runs out. */
static bool check_rootless(const Source *source, bool *is_rootless)
{
    Buffer completed = {0};
    Error fault;
    *is_rootless = false;
    if (source->format != FORMAT_XML || scan_prolog(source->text) < source->text.size)
        return true;
    buffer_add(&completed, source->text);
    buffer_add_string(&completed, "<root/>");
    *is_rootless = buffer_ok(&completed, &fault) && xml_check(buffer_slice(&completed), &fault);
    buffer_free(&completed);
    return *is_rootless || fault.kind != ERROR_MEMORY;
}

void sheet_load_rules(Sheet *sheet)
{
    enum { HEAD_SIZE = 64 << 10 };
    const Project *project = &sheet->host->project;
    Document *document = &sheet->document;
    /* Rules may go by the root element. A mistake in them is validation's to report. */
    if (sheet->has_rules ||
        (document->format == FORMAT_XML && context_root_start(document, NULL) == NO_OFFSET))
        return;
    sheet->has_rules = true;
    (void)project->find_settings(project->rules, sheet->path,
                                 document_peek(document, (Span){0, HEAD_SIZE}), &sheet->rules,
                                 &(Error){0});
}

void sheet_find_surroundings(Sheet *sheet, Slice text)
{
    /* What keeps them from being found is validation's to report. */
    if (!book_find_surroundings(&sheet->host->project, sheet->path, text, &sheet->surroundings,
                                &(Error){0}))
        surroundings_free(&sheet->surroundings);
}

static const Surroundings *find_surroundings(void *sheet, Slice text)
{
    sheet_find_surroundings(sheet, text);
    return &((Sheet *)sheet)->surroundings;
}

bool sheet_read_source(Sheet *sheet, Slice content, size_t checked_size, Source *source,
                       Error *error)
{
    const char *path = sheet->path;
    if (!source_read(source, content, path, error))
        return false;
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: this is a binary file, which pleach can version but not edit",
                    path);
    if (content.size > checked_size)
        return true;
    bool is_rootless = false;
    if (!check_rootless(source, &is_rootless))
        return out_of_memory(error);
    return is_rootless ||
           source_check_within(source, (BookFinder){find_surroundings, sheet}, NULL, error);
}

bool sheet_reset(const Session *session, Sheet *sheet, Buffer *content, Error *error)
{
    Source source;
    if (!sheet_read_source(sheet, buffer_slice(content), CHECKED_AT_ONCE, &source, error)) {
        source_free(&source);
        return false;
    }
    source_free(&sheet->source);
    sheet->source = source;
    buffer_move(&sheet->loaded, content);
    sheet->is_checked = sheet->loaded.size <= CHECKED_AT_ONCE;
    if (!start_document(session, sheet, error))
        return false;
    /* A chapter that could stand alone may still use its book's entities from the first key on. */
    if (source.format == FORMAT_XML && !sheet->surroundings.is_fragment &&
        !span_size(scan_doctype(source.text)))
        sheet_find_surroundings(sheet, source.text);
    if (source.fault.kind)
        sheet_enter_repair(sheet, &source.fault);
    return true;
}

static Sheet *new_sheet(const Session *session, const char *path, Error *error)
{
    Sheet *sheet = calloc(1, sizeof *sheet);
    if (sheet && string_assign(&sheet->path, path)) {
        sheet->host = session->host;
        return sheet;
    }
    free(sheet);
    (void)out_of_memory(error);
    return NULL;
}

Sheet *sheet_open(const Session *session, const char *path, size_t limit, Error *error)
{
    Sheet *sheet = new_sheet(session, path, error);
    Buffer content = {0};
    bool ok = sheet && session->host->read(session->host->context, path, limit, &content,
                                           &sheet->stamp, error);
    /* The start of a file is not well-formed by itself. */
    if (ok && content.size >= limit) {
        buffer_move(&sheet->loaded, &content);
        ok = sheet_read_source(sheet, buffer_slice(&sheet->loaded), 0, &sheet->source, error) &&
             start_document(session, sheet, error);
    } else if (ok) {
        ok = sheet_reset(session, sheet, &content, error);
    }
    buffer_free(&content);
    if (!ok)
        sheet_free(sheet);
    return ok ? sheet : NULL;
}

Sheet *sheet_of_text(const Session *session, const char *name, Slice text, const Source *like,
                     Error *error)
{
    Sheet *sheet = new_sheet(session, name, error);
    if (sheet && buffer_assign(&sheet->loaded, text, error)) {
        text = buffer_slice(&sheet->loaded);
        sheet->source = (Source){.raw = text,
                                 .text = text,
                                 .encoding = like->encoding,
                                 .format = like->format,
                                 .surely_xml = true};
        sheet->is_checked = true;
        if (start_document(session, sheet, error))
            return sheet;
    }
    sheet_free(sheet);
    return NULL;
}

/* A fold opens when something in it changes. */
static void follow_folds(Spans *folds, const Operation *operation)
{
    size_t kept = 0;
    EACH (fold, folds)
        if (operation->at + operation->removed.size < fold->start || operation->at >= fold->end)
            folds->items[kept++] = (Span){document_position_after(operation, fold->start),
                                          document_position_after(operation, fold->end)};
    folds->count = kept;
}

void sheet_follow(Sheet *sheet)
{
    enum { MOST_FOLLOWED = 2000 };
    const Operations *journal = &sheet->document.journal;
    assert(sheet->followed <= journal->count);
    /* After a great many, the next look in the background is quicker than following them all. */
    if (journal->count > sheet->followed + MOST_FOLLOWED)
        findings_forget_places(&sheet->findings);
    for (; sheet->followed < journal->count; sheet->followed++) {
        const Operation *operation = &journal->items[sheet->followed];
        sheet->view.top = document_position_after(operation, sheet->view.top);
        follow_folds(&sheet->view.folds, operation);
        findings_follow(&sheet->findings, operation);
        EACH (review, &sheet->reviews)
            review->offset = document_position_after(operation, review->offset);
    }
}

uint64_t sheet_base_key(Sheet *sheet)
{
    if (!sheet->base_key)
        sheet->base_key = slice_hash(buffer_slice(&sheet->loaded));
    return sheet->base_key;
}

bool sheet_check_drafts(Sheet *sheet, Error *error)
{
    const Document *document = &sheet->document;
    Buffer text = {0};
    const bool ok = document->format != FORMAT_XML || !document_is_modified(document) ||
                    (document_text(document, &text, error) &&
                     xml_check_within(buffer_slice(&text), document->surroundings, error));
    buffer_free(&text);
    return ok;
}
