#include "ui/editor/background.h"

#include "merge/markers/share.h"
#include "model/edit/drafts.h"
#include "model/xml/check.h"
#include "ui/editor/books.h"
#include "ui/editor/complete.h"
#include "ui/editor/files.h"
#include "ui/editor/findings.h"
#include "ui/editor/screen.h"
#include "ui/screen/terminal.h"

enum {
    TICK_MS = 1000,
    PAUSE_MS = 250,       /* after the last key... */
    BYTES_PER_MS = 50000, /* ...and longer for a large file */
    SURVEY_EVERY_MS = 3000,
    FETCH_EVERY_MS = 60000,
    SPINNER_MS = 150,
    /* libxml2's tree, which an XSD and Schematron need, takes fourteen times the file. */
    LARGEST_VALIDATED = 32 << 20,
};

typedef enum { LOOK_AT_ALL, LOOK_FOR_VERSIONS } Look;

typedef struct {
    Editor *editor;
    Look look;
    bool fetches;
} Examination;

/* Runs in a process that ends right after, so it frees nothing. The answer is the file's home, the
 * versions that wait, its baseline, its surroundings, the fault of the file as loaded, that of the
 * text, and then the findings. */
static bool examine(void *context, Buffer *out, Error *error)
{
    const Examination *examination = context;
    const Host *host = examination->editor->host;
    Sheet *sheet = examination->editor->sheet;
    const Format format = sheet->document.format;
    const bool is_thorough = examination->look == LOOK_AT_ALL,
               is_modified = document_is_modified(&sheet->document);
    Findings findings = {0};
    Snapshot snapshot = {0};
    Error loaded = {0}, fault = {0}, ignored;
    if (is_modified && sheet->has_journal)
        (void)host->write_note(host->context, (Note){NOTE_BASE, sheet->path, sheet->base_key},
                               buffer_slice(&sheet->loaded), &ignored);
    if (examination->fetches)
        (void)host->fetch(host->context, sheet->path, PROMPTS_FORBIDDEN, &ignored);
    if (is_thorough && !sheet_snapshot(sheet, AS_IT_IS, &snapshot, &fault) &&
        fault.kind != ERROR_CONTENT)
        return FAIL(error, "%s", fault.message);
    Error trouble = {0};
    Book *book = is_thorough && format != FORMAT_TEXT
                     ? books_read(examination->editor, snapshot.content, &trouble)
                     : NULL;
    if (book)
        (void)book_surround(book, &sheet->surroundings, &ignored);
    if (is_thorough && !sheet->is_checked && format == FORMAT_XML)
        (void)xml_check_within(sheet->source.text, &sheet->surroundings, &loaded);
    if (is_thorough && format != FORMAT_TEXT && (is_modified || sheet->document.done) &&
        !fault.kind)
        (void)drafts_check_for_saving(&sheet->document, snapshot.content, &fault);
    else if (!fault.kind && (format == FORMAT_LINES || loaded.kind))
        fault = loaded.kind ? loaded : sheet->source.fault;
    const bool is_sound = is_thorough && !fault.kind && snapshot.content.size;
    if (!host->survey(host->context, sheet->path, is_sound ? &snapshot.file : NULL,
                      &findings.survey, error))
        findings.survey = (Survey){0};
    wire_put_number(out, findings.survey.home);
    wire_put_number(out, findings.survey.waiting);
    wire_put_fixed(out, findings.survey.baseline);
    findings_put_surroundings(out, &sheet->surroundings);
    findings_put_fault(out, &loaded);
    findings_put_fault(out, &fault);
    if (is_sound && book && snapshot.content.size <= LARGEST_VALIDATED)
        findings_validate(book, &findings);
    if (trouble.kind && ARRAY_PUSH(&findings.problems, trouble))
        error_set_at(findings.problems.items, 0, "%s", trouble.message);
    findings.shared_conflicts = share_count(snapshot.content);
    if (is_sound)
        findings_put(&findings, out);
    return true;
}

