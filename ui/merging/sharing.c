
#include "ui/merging/sharing.h"

#include "ui/editor/background.h"
#include "ui/editor/screen.h"
#include "ui/screen/terminal.h"

typedef struct {
    const Host *host;
    const char *path;
    const char *message; /* NULL to fetch only */
    Prompts prompts;
} Errand;

static bool run_errand(void *context, Buffer *summary, Error *error)
{
    const Errand *errand = context;
    const Host *host = errand->host;
    return errand->message ? host->commit(host->context, errand->path, errand->message,
                                          errand->prompts, summary, error)
                           : host->fetch(host->context, errand->path, errand->prompts, error);
}

bool sharing_reach_repository(Editor *editor, const char *message, Buffer *summary, Error *error)
{
    const Host *host = editor->host;
    Errand errand = {host, editor->sheet->path, message, PROMPTS_FORBIDDEN};
    if (background_wait_for(editor, message ? "Committing" : "Reaching the repository", run_errand,
                            &errand, summary, error))
        return true;
    if (error->kind != ERROR_FAILED || !host->is_far(host->context, errand.path))
        return false;
    const Error reason = *error;
    if (widget_ask(screen_backdrop(editor), reason.message,
                   "y Try again, and let ssh ask for what it needs  Esc Back", "y") != 'y')
        return false;
    errand.prompts = PROMPTS_ALLOWED;
    terminal_release();
    const bool ok = run_errand(&errand, summary, error);
    terminal_retake();
    return ok;
}

bool sharing_find_home(Editor *editor, Home *home, Error *error)
{
    Survey survey = {0};
    job_stop(&editor->job);
    const bool ok =
        editor->host->survey(editor->host->context, editor->sheet->path, NULL, &survey, error);
    *home = editor->sheet->findings.survey.home = survey.home;
    return ok &&
           (*home != HOME_NONE || REFUSE(error, "this file is in no workspace; pleach checkout "
                                                "makes one, and pleach demo shows how"));
}
