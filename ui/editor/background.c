/* Nothing here is incremental. After a pause in typing the whole sheet is examined anew in a
 * forked copy, which is killed and started again if the text has changed by the next pause.
 * Until its answer comes, the old findings follow the edits.
 *
 * While the findings are current, a lighter look every few seconds watches the repository, and
 * once a second the file's stamp is compared with the disk. */
#include "ui/editor/background.h"

#include "model/edit/rope.h"
#include "ui/editor/complete.h"
#include "ui/editor/disk_changes.h"
#include "ui/editor/editor.h"
#include "ui/editor/examination.h"
#include "ui/editor/findings.h"
#include "ui/editor/screen.h"
#include "ui/screen/terminal.h"

enum {
    TICK_MS = 1000,       /* between looks at the disk, or live syncs */
    PAUSE_MS = 250,       /* after the last key... */
    BYTES_PER_MS = 50000, /* ...and longer for a large file */
    SURVEY_EVERY_MS = 3000,
    FETCH_EVERY_MS = 60000, /* seldom, since it may run ssh */
    SPINNER_MS = 150,       /* a shorter wait is not shown */
};

void background_stop(Editor *editor)
{
    job_stop(&editor->background.job);
}

static bool start_examining(Editor *editor, Look look, Error *error)
{
    const uint64_t now = terminal_milliseconds();
    Examination examination = {editor, look, false};
    if (look == LOOK_FOR_VERSIONS && editor->sheet->findings.survey.home == HOME_WORKSPACE &&
        (!editor->background.last_fetch || now - editor->background.last_fetch > FETCH_EVERY_MS)) {
        examination.fetches = true;
        editor->background.last_fetch = now;
    }
    editor->background.sheet = editor->sheet;
    editor->background.operations =
        look == LOOK_AT_ALL ? editor_document(editor)->journal.count : NO_OFFSET;
    editor->background.last_survey = now;
    return job_start(&editor->background.job, editor->host->prepare_background, examination_run,
                     &examination, error);
}

static void collect(Editor *editor)
{
    Background *background = &editor->background;
    Sheet *sheet = editor->sheet;
    Slice answer;
    Error error;
    if (background->sheet == sheet && job_outcome(&background->job, &answer, &error)) {
        examination_take_answer(editor, answer, background->operations);
    } else if (background->sheet == sheet && background->operations != NO_OFFSET) {
        /* The same text would fail again. */
        sheet->examined = background->operations;
        if (error.kind == ERROR_MEMORY) {
            sheet->findings.coverage = CHECKED_NOTHING;
            editor_say_error(editor, &error);
        }
    }
    background_stop(editor);
}

/* Returns whether the screen has changed. */
static bool tick(Editor *editor)
{
    Sheet *sheet = editor->sheet;
    const Host *host = editor->host;
    const uint64_t stamp = host->stamp(host->context, sheet->path);
    Error error;
    if (editor->session->is_live && sheet->findings.survey.home == HOME_PEERS)
        return editor->features->sync(editor);
    if (stamp == sheet->stamp || !stamp || stamp == sheet->postponed_stamp ||
        !sheet_check_drafts(sheet, &error))
        return false;
    if (!disk_changes_take_in(editor, sheet, &error)) {
        sheet->postponed_stamp = stamp;
        editor_say_error(editor, &error);
    }
    return true;
}

static bool is_stale(const Sheet *sheet)
{
    return sheet->examined != sheet->document.journal.count;
}

static void start_what_is_due(Editor *editor, uint64_t now, bool has_paused)
{
    const Background *background = &editor->background;
    const Sheet *sheet = editor->sheet;
    const bool is_idle = !job_is_running(&background->job);
    /* A look for versions may wait long for the network, and one at an older text is of no use.
     * Only the first check of a large file is always finished. */
    const bool may_interrupt =
        sheet->is_checked && background->operations != sheet->document.journal.count;
    const bool is_watched =
        sheet->findings.survey.home == HOME_WORKSPACE || sheet->findings.survey.baseline;
    Error ignored;
    if (is_stale(sheet) && has_paused && (is_idle || may_interrupt))
        (void)start_examining(editor, LOOK_AT_ALL, &ignored);
    else if (!is_stale(sheet) && is_idle && is_watched &&
             now - background->last_survey >= SURVEY_EVERY_MS)
        (void)start_examining(editor, LOOK_FOR_VERSIONS, &ignored);
}

int background_work_while_idle(Editor *editor, bool *has_news)
{
    Background *background = &editor->background;
    Sheet *sheet = editor->sheet;
    const uint64_t now = terminal_milliseconds();
    const uint64_t due =
        editor->last_key_time + PAUSE_MS + document_size(&sheet->document) / BYTES_PER_MS;
    if (job_poll(&background->job)) {
        collect(editor);
        *has_news = true;
    }
    if (now - background->last_tick >= TICK_MS) {
        background->last_tick = now;
        *has_news |= tick(editor);
    }
    /* The other files of its book may have been edited since it was last shown. */
    if (background->sheet != sheet) {
        background_stop(editor);
        background->sheet = sheet;
        sheet->examined = NO_OFFSET;
    }
    start_what_is_due(editor, now, now >= due);
    /* What a key would otherwise have to wait for. */
    if (now >= due && sheet->document.format == FORMAT_XML && !terminal_has_input())
        complete_load_schema(editor);
    if (now >= due)
        (void)sheet_base_key(sheet);
    if (rope_sum_more(&sheet->document.rope))
        return 0;
    const uint64_t next_tick = background->last_tick + TICK_MS;
    const uint64_t next = is_stale(sheet) && due > now && due < next_tick ? due : next_tick;
    return next > now ? (int)(next - now) : 0;
}

static bool wait_for_job(Editor *editor, const char *activity, Error *error)
{
    const uint64_t start = terminal_milliseconds();
    while (!job_poll(&editor->background.job)) {
        const uint64_t waited = terminal_milliseconds() - start;
        if (waited < SPINNER_MS) {
            job_wait(&editor->background.job, (int)(SPINNER_MS - waited));
            continue;
        }
        editor_say(editor, STYLE_NOTICE, "%s... %u s (Esc stops)", activity,
                   (unsigned)(waited / 1000));
        screen_paint_editor(editor);
        paint_end(NULL);
        editor->message[0] = '\0';
        const Key key = terminal_interrupting_key(SPINNER_MS, editor->background.job.answers);
        if (key) {
            background_stop(editor);
            return REFUSE(error, "%s was stopped", activity);
        }
    }
    return true;
}

bool background_examine_now(Editor *editor, Error *error)
{
    if (editor->background.sheet == editor->sheet && !is_stale(editor->sheet))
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
    const bool ok = job_start(&editor->background.job, editor->host->prepare_background, work,
                              context, error) &&
                    wait_for_job(editor, activity, error) &&
                    job_outcome(&editor->background.job, &answer, error) &&
                    buffer_assign(result, answer, error);
    background_stop(editor);
    return ok;
}