/* The guards come on only if the file, as it would be written, also reads back well. */
static bool reads_back(Sheet *sheet)
{
    Snapshot snapshot;
    Source source = {0};
    Error ignored;
    sheet->document.format = FORMAT_XML;
    const bool ok = sheet_snapshot(sheet, AS_IT_IS, &snapshot, &ignored) &&
                    source_read_xml(&source, snapshot.file.edited, &ignored) && !source.fault.kind;
    sheet->document.format = FORMAT_LINES;
    source_free(&source);
    snapshot_free(&snapshot);
    return ok;
}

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

static void take_answer(Editor *editor, Slice answer)
{
    Sheet *sheet = editor->sheet;
    WireReader reader = {.rest = answer};
    Findings findings = {0};
    const Home home = (Home)wire_size(&reader, HOME_PEERS);
    const size_t waiting = wire_size(&reader, SIZE_MAX);
    const uint64_t baseline = wire_fixed(&reader), earlier = sheet->findings.survey.baseline;
    Surroundings surroundings = {0};
    findings_take_surroundings(&reader, &surroundings);
    if (editor->job_operations != NO_OFFSET)
        (void)surroundings_copy(&sheet->surroundings, &surroundings, &(Error){0});
    surroundings_free(&surroundings);
    const Error loaded = findings_take_fault(&reader), fault = findings_take_fault(&reader);
    const bool is_current = editor->job_operations == sheet->document.journal.count;
    if (loaded.kind)
        sheet_enter_repair(sheet, &loaded);
    sheet->is_checked |= editor->job_operations != NO_OFFSET;
    if (is_current && is_in_repair(sheet))
        note_fault(editor, sheet, &fault);
    if (is_current && reader.rest.size && findings_take(&reader, &findings)) {
        sheet_follow(sheet);
        findings_free(&sheet->findings);
        sheet->findings = findings;
    } else {
        findings_free(&findings);
    }
    EACH (claim, &sheet->findings.survey.claims) {
        if (claim->is_broken && claim->id > sheet->breach_told) {
            sheet->breach_told = claim->id;
            editor_say(editor, STYLE_NOTICE, "%s", claim->note);
        }
    }
    if (is_current)
        sheet->examined = editor->job_operations;
    sheet->findings.survey.home = home;
    sheet->findings.survey.waiting = waiting;
    sheet->findings.survey.baseline = baseline;
    if (editor->job_operations == NO_OFFSET && baseline != earlier)
        sheet->examined = NO_OFFSET;
}

static bool start_examining(Editor *editor, Look look, Error *error)
{
    const uint64_t now = terminal_milliseconds();
    Examination examination = {editor, look, false};
    if (look == LOOK_FOR_VERSIONS && editor->sheet->findings.survey.home == HOME_WORKSPACE &&
        (!editor->last_fetch || now - editor->last_fetch > FETCH_EVERY_MS)) {
        examination.fetches = true;
        editor->last_fetch = now;
    }
    editor->job_sheet = editor->sheet;
    editor->job_operations = look == LOOK_AT_ALL ? current(editor)->journal.count : NO_OFFSET;
    editor->last_survey = now;
    return job_start(&editor->job, editor->host->prepare_background, examine, &examination, error);
}

static void collect(Editor *editor)
{
    Slice answer;
    Error error;
    const bool is_wanted = editor->job_sheet == editor->sheet;
    if (is_wanted && job_outcome(&editor->job, &answer, &error))
        take_answer(editor, answer);
    else if (is_wanted && editor->job_operations != NO_OFFSET)
        editor->sheet->examined = editor->job_operations;
    job_stop(&editor->job);
}

static bool tick(Editor *editor)
{
    Sheet *sheet = editor->sheet;
    const Host *host = editor->host;
    const uint64_t stamp = host->stamp(host->context, sheet->path);
    Error error;
    if (editor->session->is_live && sheet->findings.survey.home == HOME_PEERS)
        return editor->features->sync(editor);
    if (stamp == sheet->stamp || !stamp || stamp == sheet->put_off ||
        !background_is_at_rest(editor))
        return false;
    if (!files_catch_up_with_disk(editor, sheet, &error)) {
        sheet->put_off = stamp;
        editor_say_error(editor, &error);
    }
    return true;
}

