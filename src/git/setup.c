#include "src/git/setup.h"

#include "model/source/source.h"
#include "model/support/text.h"
#include "src/git/conflicts.h"
#include "src/git/run.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/platform.h"
#include "src/system/saving.h"

#include <ctype.h>

/* git adds no markers when a driver fails, which would leave "ours" looking merged. */
#define DRIVER(options)                                                                            \
    " merge %O %A %B -o %A --path=%P --marker-size=%L --label=%X --label=%S --label=%Y" options    \
    "; status=$?; "                                                                                \
    "test $status -le 1 || git merge-file --marker-size=%L %A %O %B; exit $((status > 0))"

#define OTHER_MERGE "an attribute chooses another merge, so git will not use pleach"

typedef struct {
    const char *key, *value;
    bool is_command; /* the value follows the program's name */
} GitSetting;

/* Where ancestors conflict, no team's policy may pick one: both sides could have picked otherwise.
 */
static const GitSetting for_ancestors[] = {
    {"merge.pleach-ancestors.name", "pleach, on several common ancestors", false},
    {"merge.pleach-ancestors.driver", DRIVER(" --policy=manual"), true},
    {"merge.pleach.recursive", "pleach-ancestors", false},
    {0}};

static const GitSetting for_merging[] = {
    {"merge.pleach.name", "pleach, a merge of XML by nodes", false},
    {"merge.pleach.driver", DRIVER(""), true},
    {"mergetool.pleach.cmd",
     " merge --interactive -o \"$MERGED\" --path=\"$MERGED\" -- \"$BASE\" \"$LOCAL\" \"$REMOTE\"",
     true},
    {"mergetool.pleach.trustExitCode", "true", false},
    {0}};

/* Differences are no failure here. For a whole folder git names no file. */
static const GitSetting for_difftool[] = {
    {"difftool.pleach.cmd",
     " compare ${MERGED:+--path=\"$MERGED\"} -- \"$LOCAL\" \"$REMOTE\" || test $? = 1", true},
    {0}};

static const GitSetting for_diff[] = {{"diff.pleach.command", " git-diff --", true}, {0}};

/* Just "pleach" if the shell finds that, so that the setting survives an upgrade. */
static bool name_program(Buffer *name, Error *error)
{
    Error ignored;
    if (process_run((const char *const[]){"pleach", "--version", NULL}, name, &ignored))
        return buffer_assign(name, slice_of("pleach"), error);
    char *path = platform_program_path();
    if (!path)
        return FAIL(error, "put pleach on the PATH first");
    buffer_clear(name);
    process_add_shell_quoted(name, slice_of(path));
    free(path);
    return buffer_ok(name, error);
}

static const char *scope_option(GitScope scope)
{
    return scope == GIT_GLOBAL ? "--global" : "--local";
}

typedef bool (*SettingAction)(GitScope scope, const char *key, const char *value, Error *error);

static bool each_setting(GitScope scope, const GitSetting *settings, SettingAction act,
                         Error *error)
{
    Buffer program = {0}, value = {0};
    bool ok = name_program(&program, error);
    for (const GitSetting *setting = settings; ok && setting->key; setting++) {
        buffer_clear(&value);
        buffer_printf(&value, "%s%s", setting->is_command ? program.data : "", setting->value);
        ok = buffer_ok(&value, error) && act(scope, setting->key, value.data, error);
    }
    buffer_free(&program);
    buffer_free(&value);
    return ok;
}

static bool set(GitScope scope, const char *key, const char *value, Error *error)
{
    Buffer said = {0};
    const bool ok = GIT(&said, error, "config", scope_option(scope), "--replace-all", key, value);
    buffer_free(&said);
    return ok;
}

bool git_install_ancestor_driver(GitScope scope, Error *error)
{
    return each_setting(scope, for_ancestors, set, error);
}

/* Another installation of pleach, set up with a higher rank, does as well as this one. */
static bool check_in_force(GitScope scope, const char *key, const char *value, Error *error)
{
    Buffer found = {0};
    size_t at = 0;
    (void)scope;
    bool ok = GIT(&found, error, "config", "-z", "--show-origin", "--get", key);
    const char *origin = git_next_field(&found, &at), *in_force = git_next_field(&found, &at);
    const bool is_name = slice_ends_with(slice_of(key), ".name");
    ok = ok &&
         (is_name || strcmp(in_force, value) == 0 ||
          (strstr(value, " merge ") && strstr(in_force, "pleach") && strstr(in_force, " merge ")) ||
          REFUSE(error,
                 "git will not use pleach rightly here: %s sets %s to \"%s\"; remove that, or run "
                 "pleach git-setup without --global",
                 origin, key, in_force));
    buffer_free(&found);
    return ok;
}

