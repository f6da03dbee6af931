#include "ui/editor/sheet.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "model/book/files.h"
#include "model/edit/drafts.h"
#include "model/edit/lines.h"
#include "model/encoding/names.h"
#include "model/xml/check.h"

/* A larger file is shown first and checked in the background. */
enum { CHECKED_AT_ONCE = 4 << 20 };

void findings_free(Findings *findings)
{
    survey_free(&findings->survey);
    ARRAY_FREE(&findings->problems);
    buffer_free(&findings->caveat);
    link_targets_free(&findings->targets);
    *findings = (Findings){0};
}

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
    if (is_in_repair(sheet) && !document_is_modified(document)) {
        const size_t offset = min_size(max_size(fault->offset, lines_first_position(document)),
                                       document_size(document));
        document->caret =
            (Caret){offset < document_size(document)
                        ? lines_previous_position(document, lines_next_position(document, offset))
                        : offset,
                    NO_OFFSET};
    }
}

static bool start_document(const Session *session, Sheet *sheet, Error *error)
{
    const Preferences *preferences = session->preferences;
    Document *document = &sheet->document;
    document_free(document);
    if (!document_init(document, &sheet->source, error))
        return false;
    document->surroundings = &sheet->surroundings;
    document->vocabulary = &sheet->rules.vocabulary;
    document->indents = !preferences->never_indents;
    if (preferences->indent[0] && !document->has_own_indent)
        memcpy(document->indent, preferences->indent, sizeof document->indent);
    sheet->view.wraps = !preferences->never_wraps;
    sheet->view.goal = -1;
    sheet->view.top = sheet->view.folds.count = sheet->followed = sheet->journaled = 0;
    sheet->examined = NO_OFFSET;
    sheet->base_key = 0;
    return true;
}

/* An empty file, or a prolog alone, is a document that has yet to get its root. */
static bool awaits_root(const Source *source)
{
    Buffer completed = {0};
    Error ignored;
    if (source->format != FORMAT_XML || scan_prolog(source->text) < source->text.size)
        return false;
    buffer_add(&completed, source->text);
    buffer_add_string(&completed, "<root/>");
    const bool is_sound = !completed.failed && xml_check(buffer_slice(&completed), &ignored);
    buffer_free(&completed);
    return is_sound;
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

static bool read_source(Source *source, Slice content, Sheet *sheet, size_t checked_size,
                        Error *error)
{
    const char *path = sheet->path;
    if (!source_read(source, content, path, error))
        return false;
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: this is a binary file, which pleach can version but not edit",
                    path);
    return content.size > checked_size || awaits_root(source) ||
           source_check_within(source, (BookFinder){find_surroundings, sheet}, NULL, error);
}

