#include "src/compare/files.h"

#include "merge/diff/recheck.h"
#include "model/xml/check.h"
#include "src/settings/rules.h"
#include "src/system/files.h"
#include "src/system/folders.h"

#include <pthread.h>
#include <unistd.h>

#define NO_FILE "/dev/null"

typedef struct {
    const Source *source;
    bool is_sound;
} Check;

static void *check_whole(void *argument)
{
    Check *check = argument;
    check->is_sound =
        check->source->format != FORMAT_XML || xml_check(check->source->text, &(Error){0});
    return NULL;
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
    char target[PATH_MAX];
    const ssize_t size = follows_links ? -1 : readlink(path, target, sizeof target);
    if (size >= 0)
        return buffer_assign(content, (Slice){target, (size_t)size}, error);
    return strcmp(path, NO_FILE) == 0 || file_read(path, content, error);
}

/* The older file is checked on another thread meanwhile, and of the newer only what has changed. */
static bool match(Pair *pair, const char *path, const char *name, bool follows_links, Error *error)
{
    const Source *const sources[] = {&pair->sources[AGE_OLDER], &pair->sources[AGE_NEWER]};
    const Vocabulary *vocabulary = &pair->found.settings.vocabulary;
    Check check = {sources[AGE_OLDER], false};
    pthread_t thread;
    const bool is_threaded = pthread_create(&thread, NULL, check_whole, &check) == 0;
    bool ok = read_side(path, follows_links, &pair->contents[AGE_NEWER], error);
    const Slice content = buffer_slice(&pair->contents[AGE_NEWER]);
    const bool is_same = slice_equal(content, sources[AGE_OLDER]->raw);
    ok = ok && source_read(&pair->sources[AGE_NEWER], content, name, error) &&
         (is_same || (rules_load_for(&pair->rules, name, &pair->relative, error) &&
                      rules_for_file(&pair->rules, pair->relative.data, content, NULL, &pair->found,
                                     error))) &&
         difference_match(&pair->diff, sources, NULL, vocabulary, error);
    const bool is_sound = ok && pair->diff.newer.format == FORMAT_XML && content.size &&
                          recheck_side(&pair->diff.matching, &(Error){0});
    if (is_threaded)
        (void)pthread_join(thread, NULL);
    else
        (void)check_whole(&check);
    if (!ok || is_same || (is_sound && check.is_sound) ||
        (sources[AGE_OLDER]->format != FORMAT_XML && sources[AGE_NEWER]->format != FORMAT_XML))
        return ok;
    EACH_AGE(age)
    ok = ok && (!sources[age]->raw.size ||
                source_check_within(&pair->sources[age], SOURCE_ANY_BOOK, NULL, error));
    diff_free(&pair->diff);
    pair->diff = (Diff){0};
    return ok && difference_match(&pair->diff, sources, NULL, vocabulary, error);
}

static bool compare_files(Operands operands, bool follows_links, DifferenceVisitor visitor,
                          Error *error)
{
    const bool is_there[] = {strcmp(operands.paths[AGE_OLDER], NO_FILE) != 0,
                             strcmp(operands.paths[AGE_NEWER], NO_FILE) != 0};
    const char *name =
        operands.name ? operands.name : operands.paths[is_there[AGE_NEWER] ? AGE_NEWER : AGE_OLDER];
    /* One of them may be a pipe, or a copy under another name. */
    const char *type = !operands.name && !source_has_xml_name(name) &&
                               source_has_xml_name(operands.paths[AGE_OLDER])
                           ? operands.paths[AGE_OLDER]
                           : name;
    Pair pair = {0};
    const char *state =
        !is_there[AGE_OLDER]
            ? "added"
            : (!is_there[AGE_NEWER] ? "removed" : (operands.former_name ? "renamed" : "modified"));
    const FileDifference difference = {name,
                                       operands.former_name,
                                       state,
                                       0,
                                       {&pair.sources[AGE_OLDER], &pair.sources[AGE_NEWER]},
                                       is_there[AGE_NEWER] ? &pair.diff : NULL};
    const bool ok =
        read_side(operands.paths[AGE_OLDER], follows_links, &pair.contents[AGE_OLDER], error) &&
        source_read(&pair.sources[AGE_OLDER], buffer_slice(&pair.contents[AGE_OLDER]), type,
                    error) &&
        (!is_there[AGE_NEWER] ||
         match(&pair, operands.paths[AGE_NEWER], type, follows_links, error)) &&
        ((is_there[AGE_OLDER] == is_there[AGE_NEWER] && !operands.former_name &&
          slice_equal(pair.sources[AGE_OLDER].raw, pair.sources[AGE_NEWER].raw)) ||
         visitor.visit(visitor.context, &difference, error));
    diff_free(&pair.diff);
    file_rules_free(&pair.found);
    rules_free(&pair.rules);
    buffer_free(&pair.relative);
    EACH_AGE(age)
    {
        source_free(&pair.sources[age]);
        buffer_free(&pair.contents[age]);
    }
    return ok;
}

