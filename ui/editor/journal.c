/* A journal is the hash of the file as it was loaded, then entries: each the operations since
 * the one before, and the cursor. A half-written last entry is ignored. The content with that
 * hash is kept too, in case the file changes meanwhile, but only once the background gets to it. */
#include "ui/editor/journal.h"

#include "model/support/wire.h"
#include "ui/editor/editor.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"

#include <assert.h>

static Note journal_of(const Sheet *sheet)
{
    return (Note){NOTE_JOURNAL, sheet->path, 0};
}

void journal_discard_base(Editor *editor, const Sheet *sheet, uint64_t key)
{
    if (key != sheet->postponed_key)
        editor->host->remove_note(editor->host->context, (Note){NOTE_BASE, sheet->path, key});
}

void journal_discard(Editor *editor, Sheet *sheet)
{
    const Host *host = editor->host;
    if (sheet->has_journal) {
        host->remove_note(host->context, journal_of(sheet));
        journal_discard_base(editor, sheet, sheet->base_key);
    }
    sheet->has_journal = false;
}

void journal_write(Editor *editor, Sheet *sheet)
{
    const Document *document = &sheet->document;
    if (!document_is_modified(document)) {
        journal_discard(editor, sheet);
        return;
    }
    if (sheet->has_journal && sheet->journaled == document->journal.count)
        return;
    Buffer entry = {0};
    Error error;
    if (!sheet->has_journal) {
        sheet->journaled = document->saved_operations;
        wire_put_fixed(&entry, sheet_base_key(sheet));
    }
    assert(sheet->journaled <= document->journal.count);
    for (size_t i = sheet->journaled; i < document->journal.count; i++)
        operation_write(&document->journal.items[i], &entry);
    /* Each entry ends with the cursor, as an operation that changes nothing. */
    operation_write(&(Operation){.at = document->caret.cursor}, &entry);
    sheet->has_journal = true;
    sheet->journaled = document->journal.count;
    if (!buffer_ok(&entry, &error) ||
        !editor->host->write_note(editor->host->context, journal_of(sheet), buffer_slice(&entry),
                                  &error)) {
        journal_discard(editor, sheet);
        if (!editor->has_warned_of_journal)
            editor_say(editor, STYLE_ERROR, "Unsaved work cannot be kept against a crash: %s",
                       error.message);
        editor->has_warned_of_journal = true;
    }
    buffer_free(&entry);
}

/* Applies whole entries only, since a part of one may leave tags unbalanced. */
static bool replay(Document *document, WireReader reader, Error *error)
{
    size_t torn = reader.rest.size; /* the bytes after the last complete entry */
    for (WireReader ahead = reader; ahead.rest.size && !ahead.is_malformed;) {
        const Operation operation = operation_read(&ahead);
        if (!ahead.is_malformed && !operation.removed.size && !operation.inserted.size)
            torn = ahead.rest.size;
    }
    bool fits = true;
    document_begin(document);
    while (fits && reader.rest.size > torn) {
        const Operation operation = operation_read(&reader);
        const Span span = {operation.at, operation.at + operation.removed.size};
        fits = span.end <= document_size(document) &&
               slice_equal(document_peek(document, span), operation.removed);
        if (fits)
            document_apply(document, operation);
        document->identities = max_size(document->identities, operation.identity);
        document->caret = (Caret){operation.at, NO_OFFSET};
        document_forget_peeks(document);
    }
    return document_end(document, STEP_ALONE,
                        fits || FAIL(error, "the unsaved work does not fit the file"), error);
}

/* Goes back to the content that the journal began from; the next look at the disk then merges. */
static bool return_to_base(Editor *editor, Sheet *sheet, uint64_t key, Error *error)
{
    enum { STALE_STAMP = 1 }; /* neither that of the file, nor "no file" */
    Buffer base = {0};
    const bool ok = editor->host->read_note(editor->host->context,
                                            (Note){NOTE_BASE, sheet->path, key}, &base, error) &&
                    (slice_hash(buffer_slice(&base)) == key ||
                     FAIL(error, "the file has changed, and its earlier content was not kept")) &&
                    sheet_reset(editor->session, sheet, &base, error);
    if (ok)
        sheet->stamp = STALE_STAMP;
    buffer_free(&base);
    return ok;
}

bool journal_offer_recovery(Editor *editor, Sheet *sheet, Error *error)
{
    const Host *host = editor->host;
    Buffer journal = {0};
    bool ok = host->read_note(host->context, journal_of(sheet), &journal, error);
    WireReader reader = {.rest = buffer_slice(&journal)};
    const uint64_t key = wire_fixed(&reader);
    if (ok && reader.rest.size) {
        const char answer = prompt_ask(
            screen_backdrop(editor), "ynrd", "y Recover  n Discard  Esc Decide next time",
            "An editor that did not end in order left unsaved work on %s. Recover it?",
            sheet->path);
        if (answer == 'y' || answer == 'r')
            ok = (key == slice_hash(buffer_slice(&sheet->loaded)) ||
                  return_to_base(editor, sheet, key, error)) &&
                 replay(&sheet->document, reader, error);
        if (ok && answer) {
            host->remove_note(host->context, journal_of(sheet));
            journal_write(editor, sheet);
        } else {
            host->leave_journal(host->context, sheet->path);
            sheet->postponed_key = key;
            if (key == slice_hash(buffer_slice(&sheet->loaded)))
                (void)host->write_note(host->context, (Note){NOTE_BASE, sheet->path, key},
                                       buffer_slice(&sheet->loaded), &(Error){0});
        }
        if (ok && answer && !sheet->has_journal)
            journal_discard_base(editor, sheet, key);
        if (ok && sheet->has_journal)
            editor_say(editor, STYLE_NOTICE, "Recovered the unsaved work; save to keep it");
    }
    buffer_free(&journal);
    return ok;
}
