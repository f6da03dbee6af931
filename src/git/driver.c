#include "src/git/driver.h"

#include "model/encoding/encoding.h"
#include "model/encoding/names.h"
#include "src/git/run.h"
#include "src/git/setup.h"
#include "src/system/folders.h"
#include "src/system/platform.h"

#include <unistd.h>

static const char HEAD_PREFIX[] = "GITHEAD_";

bool git_is_driver_input(const char *path)
{
    return slice_has_at(slice_of(path_name(path)), 0, ".merge_file_");
}

bool git_has_converted(const char *path, const Buffer files[VERSION_COUNT])
{
    bool is_misdeclared = false;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Slice declared = encoding_declared(buffer_slice(&files[version]));
        const Encoding named = encoding_named(declared);
        is_misdeclared |= declared.size && !encoding_is_utf8(&named);
    }
    for (Version version = 0; is_misdeclared && version < VERSION_COUNT; version++)
        is_misdeclared = utf8_first_invalid(buffer_slice(&files[version])) == files[version].size;
    Buffer found = {0};
    Error ignored;
    size_t at = 0;
    const bool is_known = is_misdeclared && GIT(&found, &ignored, "check-attr", "-z",
                                                "working-tree-encoding", "--", path);
    (void)git_next_field(&found, &at);
    (void)git_next_field(&found, &at);
    const bool has =
        is_known && !slice_among(slice_of(git_next_field(&found, &at)), "unspecified unset set");
    buffer_free(&found);
    return has;
}

static bool has_several_bases(const char *head)
{
    Buffer bases = {0};
    Error ignored;
    const bool has = GIT(&bases, &ignored, "merge-base", "--all", "HEAD", head) &&
                     slice_count_byte(buffer_slice(&bases), '\n') > 1;
    buffer_free(&bases);
    return has;
}

/* git merge names what it merges in variables, and git rebase --rebase-merges in MERGE_HEAD. */
bool git_has_several_bases(void)
{
    bool is = has_several_bases("MERGE_HEAD");
    for (char *const *variable = environ; !is && *variable; variable++) {
        const Slice setting = slice_of(*variable);
        if (!slice_has_at(setting, 0, HEAD_PREFIX))
            continue;
        char *head =
            string_copy(slice_cut(setting, strlen(HEAD_PREFIX), slice_find_byte(setting, 0, '=')));
        is = !head || has_several_bases(head);
        free(head);
    }
    return is;
}

MarkerStyle git_conflict_style(void)
{
    Buffer name = {0};
    MarkerStyle style = MARKERS_MERGE;
    Error unset;
    if (GIT(&name, &unset, "config", "-z", "--get", "merge.conflictStyle"))
        (void)marker_style_parse(buffer_string(&name), &style, &unset);
    buffer_free(&name);
    return style;
}

const char *git_merged_branch(void)
{
    const char *found = NULL;
    for (char *const *variable = environ; *variable; variable++) {
        const char *equals = strchr(*variable, '=');
        if (!equals || !slice_has_at(slice_of(*variable), 0, HEAD_PREFIX))
            continue;
        if (found || !equals[1] || strpbrk(equals, "\r\n"))
            return NULL;
        found = equals + 1;
    }
    return found;
}

static bool takes_old_ancestor(GitScope *scope)
{
    Buffer found = {0};
    Error unset;
    size_t at = 0;
    const bool is_set =
        GIT(&found, &unset, "config", "-z", "--show-scope", "--get", "merge.pleach.recursive");
    *scope = strcmp(git_next_field(&found, &at), "global") == 0 ? GIT_GLOBAL : GIT_THIS_REPOSITORY;
    const bool takes = is_set && strcmp(git_next_field(&found, &at), "binary") == 0;
    buffer_free(&found);
    return takes;
}

SetupState git_mend_setup(void)
{
    GitScope scope;
    Error ignored;
    if (!takes_old_ancestor(&scope))
        return SETUP_SOUND;
    return git_install_ancestor_driver(scope, &ignored) && !takes_old_ancestor(&scope)
               ? SETUP_MENDED
               : SETUP_UNSOUND;
}

bool git_merges_cleanly(const char *base, const char *local, const char *remote, Buffer *merged)
{
    Error conflicts;
    return GIT(merged, &conflicts, "merge-file", "-p", "--", local, base, remote);
}
