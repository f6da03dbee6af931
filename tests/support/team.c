#include "tests/support/team.h"

#include "model/source/writing.h"
#include "src/store/verify.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/checkout.h"
#include "src/workspace/committing.h"
#include "src/workspace/pinning.h"
#include "src/workspace/tracking.h"
#include "src/workspace/update_apply.h"
#include "src/workspace/update_plan.h"

static const char *const authors[MOST_AUTHORS] = {"ana", "ben", "cho", "dee", "eli"};

void team_open(Team *team, size_t count, const char *file, const char *content)
{
    team_open_bytes(team, count, file, slice_of(content));
}

void team_open_bytes(Team *team, size_t count, const char *file, Slice content)
{
    Buffer repository = {0}, folder = {0};
    Strings added = {0};
    Error error;
    *team = (Team){.folder = make_scratch_folder(), .file = file, .count = count};
    MUST(repository_create(path_join(&repository, team->folder, "repository"), 0, &error));
    for (size_t i = 0; i < count; i++) {
        Workspace *workspace = &team->workspaces[i];
        MUST(workspace_checkout(workspace, repository.data,
                                path_join(&folder, team->folder, authors[i]), NULL, &error));
        if (i > 0)
            continue;
        MUST(file_save(workspace_path(workspace, file), content, CACHED, &error));
        MUST(workspace_add(workspace, &(Paths){&file, 1, 1}, &added, &error));
        assert_true(team_commit(team, 0));
    }
    strings_free(&added);
    buffer_free(&repository);
    buffer_free(&folder);
}

void team_close(Team *team)
{
    size_t checked = 0;
    Error error;
    MUST(repository_verify(&team->workspaces[0].repository, &checked, &error));
    for (size_t i = 0; i < team->count; i++)
        workspace_close(&team->workspaces[i]);
    remove_scratch_folder(team->folder);
}

void team_read(Team *team, size_t author, Buffer *content)
{
    Error error;
    MUST(file_read(workspace_path(&team->workspaces[author], team->file), content, &error));
}

void team_edit(Team *team, size_t author, Desk *desk)
{
    Buffer content = {0};
    team_read(team, author, &content);
    desk_open(desk, team->file, buffer_slice(&content));
    desk->document.indents = false;
    buffer_free(&content);
}

void team_unsaved(const Team *team, Desk *desk, Unsaved *unsaved)
{
    Encoding encoding = desk->document.encoding;
    Error error;
    *unsaved = (Unsaved){
        .edited = {
            team->file, buffer_slice(&desk->loaded), {0}, desk_text(desk), &unsaved->lineage}};
    MUST(document_lineage(&desk->document, &unsaved->lineage, &error));
    MUST(source_encode(unsaved->edited.text, desk->document.format, &encoding, &unsaved->room,
                       &unsaved->edited.edited, &error));
}

void team_forget_unsaved(Unsaved *unsaved)
{
    lineage_free(&unsaved->lineage);
    buffer_free(&unsaved->room);
}

void team_save(Team *team, size_t author, Desk *desk)
{
    Workspace *workspace = &team->workspaces[author];
    Unsaved unsaved;
    Error error;
    team_unsaved(team, desk, &unsaved);
    MUST(file_save(workspace_path(workspace, team->file), unsaved.edited.edited, CACHED, &error));
    MUST(workspace_record(workspace, &unsaved.edited, &error));
    team_forget_unsaved(&unsaved);
    desk_close(desk);
}

bool team_commit(Team *team, size_t author)
{
    Commit commit = {0};
    Error error;
    const bool ok = workspace_commit(&team->workspaces[author],
                                     &(CommitRequest){.author = authors[author], .message = "work"},
                                     &commit, &error);
    MUST(ok || strstr(error.message, "behind"));
    commit_free(&commit);
    return ok;
}

bool team_update(Team *team, size_t author, const MergeOptions *options)
{
    Update update;
    Error error;
    MUST(update_plan(
        &update, &team->workspaces[author],
        &(UpdateRequest){.options = options, .author = authors[author], .version = NO_OFFSET},
        &error));
    const bool is_automatic = !update_needs_person(&update);
    MUST(!is_automatic || update_apply(&update, &error));
    update_free(&update);
    return is_automatic;
}
