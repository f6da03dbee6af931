#include "src/git/driver.h"

#include "model/encoding/encoding.h"
#include "model/encoding/names.h"
#include "src/git/run.h"
#include "src/system/folders.h"
#include "src/system/platform.h"

#include <unistd.h>

/* git merge sets GITHEAD_<commit>=<name> for each branch that it merges. */
static const char HEAD_PREFIX[] = "GITHEAD_";

bool git_is_driver_input(const char *path)
{
    return slice_has_at(slice_of(path_name(path)), 0, ".merge_file_");
}

/* Whether all are UTF-8, though one declares another encoding. */
static bool seem_converted(const Buffer files[VERSION_COUNT])
{
    bool declares_other = false;
    for (Version version = 0; version < VERSION_COUNT; version++) {
        const Slice declared = encoding_declared(buffer_slice(&files[version]));
        const Encoding named = encoding_named(declared);
        declares_other |= declared.size && !encoding_is_utf8(&named);
    }
    for (Version version = 0; declares_other && version < VERSION_COUNT; version++)
        if (utf8_first_invalid(buffer_slice(&files[version])) < files[version].size)
            return false;
    return declares_other;
}

bool git_has_converted(const char *path, const Buffer files[VERSION_COUNT], bool *has, Error *error)
{
    Buffer found = {0};
    size_t at = 0;
    *has = false;
    const bool ok = !seem_converted(files) || GIT_ASK(&found, has, error, "check-attr", "-z",
                                                      "working-tree-encoding", "--", path);
    /* These are the three values of an attribute that name no encoding. */
    *has = *has &&
           !slice_among(slice_of(git_next_attribute(&found, &at, NULL)), "unspecified unset set");
    buffer_free(&found);
    return ok;
}

static bool has_several_bases_with(Slice head, bool *has, Error *error)
{
    Buffer name = {0}, bases = {0};
    const bool ok =
        buffer_assign(&name, head, error) &&
        GIT_ASK(&bases, has, error, "merge-base", "--all", "HEAD", buffer_string(&name));
    *has = ok && *has && slice_count_byte(buffer_slice(&bases), '\n') > 1;
    buffer_free(&name);
    buffer_free(&bases);
    return ok;
}

/* git merge names what it merges in variables, and git rebase --rebase-merges in MERGE_HEAD. */
bool git_has_several_bases(bool *has, Error *error)
{
    bool ok = has_several_bases_with(slice_of("MERGE_HEAD"), has, error);
    for (char *const *variable = environ; ok && !*has && *variable; variable++) {
        const Slice setting = slice_of(*variable);
        if (slice_has_at(setting, 0, HEAD_PREFIX))
            ok = has_several_bases_with(
                slice_cut(setting, strlen(HEAD_PREFIX), slice_find_byte(setting, 0, '=')), has,
                error);
    }
    return ok;
}

bool git_conflict_style(MarkerStyle *style, Error *error)
{
    Buffer name = {0};
    Error unknown;
    bool is_set = false;
    const bool ok = GIT_ASK(&name, &is_set, error, "config", "-z", "--get", "merge.conflictStyle");
    *style = MARKERS_MERGE;
    if (is_set)
        (void)marker_style_parse(buffer_string(&name), style, &unknown);
    buffer_free(&name);
    return ok;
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

bool git_merges_cleanly(const char *base, const char *local, const char *remote, Buffer *merged,
                        bool *is_clean, Error *error)
{
    return GIT_ASK(merged, is_clean, error, "merge-file", "-p", "--", local, base, remote);
}
