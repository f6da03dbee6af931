#include "src/git/setup.h"

#include "src/git/attributes.h"
#include "src/git/conflicts.h"
#include "src/git/run.h"

#define OTHER_MERGE "an attribute chooses another merge, so git will not use pleach"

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

/* Of the exceptions `before` the setup, those that are none any more have been overruled. Both
 * lists are in the same order. */
static bool remark_on_exceptions(const Strings *before, Strings *remarks, Error *error)
{
    Strings after = {0};
    const char *overruled = NULL;
    size_t count = 0, next = 0;
    bool ok = git_attributes_list_exceptions(&after, error);
    EACH (path, before) {
        const bool remains = next < after.count && strcmp(*path, after.items[next]) == 0;
        next += remains;
        if (!remains && !count++)
            overruled = *path;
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
    Strings types = {0};
    bool ok = git_attributes_list_other_types(&types, error);
    EACH (type, &types)
        ok = ok && add_remark(remarks, *type, 1, OTHER_MERGE, error);
    strings_free(&types);
    return ok;
}

/* A submodule is a repository of its own, with its own settings. */
static bool remark_on_submodules(Strings *remarks, Error *error)
{
    Buffer paths = {0};
    bool is_listed = false;
    const bool ok =
        GIT_ASK(&paths, &is_listed, error, "ls-files", "-z", "--", ":(top).gitmodules") &&
        (!is_listed || !paths.size ||
         add_remark(remarks, paths.data, 1,
                    "submodules have settings of their own; run git submodule foreach "
                    "--recursive pleach git-setup, or use --global",
                    error));
    buffer_free(&paths);
    return ok;
}

static bool check_installed(GitScope scope, const char *attributes, Strings *remarks, Error *error)
{
    const bool is_inside = scope == GIT_THIS_REPOSITORY || git_is_near(".");
    return git_config_check(error) &&
           (scope == GIT_THIS_REPOSITORY || git_attributes_check_anywhere(attributes, error)) &&
           (!is_inside ||
            (git_attributes_check_here(attributes, error) && remark_on_types(remarks, error)));
}

bool git_install(GitScope scope, Buffer *attributes, Strings *remarks, Error *error)
{
    Strings exceptions = {0};
    const bool ok = git_attributes_find(scope, attributes, error) &&
                    git_attributes_list_exceptions(&exceptions, error) &&
                    git_config_install(scope, error) &&
                    git_attributes_add("merge", attributes->data, error) &&
                    check_installed(scope, attributes->data, remarks, error) &&
                    remark_on_exceptions(&exceptions, remarks, error) &&
                    (scope == GIT_GLOBAL || remark_on_submodules(remarks, error));
    strings_free(&exceptions);
    return ok;
}

bool git_install_diff_driver(GitScope scope, const char *attributes, Error *error)
{
    return git_config_install_diff_driver(scope, error) &&
           git_attributes_add("diff", attributes, error);
}