static bool configure(GitScope scope, Error *error)
{
    Buffer tool = {0};
    Error unset;
    const bool ok =
        git_install_ancestor_driver(scope, error) && each_setting(scope, for_merging, set, error) &&
        (GIT(&tool, &unset, "config", "merge.tool") || set(scope, "merge.tool", "pleach", error)) &&
        each_setting(scope, for_difftool, set, error) &&
        /* Without a difftool of its own, git takes the mergetool's name. */
        (!GIT(&tool, &unset, "config", "merge.tool") ||
         !slice_is(text_trim_space(buffer_slice(&tool)), "pleach") ||
         GIT(&tool, &unset, "config", "diff.tool") || set(scope, "diff.tool", "pleach", error));
    buffer_free(&tool);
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
    } else if (!GIT(path, &unset, "config", "--global", "--includes", "--path",
                    "core.attributesFile") &&
               !GIT(path, &unset, "config", "--system", "--includes", "--path",
                    "core.attributesFile")) {
        if (!path_for_user(path, "XDG_CONFIG_HOME", ".config"))
            return FAIL(error, "HOME is not set");
        buffer_resize(path, path->size - strlen("pleach"));
        buffer_add_string(path, "git/attributes");
    }
    git_drop_line_end(path);
    return buffer_ok(path, error);
}

static bool has_line(Slice text, Slice line)
{
    for (size_t at = 0; at < text.size; at = text_next_line(text, at))
        if (slice_equal(text_trim_space(slice_cut(text, at, text_next_line(text, at))),
                        text_trim_space(line)))
            return true;
    return false;
}

static void add_line_for(const char *attribute, Slice extension, int (*in_case)(int), Slice present,
                         Buffer *lines)
{
    const size_t start = lines->size;
    buffer_add_string(lines, "*.");
    for (size_t at = 0; at < extension.size; at++)
        buffer_add_byte(lines, (char)in_case(extension.data[at]));
    buffer_printf(lines, " %s=pleach\n", attribute);
    if (has_line(present, slice_from(buffer_slice(lines), start)))
        buffer_resize(lines, start);
}

/* The new lines go first, so that the user's own ones win. */
static bool add_attributes(const char *attribute, const char *path, Error *error)
{
    const Slice extensions = slice_of(SOURCE_XML_EXTENSIONS);
    Buffer present = {0}, wanted = {0};
    bool ok = !file_exists(path) || file_read(path, &present, error);
    for (size_t at = 0, end = 0; at < extensions.size; at = end + 1) {
        end = slice_find_byte(extensions, at, ' ');
        add_line_for(attribute, slice_cut(extensions, at, end), tolower, buffer_slice(&present),
                     &wanted);
        add_line_for(attribute, slice_cut(extensions, at, end), toupper, buffer_slice(&present),
                     &wanted);
    }
    buffer_add(&wanted, buffer_slice(&present));
    ok = ok && buffer_ok(&wanted, error) && folder_make_parent(path, error) &&
         file_save(path, buffer_slice(&wanted), DURABLE, error);
    buffer_free(&present);
    buffer_free(&wanted);
    return ok;
}

/* `repository` is an option of git itself, which may name one. */
static bool check_attribute(const char *repository, const char *attributes, Error *error)
{
    Buffer found = {0};
    size_t at = 0;
    bool ok = GIT(&found, error, repository, "check-attr", "-z", "merge", "--", "any.xml");
    (void)git_next_field(&found, &at);
    (void)git_next_field(&found, &at);
    const char *driver = git_next_field(&found, &at);
    ok = ok &&
         (strcmp(driver, "pleach") == 0 ||
          REFUSE(error,
                 "git will not use pleach here: for *.xml the attribute merge is \"%s\"; see %s, "
                 "any .gitattributes, and core.attributesFile",
                 driver, attributes));
    buffer_free(&found);
    return ok;
}

/* git tells attributes only in a repository. */
static bool check_attribute_anywhere(const char *attributes, Error *error)
{
    const char *temporary = getenv("TMPDIR");
    Buffer option = {0}, said = {0};
    Error ignored;
    buffer_printf(&option, "--git-dir=%s/pleach-XXXXXX",
                  temporary && *temporary ? temporary : "/tmp");
    char *folder = option.failed ? NULL : mkdtemp(strchr(option.data, '=') + 1);
    const bool ok = buffer_ok(&option, error) &&
                    (folder || FAIL_SYSTEM(error, "a temporary folder", "make")) &&
                    GIT(&said, error, "init", "--bare", "--template=", folder) &&
                    check_attribute(option.data, attributes, error);
    if (folder)
        (void)folder_remove(folder, &ignored);
    buffer_free(&option);
    buffer_free(&said);
    return ok;
}

