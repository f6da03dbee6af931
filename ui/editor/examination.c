#include "ui/editor/examination.h"

#include "merge/markers/share.h"
#include "model/book/book.h"
#include "model/book/validate.h"
#include "model/edit/drafts.h"
#include "model/source/source.h"
#include "model/xml/check.h"
#include "model/xml/surroundings.h"
#include "ui/editor/books.h"
#include "ui/editor/editor.h"
#include "ui/editor/findings.h"
#include "ui/editor/findings_wire.h"
#include "ui/editor/snapshot.h"

/* libxml2's tree, which an XSD and Schematron need, takes fourteen times the file. */
enum { LARGEST_VALIDATED = 32 << 20 };

/* Every answer has the faults, the sheet's surroundings, and the survey's home, waiting and
 * baseline. The other findings are made only for a well-formed text. */
typedef struct {
    Error loaded_fault; /* of a large file as it was loaded, which is checked only here */
    Error fault;        /* of the present text */
    Findings findings;
    bool has_findings;
} Answer;

/* A problem in another file stands at the place that includes it. False if memory runs out. */
static bool add_finding(const Book *book, const Finding *finding, Findings *findings)
{
    Error problem = finding->error;
    if (finding->severity == SEVERITY_UNCHECKED) {
        buffer_printf(&findings->caveat, "%s%s", findings->caveat.size ? "; " : "",
                      problem.message);
        return !findings->caveat.failed;
    }
    if (finding->severity == SEVERITY_WARNING)
        error_prefix(&problem, "warning: ");
    if (finding->file != book_subject(book))
        error_locate(&problem, book_file_path(finding->file), book_file_text(finding->file));
    problem.kind = ERROR_CONTENT;
    problem.offset = finding->in_subject;
    return ARRAY_PUSH(&findings->problems, problem);
}

/* Fills in the problems, the coverage and the targets. What keeps the book from being validated is
 * one of the problems. False if memory runs out. */
static bool validate(Book *book, Findings *findings)
{
    Verdict verdict = {0};
    Error error;
    bool ok = true;
    if (!book_validate(book, CHECK_ALL, &verdict, &error))
        ok = error.kind != ERROR_MEMORY &&
             add_finding(book, &(Finding){SEVERITY_ERROR, book_subject(book), error, 0}, findings);
    else if (verdict.has_schema)
        findings->coverage = verdict.unchecked ? CHECKED_IN_PART : CHECKED_IN_FULL;
    else if (verdict.unchecked)
        findings->coverage = CHECKED_WITHOUT_SCHEMA;
    EACH (finding, &verdict.findings)
        ok = ok && add_finding(book, finding, findings);
    ok = ok && (book_list_targets(book, &findings->targets, &error) || error.kind != ERROR_MEMORY);
    ARRAY_FREE(&verdict.findings);
    return ok;
}

static void put_answer(const Answer *answer, const Surroundings *surroundings, Buffer *out)
{
    wire_put_number(out, answer->findings.survey.home);
    wire_put_number(out, answer->findings.survey.waiting);
    wire_put_fixed(out, answer->findings.survey.baseline);
    findings_put_surroundings(out, surroundings);
    findings_put_fault(out, &answer->loaded_fault);
    findings_put_fault(out, &answer->fault);
    if (answer->has_findings)
        findings_put(&answer->findings, out);
}

static void find_faults(Sheet *sheet, Slice text, Answer *answer)
{
    Document *document = &sheet->document;
    if (!sheet->is_checked && document->format == FORMAT_XML)
        (void)xml_check_within(sheet->source.text, &sheet->surroundings, &answer->loaded_fault);
    if (answer->fault.kind || document->format == FORMAT_TEXT)
        return;
    if (document_is_modified(document) || document->done)
        (void)drafts_check_for_saving(document, text, &answer->fault);
    else if (answer->loaded_fault.kind)
        answer->fault = answer->loaded_fault;
    else if (sheet_is_in_repair(sheet))
        answer->fault = sheet->source.fault;
}

/* A workspace that cannot be read leaves the survey empty. */
static void survey_file(const Sheet *sheet, const Edited *file, Survey *survey)
{
    if (!sheet->host->survey(sheet->host->context, sheet->path, file, survey, &(Error){0}))
        *survey = (Survey){0};
}

static bool look_at_all(Editor *editor, Answer *answer, Error *error)
{
    Sheet *sheet = editor->sheet;
    Findings *findings = &answer->findings;
    Snapshot snapshot;
    Error of_book = {0};
    if (!snapshot_take(sheet, AS_IT_IS, &snapshot, &answer->fault) &&
        answer->fault.kind != ERROR_CONTENT) {
        *error = answer->fault;
        return false;
    }
    const Slice text = snapshot.content;
    Book *book = sheet->document.format == FORMAT_TEXT ? NULL : books_read(editor, text, &of_book);
    if (book)
        (void)book_surround(book, &sheet->surroundings, &(Error){0});
    find_faults(sheet, text, answer);
    answer->has_findings = !answer->fault.kind && text.size;
    survey_file(sheet, answer->has_findings ? &snapshot.file : NULL, &findings->survey);
    if (!answer->has_findings)
        return allocated(answer->fault.kind != ERROR_MEMORY, error);
    findings->shared_conflicts = share_count(text);
    if (book)
        return text.size > LARGEST_VALIDATED || allocated(validate(book, findings), error);
    Error problem;
    error_set_at(&problem, 0, "%s", of_book.message);
    return !of_book.kind ||
           allocated(of_book.kind != ERROR_MEMORY && ARRAY_PUSH(&findings->problems, problem),
                     error);
}