bool sheet_reset(const Session *session, Sheet *sheet, Buffer *content, Error *error)
{
    Source source;
    if (!read_source(&source, buffer_slice(content), sheet, CHECKED_AT_ONCE, error)) {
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
        ok = read_source(&sheet->source, buffer_slice(&sheet->loaded), sheet, 0, error) &&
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

static void follow_folds(Spans *folds, const Operation *operation)
{
    size_t kept = 0;
    EACH (fold, folds)
        if (operation->at + operation->removed.size < fold->start || operation->at >= fold->end)
            folds->items[kept++] = (Span){document_position_after(operation, fold->start),
                                          document_position_after(operation, fold->end)};
    folds->count = kept;
}

/* A node's start moves on when something is inserted right before it. */
static size_t start_after(const Operation *operation, size_t start)
{
    return operation->at == start && !operation->removed.size
               ? start + operation->inserted.size
               : document_position_after(operation, start);
}

void sheet_follow(Sheet *sheet)
{
    enum { MOST_FOLLOWED = 2000 };
    const Operations *journal = &sheet->document.journal;
    Findings *findings = &sheet->findings;
    /* After a great many, the next look in the background is quicker than following them all. */
    if (journal->count > sheet->followed + MOST_FOLLOWED)
        findings->survey.changes.count = findings->survey.operations.count =
            findings->survey.pins.count = findings->survey.claims.count = findings->problems.count =
                0;
    for (; sheet->followed < journal->count; sheet->followed++) {
        const Operation *operation = &journal->items[sheet->followed];
        sheet->view.top = document_position_after(operation, sheet->view.top);
        follow_folds(&sheet->view.folds, operation);
        EACH (pin, &findings->survey.pins)
            pin->offset = start_after(operation, pin->offset);
        EACH (claim, &findings->survey.claims) {
            const size_t start = start_after(operation, claim->span.start);
            const size_t end = operation->at >= claim->span.end
                                   ? claim->span.end
                                   : document_position_after(operation, claim->span.end);
            claim->span = (Span){start, max_size(start, end)};
        }
        EACH (start, &findings->survey.operations)
            *start = start_after(operation, *start);
        EACH (problem, &findings->problems)
            problem->offset = start_after(operation, problem->offset);
        EACH (review, &sheet->reviews)
            review->offset = document_position_after(operation, review->offset);
        EACH (change, &findings->survey.changes)
            *change = (Span){document_position_after(operation, change->start),
                             document_position_after(operation, change->end)};
    }
}

static bool refuse_at_fault(Sheet *sheet, Error *error)
{
    Document *document = &sheet->document;
    if (error->kind != ERROR_CONTENT)
        return false;
    const size_t offset =
        min_size(max_size(error->offset, lines_first_position(document)), document_size(document));
    document->caret =
        (Caret){offset - (offset && document_has_text_at(document, offset - 1, "\r\n")), NO_OFFSET};
    while (utf8_is_tail(byte_at(document, document->caret.cursor)) && document->caret.cursor)
        document->caret.cursor--;
    error->kind = ERROR_REFUSED;
    return false;
}

bool sheet_snapshot(Sheet *sheet, Strictness strictness, Snapshot *snapshot, Error *error)
{
    Document *document = &sheet->document;
    *snapshot = (Snapshot){.content = sheet->source.text, .encoding = document->encoding};
    snapshot->file = (Edited){sheet->path, buffer_slice(&sheet->loaded),
                              buffer_slice(&sheet->loaded), snapshot->content, &snapshot->lineage};
    if ((strictness == IF_SOUND && !drafts_drop_empty(document, error)) ||
        !document_lineage(document, &snapshot->lineage, error))
        return false;
    const bool is_modified = document_is_modified(document);
    if (is_modified && !document_text(document, &snapshot->text, error))
        return false;
    if (is_modified)
        snapshot->file.text = snapshot->content = buffer_slice(&snapshot->text);
    const bool is_known_sound = !is_modified && sheet->is_checked && sheet->stamp;
    if (strictness == IF_SOUND && document->format == FORMAT_XML && !is_known_sound &&
        !drafts_check_for_saving(document, snapshot->content, error)) {
        /* The book may have changed since it was last looked at. */
        sheet_find_surroundings(sheet, snapshot->content);
        if (!drafts_check_for_saving(document, snapshot->content, error))
            return refuse_at_fault(sheet, error);
    }
    return !is_modified ||
           (source_spell(snapshot->content, document->format, &snapshot->encoding, &snapshot->room,
                         &snapshot->file.edited, error) &&
            source_keep_spelling(&sheet->source, &snapshot->encoding, &snapshot->room,
                                 &snapshot->file.edited, error)) ||
           (strictness == IF_SOUND && refuse_at_fault(sheet, error));
}

void snapshot_free(Snapshot *snapshot)
{
    buffer_free(&snapshot->text);
    buffer_free(&snapshot->room);
    lineage_free(&snapshot->lineage);
}

/* Replaces `trace` by what survives of the document's text in `text`. `lineage` may be NULL. */
static bool trace_into(const Document *document, Slice text, Format format, const Lineage *lineage,
                       Trace *trace, Error *error)
{
    Buffer present = {0};
    Diff diff = {0};
    trace->count = 0;
    const bool ok =
        lineage && lineage->is_known
            ? allocated(trace_append(trace, &lineage->kept), error)
            : document_text(document, &present, error) &&
                  diff_init(&diff, buffer_slice(&present), text,
                            diff_common_format(document->format, format), NULL, NULL, error) &&
                  diff_trace(&diff, trace, error);
    diff_free(&diff);
    buffer_free(&present);
    return ok;
}

static bool rewrite(Document *document, Slice text, Format format, const Lineage *lineage,
                    Error *error)
{
    Trace kept = {0};
    const size_t cursor = document->caret.cursor;
    const bool ok = trace_into(document, text, format, lineage, &kept, error) &&
                    document_rewrite(document, text, &kept, error);
    if (ok)
        document->caret =
            (Caret){max_size(trace_map_position(&kept, cursor), bom_size(text)), NO_OFFSET};
    ARRAY_FREE(&kept);
    return ok;
}

bool sheet_rewrite(Sheet *sheet, Slice text, Error *error)
{
    return rewrite(&sheet->document, text, sheet->document.format, NULL, error);
}

static bool become(Sheet *sheet, const Source *source, const Lineage *lineage, Error *error)
{
    const size_t operations = sheet->document.journal.count;
    if (!rewrite(&sheet->document, source->text, source->format, lineage, error))
        return false;
    if (sheet->document.journal.count > operations)
        document_forget_steps(&sheet->document);
    sheet->document.format = source->format;
    /* Undo may bring stand-ins back, which only their own encoding can write. */
    const Encoding before = sheet->document.encoding;
    sheet->document.encoding = source->encoding;
    if (encoding_equal(&before, &source->encoding))
        sheet->document.encoding.has_raw_bytes |= before.has_raw_bytes;
    else if (before.has_raw_bytes)
        document_forget_steps(&sheet->document);
    sheet->guarded_from = min_size(sheet->guarded_from, sheet->document.done);
    return true;
}

/* The document's text is now that of `source`, which is read from `content`; takes both. */
static bool rest_on(Sheet *sheet, Source *source, Buffer *content, uint64_t stamp, Error *error)
{
    if (!document_rebase(&sheet->document, source->text))
        return out_of_memory(error);
    source_free(&sheet->source);
    sheet->source = *source;
    *source = (Source){0};
    buffer_move(&sheet->loaded, content);
    document_mark_saved(&sheet->document);
    sheet->stamp = stamp;
    sheet->base_key = 0;
    sheet->is_checked = true;
    sheet->examined = NO_OFFSET;
    return true;
}

bool sheet_saved(Sheet *sheet, Snapshot *snapshot, uint64_t stamp, Error *error)
{
    Document *document = &sheet->document;
    if (!document_is_modified(document)) {
        sheet->stamp = stamp;
        return true;
    }
    if (!slice_equal(snapshot->file.edited, snapshot->content) ||
        !encoding_equal(&snapshot->encoding, &document->encoding)) {
        /* Writing may have changed the text: a character became a reference, or a mark came or
         * went. */
        Buffer written = {0};
        const bool ok = buffer_assign(&written, snapshot->file.edited, error) &&
                        sheet_adopt(sheet, &written, stamp, NULL, error);
        buffer_free(&written);
        return ok;
    }
    Source source = {.raw = snapshot->content,
                     .text = snapshot->content,
                     .encoding = document->encoding,
                     .format = document->format,
                     .surely_xml = sheet->source.surely_xml,
                     .fault = sheet->source.fault};
    return rest_on(sheet, &source, &snapshot->text, stamp, error);
}

bool sheet_adopt(Sheet *sheet, Buffer *on_disk, uint64_t stamp, const Merged *merged, Error *error)
{
    Source source, result = {0};
    Trace own = {0};
    const size_t cursor = sheet->document.caret.cursor;
    /* The document passes through the disk's text, where the cursor's surroundings may be missing.
     */
    const bool ok = read_source(&source, buffer_slice(on_disk), sheet, SIZE_MAX, error) &&
                    (!merged || (read_source(&result, merged->file, sheet, SIZE_MAX, error) &&
                                 trace_into(&sheet->document, result.text, result.format,
                                            &merged->lineages[SIDE_LOCAL], &own, error))) &&
                    become(sheet, &source, NULL, error) &&
                    rest_on(sheet, &source, on_disk, stamp, error) &&
                    (!merged || become(sheet, &result, &merged->lineages[SIDE_REMOTE], error));
    if (ok && merged) {
        sheet->source.fault = result.fault;
        sheet->document.caret =
            (Caret){max_size(trace_map_position(&own, cursor), bom_size(result.text)), NO_OFFSET};
    }
    ARRAY_FREE(&own);
    source_free(&source);
    source_free(&result);
    return ok;
}
