#include "src/compare/files.h"

#include "merge/diff/recheck.h"
#include "model/source/file_names.h"
#include "model/support/parallel.h"
#include "model/xml/check.h"
#include "src/settings/rules.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#define NO_FILE "/dev/null"

typedef struct {
    const Source *source;
    bool is_sound;
} Check;

static void check_source(void *argument)
{
    Check *check = argument;
    check->is_sound =
        check->source->format != FORMAT_XML || xml_check(check->source->text, &(Error){0});
}

typedef struct {
    Buffer contents[AGE_COUNT], relative;
    Source sources[AGE_COUNT];
    Rules rules;
    FileRules found;
    Diff diff;
} Pair;

/* Inside a folder a link is compared by where it leads. */
static bool read_side(const char *path, bool follows_links, Buffer *content, Error *error)
{
    if (!follows_links && file_is_link(path))
        return file_read_link(path, content, error);
    return strcmp(path, NO_FILE) == 0 || file_read(path, content, error);
}

static void pair_free(Pair *pair)
{
    diff_free(&pair->diff);
    file_rules_free(&pair->found);
    rules_free(&pair->rules);
    buffer_free(&pair->relative);
    EACH_AGE (age) {
        source_free(&pair->sources[age]);
        buffer_free(&pair->contents[age]);
    }
}

static bool match(Pair *pair, Error *error)
{
    const Source *const sources[] = {&pair->sources[AGE_OLDER], &pair->sources[AGE_NEWER]};
    return difference_match(&pair->diff, sources, NULL, &pair->found.settings.vocabulary, error);
}

/* Checking a source in full settles its format: XML that is ill-formed becomes lines. */
static bool check_and_match_again(Pair *pair, Error *error)
{
    EACH_AGE (age)
        if (pair->sources[age].raw.size &&
            !source_check_within(&pair->sources[age], SOURCE_ANY_BOOK, NULL, error))
            return false;
    diff_free(&pair->diff);
    pair->diff = (Diff){0};
    return match(pair, error);
}

/* Files are nearly always well-formed, so they are matched before that is known. Meanwhile another
 * thread checks the older file, and of the newer only what has changed is checked. If either check
 * fails, the work is done again the slow way. */
static bool read_newer_and_match(Pair *pair, const char *path, const char *name, bool follows_links,
                                 Error *error)
{
    Source *older = &pair->sources[AGE_OLDER], *newer = &pair->sources[AGE_NEWER];
    Check of_older = {older, false};
    ParallelJob checking;
    parallel_start(&checking, check_source, &of_older, true);
    bool ok = read_side(path, follows_links, &pair->contents[AGE_NEWER], error);
    const Slice content = buffer_slice(&pair->contents[AGE_NEWER]);
    const bool is_same = slice_equal(content, older->raw);
    ok = ok && source_read(newer, content, name, error) &&
         (is_same || (rules_load_for(&pair->rules, name, &pair->relative, error) &&
                      rules_for_file(&pair->rules, pair->relative.data, content, NULL, &pair->found,
                                     error))) &&
         match(pair, error);
    const bool is_newer_sound = ok && pair->diff.newer.format == FORMAT_XML && content.size &&
                                recheck_side(&pair->diff.matching, &(Error){0});
    parallel_finish(&checking);
    const bool has_xml = older->format == FORMAT_XML || newer->format == FORMAT_XML;
    if (!ok || is_same || !has_xml || (is_newer_sound && of_older.is_sound))
        return ok;
    return check_and_match_again(pair, error);
}

static bool is_there(const Operands *operands, Age age)
{
    return strcmp(operands->paths[age], NO_FILE) != 0;
}

static RedlineChange change_of(const Operands *operands)
{
    if (!is_there(operands, AGE_OLDER))
        return REDLINE_ADDED;
    if (!is_there(operands, AGE_NEWER))
        return REDLINE_REMOVED;
    return operands->former_name ? REDLINE_RENAMED : REDLINE_MODIFIED;
}

