#include "src/git.h"

#include "model/source.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/process.h"
#include "src/system/saving.h"

#define GIT(output, error, ...)                                                                    \
    process_run((const char *const[]){"git", __VA_ARGS__, NULL}, output, error)

/* git adds no markers when a driver fails, which would leave "ours" looking merged. */
static const char driver[] =
    " merge %O %A %B -o %A --path=%P --marker-size=%L; status=$?; "
    "test $status -le 1 || git merge-file --marker-size=%L %A %O %B; exit $((status > 0))";
static const char mergetool[] =
    " merge --interactive -o \"$MERGED\" --path=\"$MERGED\" -- \"$BASE\" \"$LOCAL\" \"$REMOTE\"";

static void drop_line_end(Buffer *line)
{
    buffer_resize(line, line->size - slice_ends_with(buffer_slice(line), "\n"));
}

/* Just "pleach" if the shell finds that, so that the setting survives an upgrade. */
static bool name_program(Buffer *name, Error *error)
{
    Error ignored;
    if (process_run((const char *const[]){"pleach", "--version", NULL}, name, &ignored))
        return buffer_assign(name, slice_of("pleach"), error);
    char *path = realpath("/proc/self/exe", NULL);
    if (!path)
        return FAIL(error, "put pleach on the PATH first");
    buffer_clear(name);
    add_shell_quoted(name, slice_of(path));
    free(path);
    return buffer_ok(name, error);
}

static bool configure(GitScope scope, Error *error)
{
    const char *where = scope == GIT_GLOBAL ? "--global" : "--local";
    Buffer merging = {0}, resolving = {0}, said = {0};
    Error unset;
    bool ok =
        name_program(&merging, error) && buffer_assign(&resolving, buffer_slice(&merging), error);
    buffer_add_string(&merging, driver);
    buffer_add_string(&resolving, mergetool);
    ok = ok && buffer_ok(&merging, error) && buffer_ok(&resolving, error);
    const char *const settings[][2] = {
        {"merge.pleach.name", "pleach, a merge of XML by nodes"},
        {"merge.pleach.driver", merging.data},
        {"merge.pleach.recursive", "binary"}, /* keeps markers out of a merge of merge bases */
        {"mergetool.pleach.cmd", resolving.data},
        {"mergetool.pleach.trustExitCode", "true"},
    };
    for (size_t i = 0; ok && i < COUNT_OF(settings); i++)
        ok = GIT(&said, error, "config", where, settings[i][0], settings[i][1]);
    ok = ok && (GIT(&said, &unset, "config", "merge.tool") ||
                GIT(&said, error, "config", where, "merge.tool", "pleach"));
    buffer_free(&merging);
    buffer_free(&resolving);
    buffer_free(&said);
    return ok;
}

static bool find_attributes(GitScope scope, Buffer *path, Error *error)
{
    Error unset;
    if (scope == GIT_THIS_REPOSITORY) {
        if (!GIT(path, error, "rev-parse", "--git-path", "info/attributes")) {
            error_prefix(error, "run this in a git repository, or with --global; ");
            return false;
        }
    } else if (!GIT(path, &unset, "config", "--global", "--path", "core.attributesFile")) {
        if (!path_for_user(path, "XDG_CONFIG_HOME", ".config"))
            return FAIL(error, "HOME is not set");
        buffer_resize(path, path->size - strlen("pleach"));
        buffer_add_string(path, "git/attributes");
    }
    drop_line_end(path);
    return buffer_ok(path, error);
}

/* The new lines go first, so that the user's own ones win. */
static bool add_attributes(const char *path, Error *error)
{
    const Slice extensions = slice_of(XML_EXTENSIONS);
    Buffer present = {0}, wanted = {0};
    bool ok = !file_exists(path) || file_read(path, &present, error);
    for (size_t at = 0, end = 0; at < extensions.size; at = end + 1) {
        const size_t size = wanted.size;
        end = slice_find_byte(extensions, at, ' ');
        buffer_printf(&wanted, "*.%.*s merge=pleach\n", (int)(end - at), extensions.data + at);
        if (slice_contains(buffer_slice(&present),
                           buffer_string(&wanted) + min_size(size, wanted.size)))
            buffer_resize(&wanted, size);
    }
    buffer_add(&wanted, buffer_slice(&present));
    ok = ok && buffer_ok(&wanted, error) && folder_make_parent(path, error) &&
         file_save(path, buffer_slice(&wanted), DURABLE, error);
    buffer_free(&present);
    buffer_free(&wanted);
    return ok;
}

bool git_install(GitScope scope, Buffer *attributes, Error *error)
{
    return find_attributes(scope, attributes, error) && configure(scope, error) &&
           add_attributes(attributes->data, error);
}

static bool names_path(const char *entry, const char *path)
{
    const char *tab = strchr(entry, '\t');
    return tab && strcmp(tab + 1, path) == 0;
}

bool git_list_conflicts(const char *path, Strings *paths, Strings *others, Error *error)
{
    Buffer listing = {0};
    Error outside;
    bool ok = true;
    if (!(path ? GIT(&listing, &outside, "--literal-pathspecs", "ls-files", "-uz", "--", path)
               : GIT(&listing, &outside, "ls-files", "-uz", "--", ":/")))
        buffer_clear(&listing);
    /* Each entry is "mode hash stage\tpath"; ours is stage 2, and theirs follows as 3. */
    const char *ours = "";
    for (size_t at = 0; ok && at < listing.size; at += strlen(listing.data + at) + 1) {
        const char *tab = strchr(listing.data + at, '\t');
        const bool is_last = tab && (at + strlen(listing.data + at) + 1 >= listing.size ||
                                     !names_path(tab + strlen(tab) + 1, tab + 1));
        const bool has_both = tab && tab[-1] == '3' && strcmp(tab + 1, ours) == 0 &&
                              slice_has_at(buffer_slice(&listing), at, "100");
        if (is_last)
            ok = strings_add(has_both ? paths : others, slice_of(tab + 1));
        ours = tab && tab[-1] == '2' ? tab + 1 : "";
    }
    buffer_free(&listing);
    return allocated(ok, error);
}

bool git_read_conflict(const char *path, Buffer files[VERSION_COUNT], Error *error)
{
    static const Version stages[] = {VERSION_BASE, VERSION_LOCAL, VERSION_REMOTE};
    Buffer object = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(stages); i++) {
        buffer_clear(&object);
        buffer_printf(&object, ":%zu:./%s", i + 1, path);
        /* A file that both sides added has no base. */
        ok = buffer_ok(&object, error) &&
             (GIT(&files[stages[i]], error, "cat-file", "--filters", object.data) ||
              (stages[i] == VERSION_BASE && !files[VERSION_BASE].size));
    }
    buffer_free(&object);
    return ok;
}

bool git_add(const char *path, Error *error)
{
    Buffer said = {0};
    const bool ok = GIT(&said, error, "--literal-pathspecs", "add", "--", path);
    buffer_free(&said);
    return ok;
}