/* Replaces `paths` by the versioned XML files for which an attribute chooses another merge. */
static bool list_exceptions(Strings *paths, Error *error)
{
    Buffer listing = {0};
    Error bare;
    bool ok = true;
    if (!GIT(&listing, &bare, "ls-files", "-z", "--", ":(top,exclude,attr:merge=pleach)",
             ":(top,exclude,attr:!merge)", ":(top)"))
        buffer_clear(&listing);
    for (size_t at = 0; ok && at < listing.size;) {
        const char *path = git_next_field(&listing, &at);
        ok = !source_has_xml_name(path) || strings_add(paths, slice_of(path));
    }
    buffer_free(&listing);
    return allocated(ok, error);
}

static bool add_remark(Strings *remarks, const char *first, size_t count, const char *text,
                       Error *error)
{
    Buffer line = {0};
    buffer_add_string(&line, first);
    if (count > 1)
        buffer_printf(&line, " and %zu more", count - 1);
    buffer_printf(&line, ": %s", text);
    const bool ok = !line.failed && strings_add(remarks, buffer_slice(&line));
    buffer_free(&line);
    return allocated(ok, error);
}

static bool remark_on_exceptions(const Strings *before, Strings *remarks, Error *error)
{
    Strings after = {0};
    const char *overruled = NULL;
    size_t count = 0, next = 0;
    bool ok = list_exceptions(&after, error);
    EACH (path, before) {
        const bool remains = next < after.count && strcmp(*path, after.items[next]) == 0;
        next += remains;
        count += !remains;
        overruled = overruled || remains ? overruled : *path;
    }
    ok = ok &&
         (!after.count || add_remark(remarks, after.items[0], after.count, OTHER_MERGE, error)) &&
         (!overruled || add_remark(remarks, overruled, count,
                                   "pleach now overrules the merge that an attribute chose; to "
                                   "keep that, repeat its line at the end of .git/info/attributes",
                                   error));
    strings_free(&after);
    return ok;
}

static bool remark_on_types(Strings *remarks, Error *error)
{
    Strings names = {0};
    ARRAY(const char *) words = {0};
    Buffer text = {0};
    const Slice extensions = slice_of(SOURCE_XML_EXTENSIONS);
    bool ok = ARRAY_PUSH(&words, "git") && ARRAY_PUSH(&words, "check-attr") &&
              ARRAY_PUSH(&words, "-z") && ARRAY_PUSH(&words, "merge");
    for (size_t at = 0, end = 0; ok && at < extensions.size; at = end + 1) {
        end = slice_find_byte(extensions, at, ' ');
        buffer_clear(&text);
        buffer_printf(&text, "*.%.*s", (int)(end - at), extensions.data + at);
        ok = !text.failed && strings_add(&names, buffer_slice(&text)) &&
             ARRAY_PUSH(&words, ARRAY_LAST(&names));
    }
    ok = allocated(ok && ARRAY_PUSH(&words, NULL), error) && process_run(words.items, &text, error);
    for (size_t at = 0; ok && at < text.size;) {
        const char *type = git_next_field(&text, &at);
        (void)git_next_field(&text, &at);
        ok = strcmp(git_next_field(&text, &at), "pleach") == 0 ||
             add_remark(remarks, type, 1, OTHER_MERGE, error);
    }
    strings_free(&names);
    ARRAY_FREE(&words);
    buffer_free(&text);
    return ok;
}

/* A submodule is a repository of its own, with its own settings. */
static bool remark_on_submodules(Strings *remarks, Error *error)
{
    Buffer paths = {0};
    Error none;
    const bool ok = !GIT(&paths, &none, "ls-files", "-z", "--", ":(top).gitmodules") ||
                    !paths.size ||
                    add_remark(remarks, paths.data, 1,
                               "submodules have settings of their own; run git submodule foreach "
                               "--recursive pleach git-setup, or use --global",
                               error);
    buffer_free(&paths);
    return ok;
}

bool git_install(GitScope scope, Buffer *attributes, Strings *remarks, Error *error)
{
    Strings exceptions = {0};
    const bool is_inside = scope == GIT_THIS_REPOSITORY || git_is_near(".");
    const bool ok =
        find_attributes(scope, attributes, error) && list_exceptions(&exceptions, error) &&
        configure(scope, error) && add_attributes("merge", attributes->data, error) &&
        each_setting(scope, for_ancestors, check_in_force, error) &&
        each_setting(scope, for_merging, check_in_force, error) &&
        (scope == GIT_THIS_REPOSITORY || check_attribute_anywhere(attributes->data, error)) &&
        (!is_inside || (check_attribute("--no-pager", attributes->data, error) &&
                        remark_on_types(remarks, error))) &&
        remark_on_exceptions(&exceptions, remarks, error) &&
        (scope == GIT_GLOBAL || remark_on_submodules(remarks, error));
    strings_free(&exceptions);
    return ok;
}

bool git_install_diff_driver(GitScope scope, const char *attributes, Error *error)
{
    return each_setting(scope, for_diff, set, error) && add_attributes("diff", attributes, error);
}