typedef enum { ENTRY_NONE, ENTRY_FILE, ENTRY_FOLDER } EntryKind;

/* Devices and pipes in a folder are passed over. */
static EntryKind kind_of(const char *path)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return ENTRY_NONE;
    return S_ISDIR(status.st_mode)
               ? ENTRY_FOLDER
               : (S_ISREG(status.st_mode) || S_ISLNK(status.st_mode) ? ENTRY_FILE : ENTRY_NONE);
}

/* git's difftool fills a folder with links to the files that it means. */
static bool links_to_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

static bool compare_folders(const char *const folders[AGE_COUNT], DifferenceVisitor visitor,
                            Error *error)
{
    Strings names = {0};
    Buffer paths[AGE_COUNT] = {{0}, {0}};
    bool ok = true;
    EACH_AGE(age)
    ok = ok && (!file_is_folder(folders[age]) || folder_list(folders[age], &names, error));
    strings_sort(&names);
    EACH (name, &names) {
        Operands files = {.name = NULL};
        EntryKind kinds[AGE_COUNT];
        bool follows_links = true;
        if (!ok || slice_among(slice_of(*name), ".git .pleach .svn .hg"))
            continue;
        EACH_AGE(age)
        {
            kinds[age] = kind_of(path_join(&paths[age], folders[age], *name));
            files.paths[age] = kinds[age] == ENTRY_FILE ? paths[age].data : NO_FILE;
            follows_links &= kinds[age] != ENTRY_FILE || links_to_file(paths[age].data);
            ok = ok && buffer_ok(&paths[age], error);
        }
        ok = ok && compare_files(files, follows_links, visitor, error) &&
             ((kinds[AGE_OLDER] != ENTRY_FOLDER && kinds[AGE_NEWER] != ENTRY_FOLDER) ||
              compare_folders(
                  (const char *[]){
                      kinds[AGE_OLDER] == ENTRY_FOLDER ? paths[AGE_OLDER].data : NO_FILE,
                      kinds[AGE_NEWER] == ENTRY_FOLDER ? paths[AGE_NEWER].data : NO_FILE},
                  visitor, error));
    }
    strings_free(&names);
    EACH_AGE(age)
    buffer_free(&paths[age]);
    return ok;
}

bool compare_paths(Operands operands, DifferenceVisitor visitor, Error *error)
{
    struct stat status;
    Buffer inside = {0};
    EACH_AGE(age)
    if (stat(operands.paths[age], &status) != 0)
        return FAIL_SYSTEM(error, operands.paths[age], "read");
    if (file_is_folder(operands.paths[AGE_OLDER]) && file_is_folder(operands.paths[AGE_NEWER]))
        return compare_folders(operands.paths, visitor, error);
    EACH_AGE(age)
    if (file_is_folder(operands.paths[age]))
        operands.paths[age] =
            path_join(&inside, operands.paths[age], path_name(operands.paths[!age]));
    const bool ok = buffer_ok(&inside, error) && compare_files(operands, true, visitor, error);
    buffer_free(&inside);
    return ok;
}