static bool compare_files(Operands operands, bool follows_links, DifferenceVisitor visitor,
                          Error *error)
{
    const bool has_older = is_there(&operands, AGE_OLDER),
               has_newer = is_there(&operands, AGE_NEWER);
    const char *older_path = operands.paths[AGE_OLDER], *newer_path = operands.paths[AGE_NEWER];
    const char *name = operands.name;
    if (!name)
        name = has_newer ? newer_path : older_path;
    /* One of them may be a pipe, or a copy under another name. */
    const bool older_tells_type =
        !operands.name && !source_has_xml_name(name) && source_has_xml_name(older_path);
    const char *type = older_tells_type ? older_path : name;
    Pair pair = {0};
    Source *older = &pair.sources[AGE_OLDER], *newer = &pair.sources[AGE_NEWER];
    const FileDifference difference = {.path = name,
                                       .from = operands.former_name,
                                       .change = change_of(&operands),
                                       .sources = {older, newer},
                                       .diff = has_newer ? &pair.diff : NULL};
    bool ok = read_side(older_path, follows_links, &pair.contents[AGE_OLDER], error) &&
              source_read(older, buffer_slice(&pair.contents[AGE_OLDER]), type, error) &&
              (!has_newer || read_newer_and_match(&pair, newer_path, type, follows_links, error));
    if (ok &&
        (has_older != has_newer || operands.former_name || !slice_equal(older->raw, newer->raw)))
        ok = visitor.visit(visitor.context, &difference, error);
    pair_free(&pair);
    return ok;
}

typedef enum { ENTRY_NONE, ENTRY_FILE, ENTRY_FOLDER } EntryKind;

/* Devices and pipes in a folder are passed over. */
static EntryKind kind_of(const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return ENTRY_NONE;
    if (S_ISDIR(status.st_mode))
        return ENTRY_FOLDER;
    return S_ISREG(status.st_mode) || S_ISLNK(status.st_mode) ? ENTRY_FILE : ENTRY_NONE;
}

/* git's difftool fills a folder with links to the files that it means. */
static bool links_to_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* A name may be a file on one side and a folder on the other, so it is compared as both. */
static bool compare_folders(const char *const folders[AGE_COUNT], DifferenceVisitor visitor,
                            Error *error)
{
    Strings names = {0};
    Buffer paths[AGE_COUNT] = {{0}, {0}};
    bool ok = true;
    for (Age age = 0; ok && age < AGE_COUNT; age++)
        ok = !file_is_folder(folders[age]) || folder_list(folders[age], &names, error);
    strings_sort(&names);
    EACH (name, &names) {
        Operands files = {.name = NULL};
        const char *subfolders[AGE_COUNT];
        bool follows_links = true, has_subfolder = false;
        if (!ok || slice_among(slice_of(*name), ".git .pleach .svn .hg"))
            continue;
        EACH_AGE (age) {
            const char *path = path_join(&paths[age], folders[age], *name);
            const EntryKind kind = kind_of(path);
            files.paths[age] = kind == ENTRY_FILE ? path : NO_FILE;
            subfolders[age] = kind == ENTRY_FOLDER ? path : NO_FILE;
            follows_links &= kind != ENTRY_FILE || links_to_file(path);
            has_subfolder |= kind == ENTRY_FOLDER;
            ok = ok && buffer_ok(&paths[age], error);
        }
        ok = ok && compare_files(files, follows_links, visitor, error) &&
             (!has_subfolder || compare_folders(subfolders, visitor, error));
    }
    strings_free(&names);
    buffer_free(&paths[AGE_OLDER]);
    buffer_free(&paths[AGE_NEWER]);
    return ok;
}

bool compare_paths(Operands operands, DifferenceVisitor visitor, Error *error)
{
    struct stat status;
    Buffer inside = {0};
    EACH_AGE (age)
        if (stat(operands.paths[age], &status) != 0)
            return FAIL_SYSTEM(error, operands.paths[age], "read");
    if (file_is_folder(operands.paths[AGE_OLDER]) && file_is_folder(operands.paths[AGE_NEWER]))
        return compare_folders(operands.paths, visitor, error);
    EACH_AGE (age)
        if (file_is_folder(operands.paths[age]))
            operands.paths[age] =
                path_join(&inside, operands.paths[age], path_name(operands.paths[!age]));
    const bool ok = buffer_ok(&inside, error) && compare_files(operands, true, visitor, error);
    buffer_free(&inside);
    return ok;
}
