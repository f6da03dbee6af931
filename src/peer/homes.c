#include "src/peer/homes.h"

#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "src/workspace/workspace.h"

#include <inttypes.h>

/* False if the user has no folder for them. */
static bool find_notes(Buffer *folder)
{
    const bool is_there = path_for_user(folder, "XDG_STATE_HOME", ".local/state");
    buffer_add_string(folder, "/peers");
    return is_there;
}

void homes_note(const Site *site)
{
    Buffer path = {0}, note = {0};
    Error ignored;
    wire_put_bytes(&note, buffer_slice(&site->author));
    buffer_add(&note, buffer_slice(&site->home));
    if (find_notes(&path) && !path.failed && folder_make(path.data, &ignored)) {
        buffer_printf(&path, "/%016" PRIx64, slice_hash(buffer_slice(&site->home)));
        if (!path.failed && !note.failed)
            (void)file_save(path.data, buffer_slice(&note), CACHED, &ignored);
    }
    buffer_free(&path);
    buffer_free(&note);
}

/* A home that cannot be listed has none. */
static bool find_entries(const char *home, bool *has_any, Error *error)
{
    Buffer path = {0};
    Strings names = {0};
    Error fault = {0};
    *has_any = folder_list(path_join(&path, home, "aside"), &names, &fault) && names.count &&
               is_digit(*names.items[0]);
    const bool ok = allocated(!path.failed && fault.kind != ERROR_MEMORY, error);
    strings_free(&names);
    buffer_free(&path);
    return ok;
}

/* How likely the home that a note names is meant: most if it lies below the current folder, and
 * then if the note is this author's. 0 if it has no entries. `*home` points into the note. */
static bool rate_note(Slice note, const char *here, const char *author, Slice *home, size_t *score,
                      Error *error)
{
    enum { HAS_ENTRIES = 1, IS_OWN = 1, IS_BELOW = 2 };
    WireReader reader = {.rest = note};
    const bool is_own = slice_is(wire_bytes(&reader), author);
    bool has_any = false;
    const bool ok = reader.is_malformed || find_entries(reader.rest.data, &has_any, error);
    *home = reader.rest;
    *score = 0;
    if (has_any)
        *score =
            HAS_ENTRIES + (is_own ? IS_OWN : 0U) + (path_below(home->data, here) ? IS_BELOW : 0U);
    return ok;
}

static bool find_noted(const char *here, const char *author, Buffer *home, Error *error)
{
    Buffer folder = {0}, path = {0}, note = {0};
    Strings names = {0};
    size_t best = 0;
    bool is_tied = false;
    bool ok = !find_notes(&folder) ||
              (buffer_ok(&folder, error) && folder_list(folder.data, &names, error));
    for (size_t i = 0; ok && i < names.count; i++) {
        Error fault = {0};
        Slice noted = {0};
        size_t score = 0;
        if (file_read(path_join(&path, folder.data, names.items[i]), &note, &fault))
            ok = rate_note(buffer_slice(&note), here, author, &noted, &score, error);
        else
            ok = allocated(!path.failed && fault.kind != ERROR_MEMORY, error);
        if (!ok || !score || score < best)
            continue;
        is_tied = score == best;
        best = score;
        ok = is_tied || buffer_assign(home, noted, error);
    }
    strings_free(&names);
    buffer_free(&folder);
    buffer_free(&path);
    buffer_free(&note);
    return ok && (!is_tied || FAIL(error, "changes are set aside in several folders; name the file "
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
    bool is_nearest = above.size > 0;
    ok = ok && (!root.size || find_entries(PEERS_FOLDER, &is_nearest, error));
    if (ok && is_nearest)
        path_join(home, above.data, PEERS_FOLDER);
    else if (ok && !root.size)
        ok = find_noted(here.data, author, home, error);
    buffer_free(&here);
    buffer_free(&root);
    buffer_free(&above);
    return ok && buffer_ok(home, error);
}