/* Runs in a process that ends right after, so it frees nothing. */
bool examination_run(void *context, Buffer *answer, Error *error)
{
    const Examination *examination = context;
    const Host *host = examination->editor->host;
    Sheet *sheet = examination->editor->sheet;
    Answer found = {0};
    Error ignored;
    if (document_is_modified(&sheet->document) && sheet->has_journal)
        (void)host->write_note(host->context, (Note){NOTE_BASE, sheet->path, sheet->base_key},
                               buffer_slice(&sheet->loaded), &ignored);
    if (examination->fetches)
        (void)host->fetch(host->context, sheet->path, PROMPTS_FORBIDDEN, &ignored);
    if (examination->look == LOOK_FOR_VERSIONS)
        survey_file(sheet, NULL, &found.findings.survey);
    else if (!look_at_all(examination->editor, &found, error))
        return false;
    put_answer(&found, &sheet->surroundings, answer);
    return true;
}

/* The guards come on only if the file, as it would be written, also reads back well. */
static bool reads_back(Sheet *sheet)
{
    Snapshot snapshot;
    Source source = {0};
    Error ignored;
    sheet->document.format = FORMAT_XML;
    const bool ok = snapshot_take(sheet, AS_IT_IS, &snapshot, &ignored) &&
                    source_read_xml(&source, snapshot.file.edited, &ignored) && !source.fault.kind;
    sheet->document.format = FORMAT_LINES;
    source_free(&source);
    snapshot_free(&snapshot);
    return ok;
}

/* In repair mode: shows the fault that is left, or ends that mode. */
static void note_fault(Editor *editor, Sheet *sheet, const Error *fault)
{
    if (fault->kind) {
        sheet->source.fault = *fault;
    } else if (sheet->document.done && reads_back(sheet)) {
        sheet->document.format = FORMAT_XML;
        sheet->guarded_from = sheet->document.steps.count = sheet->document.done;
        ARRAY_LAST(&sheet->document.steps).kind = STEP_ALONE;
        editor_say(editor, STYLE_ADDED, "The document is well-formed now, and the guards are on");
    }
}

static void tell_of_broken_claims(Editor *editor, Sheet *sheet)
{
    EACH (claim, &sheet->findings.survey.claims) {
        if (claim->is_broken && claim->id > sheet->breach_told) {
            sheet->breach_told = claim->id;
            editor_say(editor, STYLE_NOTICE, "%s", claim->note);
        }
    }
}

static void replace_findings(Sheet *sheet, WireReader *reader)
{
    Findings findings = {0};
    if (findings_take(reader, &findings) && wire_finished(reader)) {
        /* The new places must not be carried over operations that they have seen. */
        sheet_follow(sheet);
        findings_free(&sheet->findings);
        sheet->findings = findings;
    } else {
        findings_free(&findings);
    }
}

void examination_take_answer(Editor *editor, Slice answer, size_t operations)
{
    Sheet *sheet = editor->sheet;
    const bool is_thorough = operations != NO_OFFSET,
               is_current = operations == sheet->document.journal.count;
    WireReader reader = {.rest = answer};
    const Home home = (Home)wire_size(&reader, HOME_PEERS);
    const size_t waiting = wire_size(&reader, SIZE_MAX);
    const uint64_t baseline = wire_fixed(&reader), earlier = sheet->findings.survey.baseline;
    Surroundings surroundings = {0};
    findings_take_surroundings(&reader, &surroundings);
    if (is_thorough)
        (void)surroundings_copy(&sheet->surroundings, &surroundings, &(Error){0});
    surroundings_free(&surroundings);
    const Error loaded_fault = findings_take_fault(&reader), fault = findings_take_fault(&reader);
    if (loaded_fault.kind)
        sheet_enter_repair(sheet, &loaded_fault);
    sheet->is_checked |= is_thorough;
    if (is_current && sheet_is_in_repair(sheet))
        note_fault(editor, sheet, &fault);
    if (is_current && reader.rest.size)
        replace_findings(sheet, &reader);
    tell_of_broken_claims(editor, sheet);
    if (is_current)
        sheet->examined = operations;
    sheet->findings.survey.home = home;
    sheet->findings.survey.waiting = waiting;
    sheet->findings.survey.baseline = baseline;
    /* A new claim or a commit in git changes the marks, though the text is the same. */
    if (!is_thorough && baseline != earlier)
        sheet->examined = NO_OFFSET;
}