bool background_is_at_rest(Editor *editor)
{
    Document *document = current(editor);
    Buffer text = {0};
    Error ignored;
    const bool is_sound = document->format != FORMAT_XML || !document_is_modified(document) ||
                          (document_text(document, &text, &ignored) &&
                           xml_check_within(buffer_slice(&text), document->surroundings, &ignored));
    buffer_free(&text);
    return is_sound;
}

int background_work_while_idle(Editor *editor, bool *has_news)
{
    Sheet *sheet = editor->sheet;
    const uint64_t now = terminal_milliseconds();
    const uint64_t due =
        editor->last_key_time + PAUSE_MS + document_size(current(editor)) / BYTES_PER_MS;
    Error ignored;
    if (job_poll(&editor->job)) {
        collect(editor);
        *has_news = true;
    }
    if (now - editor->last_tick >= TICK_MS) {
        editor->last_tick = now;
        *has_news |= tick(editor);
    }
    /* The other files of its book may have been edited since it was last shown. */
    if (editor->job_sheet != sheet) {
        job_stop(&editor->job);
        editor->job_sheet = sheet;
        sheet->examined = NO_OFFSET;
    }
    const bool is_stale = sheet->examined != current(editor)->journal.count;
    /* A look for new versions may wait long for the network, and a stale one is of no use. */
    const bool may_start =
        !job_is_running(&editor->job) ||
        (is_stale && sheet->is_checked && editor->job_operations != current(editor)->journal.count);
    if (may_start && is_stale && now >= due)
        (void)start_examining(editor, LOOK_AT_ALL, &ignored);
    else if (may_start && !is_stale &&
             (sheet->findings.survey.home == HOME_WORKSPACE || sheet->findings.survey.baseline) &&
             now - editor->last_survey >= SURVEY_EVERY_MS)
        (void)start_examining(editor, LOOK_FOR_VERSIONS, &ignored);
    if (now >= due && current(editor)->format == FORMAT_XML && !terminal_has_input())
        complete_load_schema(editor);
    if (!sheet->base_key && now >= due)
        sheet->base_key = slice_hash(buffer_slice(&sheet->loaded));
    if (rope_sum_more(&current(editor)->rope))
        return 0;
    const uint64_t next = is_stale && due > now ? min_size(due, editor->last_tick + TICK_MS)
                                                : editor->last_tick + TICK_MS;
    return next > now ? (int)(next - now) : 0;
}

static bool wait_for_job(Editor *editor, const char *activity, Error *error)
{
    const uint64_t start = terminal_milliseconds();
    while (!job_poll(&editor->job)) {
        const uint64_t waited = terminal_milliseconds() - start;
        if (waited < SPINNER_MS) {
            job_wait(&editor->job, (int)(SPINNER_MS - waited));
            continue;
        }
        editor_say(editor, STYLE_NOTICE, "%s... %u s (Esc stops)", activity,
                   (unsigned)(waited / 1000));
        screen_paint_editor(editor);
        paint_end(NULL);
        editor->message[0] = '\0';
        const Key key = terminal_key_aside(SPINNER_MS, editor->job.answers);
        if (key) {
            job_stop(&editor->job);
            return REFUSE(error, "%s was stopped", activity);
        }
    }
    return true;
}

bool background_examine_now(Editor *editor, Error *error)
{
    if (editor->job_sheet == editor->sheet &&
        editor->sheet->examined == current(editor)->journal.count)
        return true;
    if (!start_examining(editor, LOOK_AT_ALL, error) || !wait_for_job(editor, "Checking", error))
        return false;
    collect(editor);
    return true;
}

bool background_wait_for(Editor *editor, const char *activity, Work work, void *context,
                         Buffer *result, Error *error)
{
    Slice answer;
    const bool ok =
        job_start(&editor->job, editor->host->prepare_background, work, context, error) &&
        wait_for_job(editor, activity, error) && job_outcome(&editor->job, &answer, error) &&
        buffer_assign(result, answer, error);
    job_stop(&editor->job);
    return ok;
}
