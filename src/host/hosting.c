#include "src/host/hosting.h"

#include "src/host/changes.h"
#include "src/host/documents.h"
#include "src/host/notes.h"
#include "src/host/spelling.h"
#include "src/host/survey.h"
#include "src/host/unmerged.h"
#include "src/host/updates.h"
#include "src/host/workspaces.h"
#include "src/settings/rules.h"
#include "src/system/platform.h"
#include "src/system/progress.h"
#include "ui/app/ui.h"

#include <unistd.h>

bool hosting_open(Hosting *hosting, Error *error)
{
    *hosting = (Hosting){.host = {.context = hosting,
                                  .prepare_background = platform_end_with_parent,
                                  .project = rules_project(NULL)}};
    host_install_documents(&hosting->host);
    host_install_survey(&hosting->host);
    host_install_changes(&hosting->host);
    host_install_unmerged(&hosting->host);
    host_install_notes(&hosting->host);
    host_install_spelling(&hosting->host);
    host_install_workspaces(&hosting->host);
    host_install_updates(&hosting->host);
    return config_load(&hosting->config, error);
}

void hosting_close(Hosting *hosting)
{
    hosting->host.drop_update(hosting);
    host_release_journals(&hosting->journals);
    dictionaries_free(hosting->dictionaries);
    host_free_word_list(&hosting->word_list);
    config_free(&hosting->config);
}

bool hosting_has_terminal(void)
{
    return isatty(STDIN_FILENO) && isatty(STDOUT_FILENO);
}

bool hosting_decide_in_split_view(void *context, Merge *const *merges, size_t count, Error *error)
{
    const Hosting *hosting = context;
    const Session session = {.host = &hosting->host, .preferences = &hosting->config.preferences};
    bool is_decided = false;
    progress_stop();
    return ui_decide(&session, merges, count, &is_decided, error) &&
           (is_decided ||
            REFUSE(error,
                   "nothing was changed; the decisions so far are remembered for next time"));
}
