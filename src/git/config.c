#include "src/git/config.h"

#include "model/support/text.h"
#include "src/git/run.h"
#include "src/system/platform.h"

#include <errno.h>
#include <stdlib.h>

/* git adds no markers when a driver fails, which would leave "ours" looking merged. */
#define DRIVER(options)                                                                            \
    " merge %O %A %B -o %A --path=%P --marker-size=%L --label=%X --label=%S --label=%Y" options    \
    "; status=$?; "                                                                                \
    "test $status -le 1 || git merge-file --marker-size=%L %A %O %B; exit $((status > 0))"

typedef struct {
    const char *key, *value;
    enum {
        SETTING_TITLE, /* for people, so any other will do */
        SETTING_EXACT,
        SETTING_COMMAND, /* the value follows the program's name */
    } kind;
} GitSetting;

/* Where ancestors conflict, no policy may pick one: both sides could have picked otherwise. */
static const GitSetting for_ancestors[] = {
    {"merge.pleach-ancestors.name", "pleach, on several common ancestors", SETTING_TITLE},
    {"merge.pleach-ancestors.driver", DRIVER(" --policy=manual"), SETTING_COMMAND},
    {"merge.pleach.recursive", "pleach-ancestors", SETTING_EXACT},
    {0}};

static const GitSetting for_merging[] = {
    {"merge.pleach.name", "pleach, a merge of XML by nodes", SETTING_TITLE},
    {"merge.pleach.driver", DRIVER(""), SETTING_COMMAND},
    {"mergetool.pleach.cmd",
     " merge --interactive -o \"$MERGED\" --path=\"$MERGED\" -- \"$BASE\" \"$LOCAL\" \"$REMOTE\"",
     SETTING_COMMAND},
    {"mergetool.pleach.trustExitCode", "true", SETTING_EXACT},
    {0}};

/* Differences are no failure here. For a whole folder git names no file. */
static const GitSetting for_difftool[] = {
    {"difftool.pleach.cmd",
     " compare ${MERGED:+--path=\"$MERGED\"} -- \"$LOCAL\" \"$REMOTE\" || test $? = 1",
     SETTING_COMMAND},
    {0}};

static const GitSetting for_diff[] = {{"diff.pleach.command", " git-diff --", SETTING_COMMAND},
                                      {0}};

/* Just "pleach" if the shell finds that, so that the setting survives an upgrade. */
static bool name_program(Buffer *name, Error *error)
{
    bool is_on_path = false;
    if (!git_ask((const char *const[]){"pleach", "--version", NULL}, name, &is_on_path, error))
        return false;
    if (is_on_path)
        return buffer_assign(name, slice_of("pleach"), error);
    char *path = platform_program_path();
    if (!path)
        return allocated(errno != ENOMEM, error) && FAIL(error, "put pleach on the PATH first");
    buffer_clear(name);
    process_add_shell_quoted(name, slice_of(path));
    free(path);
    return buffer_ok(name, error);
}

static bool set(GitScope scope, const char *key, const char *value, Error *error)
{
    Buffer said = {0};
    const bool ok = GIT(&said, error, "config", scope == GIT_GLOBAL ? "--global" : "--local",
                        "--replace-all", key, value);
    buffer_free(&said);
    return ok;
}

static bool set_all(GitScope scope, const GitSetting *settings, Error *error)
{
    Buffer program = {0}, value = {0};
    bool ok = name_program(&program, error);
    for (const GitSetting *setting = settings; ok && setting->key; setting++) {
        buffer_clear(&value);
        buffer_printf(&value, "%s%s", setting->kind == SETTING_COMMAND ? program.data : "",
                      setting->value);
        ok = buffer_ok(&value, error) && set(scope, setting->key, value.data, error);
    }
    buffer_free(&program);
    buffer_free(&value);
    return ok;
}

/* Replaces `tool` by the one that `key` names in the end. */
static bool choose_pleach_unless_set(GitScope scope, const char *key, Buffer *tool, Error *error)
{
    bool is_set = false;
    return GIT_ASK(tool, &is_set, error, "config", key) &&
           (is_set ||
            (set(scope, key, "pleach", error) && buffer_assign(tool, slice_of("pleach"), error)));
}

bool git_config_install(GitScope scope, Error *error)
{
    Buffer tool = {0};
    bool ok = set_all(scope, for_ancestors, error) && set_all(scope, for_merging, error) &&
              choose_pleach_unless_set(scope, "merge.tool", &tool, error) &&
              set_all(scope, for_difftool, error);
    /* Without a difftool of its own, git takes the mergetool's name, which may be the user's. */
    if (ok && slice_is(text_trim_space(buffer_slice(&tool)), "pleach"))
        ok = choose_pleach_unless_set(scope, "diff.tool", &tool, error);
    buffer_free(&tool);
    return ok;
}

bool git_config_install_diff_driver(GitScope scope, Error *error)
{
    return set_all(scope, for_diff, error);
}

/* Another installation of pleach, set up with a higher rank, does as well as this one. */
static bool serves(const GitSetting *setting, const char *in_force)
{
    if (setting->kind != SETTING_COMMAND)
        return setting->kind == SETTING_TITLE || strcmp(in_force, setting->value) == 0;
    return slice_ends_with(slice_of(in_force), setting->value) ||
           (strstr(in_force, "pleach") && strstr(in_force, " merge "));
}

static bool check_all(const GitSetting *settings, Error *error)
{
    Buffer found = {0};
    bool ok = true;
    for (const GitSetting *setting = settings; ok && setting->key; setting++) {
        size_t at = 0;
        ok = GIT(&found, error, "config", "-z", "--show-origin", "--get", setting->key);
        const char *origin = git_next_field(&found, &at), *in_force = git_next_field(&found, &at);
        ok = ok &&
             (serves(setting, in_force) ||
              REFUSE(
                  error,
                  "git will not use pleach rightly here: %s sets %s to \"%s\"; remove that, or run "
                  "pleach git-setup without --global",
                  origin, setting->key, in_force));
    }
    buffer_free(&found);
    return ok;
}

bool git_config_check(Error *error)
{
    return check_all(for_ancestors, error) && check_all(for_merging, error);
}

/* `*scope` is where the setting comes from. */
static bool find_old_ancestor_setting(bool *is_there, GitScope *scope, Error *error)
{
    Buffer found = {0};
    size_t at = 0;
    const bool ok = GIT_ASK(&found, is_there, error, "config", "-z", "--show-scope", "--get",
                            "merge.pleach.recursive");
    *scope = strcmp(git_next_field(&found, &at), "global") == 0 ? GIT_GLOBAL : GIT_THIS_REPOSITORY;
    *is_there = *is_there && strcmp(git_next_field(&found, &at), "binary") == 0;
    buffer_free(&found);
    return ok;
}

bool git_config_mend(GitConfigState *state, Error *error)
{
    GitScope scope;
    Error fault;
    bool is_there = false;
    const bool ok = find_old_ancestor_setting(&is_there, &scope, error);
    *state = is_there ? GIT_CONFIG_UNSOUND : GIT_CONFIG_SOUND;
    if (!ok || !is_there)
        return ok;
    if (!set_all(scope, for_ancestors, &fault))
        return allocated(fault.kind != ERROR_MEMORY, error);
    if (!find_old_ancestor_setting(&is_there, &scope, error))
        return false;
    *state = is_there ? GIT_CONFIG_UNSOUND : GIT_CONFIG_MENDED;
    return true;
}
