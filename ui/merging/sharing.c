#include "ui/merging/sharing.h"

#include "ui/editor/background.h"
#include "ui/editor/editor.h"
#include "ui/editor/screen.h"
#include "ui/screen/prompt.h"
#include "ui/screen/terminal.h"

/* The arguments of the host's fetch and commit. */
typedef struct {
    const Host *host;
    const char *path;
    const char *message; /* of a commit */
    Prompts prompts;
} Request;

static bool fetch(void *context, Buffer *result, Error *error)
{
    const Request *request = context;
    (void)result;
    return request->host->fetch(request->host->context, request->path, request->prompts, error);
}

static bool commit(void *context, Buffer *summary, Error *error)
{
    const Request *request = context;
    return request->host->commit(request->host->context, request->path, request->message,
                                 request->prompts, summary, error);
}

static bool reach_repository(Editor *editor, const char *activity, Work work, const char *message,
                             Buffer *result, Error *error)
{
    const Host *host = editor->host;
    Request request = {host, editor->sheet->path, message, PROMPTS_FORBIDDEN};
    if (background_wait_for(editor, activity, work, &request, result, error))
        return true;
    if (error->kind != ERROR_FAILED || !host->is_remote(host->context, request.path) ||
        !prompt_ask(screen_backdrop(editor), "y",
                    "y Try again, and let ssh ask for what it needs  Esc Back", "%s",
                    error->message))
        return false;
    request.prompts = PROMPTS_ALLOWED;
    terminal_release();
    const bool ok = work(&request, result, error);
    terminal_retake();
    return ok;
}

bool sharing_fetch(Editor *editor, Error *error)
{
    Buffer nothing = {0};
    const bool ok =
        reach_repository(editor, "Reaching the repository", fetch, NULL, &nothing, error);
    buffer_free(&nothing);
    return ok;
}

bool sharing_commit(Editor *editor, const char *message, Buffer *summary, Error *error)
{
    return reach_repository(editor, "Committing", commit, message, summary, error);
}

bool sharing_find_home(Editor *editor, Home *home, Error *error)
{
    Survey survey = {0};
    background_stop(editor);
    const bool ok =
        editor->host->survey(editor->host->context, editor->sheet->path, NULL, &survey, error);
    *home = editor->sheet->findings.survey.home = survey.home;
    return ok &&
           (*home != HOME_NONE || REFUSE(error, "this file is in no workspace; pleach checkout "
                                                "makes one, and pleach demo shows how"));
}
