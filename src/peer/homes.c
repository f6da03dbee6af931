#include "src/peer/homes.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/workspace.h"

#include <inttypes.h>

static bool find_notes(Buffer *folder)
{
    const bool has_home = path_for_user(folder, "XDG_STATE_HOME", ".local/state");
    buffer_add_string(folder, "/peers");
    return has_home && !folder->failed;
}

void homes_note(const Site *site)
{
    Buffer path = {0}, note = {0};
    Error ignored;
    wire_put_bytes(&note, buffer_slice(&site->author));
    buffer_add(&note, buffer_slice(&site->home));
    if (find_notes(&path) && folder_make(path.data, &ignored)) {
        buffer_printf(&path, "/%016" PRIx64, slice_hash(buffer_slice(&site->home)));
        if (!path.failed && !note.failed)
            (void)file_save(path.data, buffer_slice(&note), CACHED, &ignored);
    }
    buffer_free(&path);
    buffer_free(&note);
}

static bool has_entries(const char *home)
{
    Buffer path = {0};
    Strings names = {0};
    Error ignored;
    const bool has = folder_list(path_join(&path, home, "aside"), &names, &ignored) &&
                     names.count && is_digit(*names.items[0]);
    strings_free(&names);
    buffer_free(&path);
    return has;
}

/* One below the current folder is likelier to be meant, and then one of this author's. */
static bool find_noted(const char *here, const char *author, Buffer *home, Error *error)
{
    Buffer folder = {0}, path = {0}, note = {0};
    Strings names = {0};
    Error ignored;
    size_t best = 0, rivals = 0;
    bool ok = !find_notes(&folder) || folder_list(folder.data, &names, error);
    EACH (name, &names) {
        if (!ok || !file_read(path_join(&path, folder.data, *name), &note, &ignored))
            continue;
        WireReader reader = {.rest = buffer_slice(&note)};
        const bool is_own = slice_is(wire_bytes(&reader), author);
        if (reader.failed || !has_entries(reader.rest.data))
            continue;
        const size_t score = 1U + is_own + (path_below(reader.rest.data, here) ? 2U : 0U);
        rivals = score > best ? 0 : rivals + (score == best);
        if (score > best)
            ok = buffer_assign(home, reader.rest, error);
        best = max_size(best, score);
    }
    strings_free(&names);
    buffer_free(&folder);
    buffer_free(&path);
    buffer_free(&note);
    return ok && (!rivals || FAIL(error, "changes are set aside in several folders; name the file "
                                         "with pleach restore --path FILE"));
}

static bool home_of_file(const char *file, Buffer *home, Error *error)
{
    Site site;
    if (!site_is_peer_file(file))
        return FAIL(error, "%s: this is not shared with peers", file);
    const bool ok =
        site_open(&site, file, error) && buffer_assign(home, buffer_slice(&site.home), error);
    site_close(&site);
    return ok;
}

bool homes_find(const char *file, const char *author, Buffer *home, Error *error)
{
    Buffer here = {0}, root = {0}, above = {0};
    if (file)
        return home_of_file(file, home, error);
    bool ok = path_absolute(".", &here, error) && workspace_find(".", &root, error) &&
              folder_find_above(here.data, PEERS_FOLDER, &above, error);
    buffer_clear(home);
    if (ok && (root.size ? has_entries(PEERS_FOLDER) : above.size > 0))
        path_join(home, above.data, PEERS_FOLDER);
    else if (ok && !root.size)
        ok = find_noted(here.data, author, home, error);
    buffer_free(&here);
    buffer_free(&root);
    buffer_free(&above);
    return ok && buffer_ok(home, error);
}
