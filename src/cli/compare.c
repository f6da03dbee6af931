#include "src/cli/compare.h"

#include "merge/redline/html.h"
#include "merge/redline/text.h"
#include "model/support/text.h"
#include "src/cli/here.h"
#include "src/cli/listing.h"
#include "src/cli/print.h"
#include "src/compare/files.h"
#include "src/host/hosting.h"
#include "src/system/files.h"
#include "src/system/progress.h"
#include "src/system/saving.h"
#include "src/workspace/credits.h"
#include "src/workspace/history.h"

typedef struct {
    const Arguments *arguments;
    Json writer;
    JsonListing listing;
    Redlines redlines;
    Buffer title, subtitle;
    /* Of diff. */
    Workspace *workspace;
    Span versions;
    Config config;
} Comparison;

static bool start(Comparison *comparison, const Arguments *arguments, Error *error)
{
    *comparison = (Comparison){.arguments = arguments};
    comparison->listing.json = has_option(arguments, OPTION_JSON) ? &comparison->writer : NULL;
    print_hold();
    if (has_option(arguments, OPTION_JSON) + has_option(arguments, OPTION_STAT) +
            has_option(arguments, OPTION_SIDE_BY_SIDE) >
        1)
        return FAIL(error, "pleach %s: choose one of --json, --stat and --side-by-side",
                    arguments->command->name);
    return !has_option(arguments, OPTION_SIDE_BY_SIDE) || hosting_has_terminal() ||
           FAIL(error, "pleach %s: --side-by-side needs a terminal", arguments->command->name);
}

static bool check_page_is_not(const Arguments *arguments, const char *path, Error *error)
{
    const char *page = arguments->values[OPTION_HTML];
    return !page || !file_stamp_of(page) || file_stamp_of(page) != file_stamp_of(path) ||
           FAIL(error, "%s: the page would replace a file that is compared; give it another name",
                page);
}

static bool write_file(JsonListing *listing, const FileDifference *difference, Error *error)
{
    listing_close_entry(listing);
    json_begin_object(listing->json, NULL);
    json_string(listing->json, "path", difference->path);
    json_string(listing->json, "state", redline_change_name(difference->change));
    json_string(listing->json, "from", difference->from);
    json_begin_array(listing->json, "changes");
    listing->has_open_entry = true;
    return !difference->diff || audience_tell_diff(difference->diff, difference->sources[AGE_OLDER],
                                                   difference->sources[AGE_NEWER], NULL,
                                                   (Audience){listing, listing_tell_change}, error);
}

/* Says why a file is compared by lines. */
static void tell_faults(const FileDifference *difference)
{
    static const char *const ages[AGE_COUNT] = {[AGE_OLDER] = "older", [AGE_NEWER] = "newer"};
    if (!difference->diff || difference->diff->newer.format != FORMAT_LINES)
        return;
    EACH_AGE (age) {
        Error fault = difference->sources[age]->fault;
        if (!fault.kind)
            continue;
        error_prefix(&fault, "the %s version is not well-formed: ", ages[age]);
        error_locate(&fault, difference->path, difference->sources[age]->text);
        print_notice("%s", fault.message);
    }
}

static unsigned extras_for(const Arguments *arguments)
{
    if (has_option(arguments, OPTION_SIDE_BY_SIDE))
        return REDLINE_WITH_PANES;
    return has_option(arguments, OPTION_HTML) ? REDLINE_WITH_SOURCES : REDLINE_PLAIN;
}

static bool take_difference(void *context, const FileDifference *difference, Error *error)
{
    Comparison *comparison = context;
    const bool is_for_page = has_option(comparison->arguments, OPTION_HTML);
    tell_faults(difference);
    if (comparison->listing.json && !write_file(&comparison->listing, difference, error))
        return false;
    /* JSON needs no redline, but the exit status of compare does. */
    if (comparison->listing.json && comparison->workspace && !is_for_page)
        return true;
    return difference_add_redline(difference, extras_for(comparison->arguments),
                                  &comparison->redlines, error) &&
           (!is_for_page || !comparison->workspace ||
            credits_find(comparison->workspace, comparison->versions, comparison->config.author,
                         difference, &ARRAY_LAST(&comparison->redlines).redline, error));
}

static bool browse(const Redlines *redlines, Error *error)
{
    Hosting hosting;
    progress_stop();
    const bool ok =
        hosting_open(&hosting, error) &&
        ui_browse(&(Session){.host = &hosting.host, .preferences = &hosting.config.preferences},
                  redlines, error);
    hosting_close(&hosting);
    return ok;
}

static bool differs(const Redlines *redlines)
{
    EACH (file, redlines)
        if (file_redline_differs(file))
            return true;
    return false;
}

static bool present(const Comparison *comparison, Error *error)
{
    const Arguments *arguments = comparison->arguments;
    const Redlines *redlines = &comparison->redlines;
    const TextLook look = {print_has_colour() ? MARKS_COLOUR : MARKS_BRACKETS, print_width()};
    const char *page = arguments->values[OPTION_HTML];
    Buffer out = {0};
    if (page)
        redlines_write_html(redlines, buffer_string(&comparison->title),
                            buffer_string(&comparison->subtitle), &out);
    bool ok = buffer_ok(&comparison->title, error) && buffer_ok(&comparison->subtitle, error) &&
              buffer_ok(&out, error) &&
              (!page || file_save(page, buffer_slice(&out), CACHED, error));
    buffer_clear(&out);
    if (has_option(arguments, OPTION_SIDE_BY_SIDE) && differs(redlines))
        ok = ok && browse(redlines, error);
    else if (has_option(arguments, OPTION_STAT))
        redlines_write_stat(redlines, look, &out);
    else if (!page && !comparison->listing.json)
        redlines_write_text(redlines, look, &out);
    ok = ok && buffer_ok(&out, error);
    if (ok)
        print_raw(buffer_slice(&out));
    buffer_free(&out);
    return ok;
}

static void comparison_free(Comparison *comparison)
{
    redlines_free(&comparison->redlines);
    buffer_free(&comparison->title);
    buffer_free(&comparison->subtitle);
    config_free(&comparison->config);
}

bool cli_compare(const Arguments *arguments, Error *error)
{
    Comparison comparison;
    const Operands operands = {
        {arguments->operands[0], arguments->operands[1]}, arguments->values[OPTION_PATH], NULL};
    bool ok = start(&comparison, arguments, error) &&
              check_page_is_not(arguments, operands.paths[AGE_OLDER], error) &&
              check_page_is_not(arguments, operands.paths[AGE_NEWER], error);
    listing_begin(&comparison.listing, "files");
    ok = ok && compare_paths(operands, (DifferenceVisitor){take_difference, &comparison}, error);
    listing_end(&comparison.listing);
    const bool is_different = differs(&comparison.redlines);
    /* With no difference there is nothing to say, as with diff(1). */
    if (!is_different && !operands.name)
        redlines_free(&comparison.redlines);
    buffer_printf(&comparison.title, "Changes from %s to %s", operands.paths[AGE_OLDER],
                  operands.paths[AGE_NEWER]);
    ok = ok && present(&comparison, error) && (!is_different || needs_a_person(error));
    comparison_free(&comparison);
    return ok;
}

/* git's arguments: only the first for an unmerged file, and the last two only for a rename. */
enum {
    WORD_PATH,
    WORD_OLD_FILE,
    WORD_OLD_HASH,
    WORD_OLD_MODE,
    WORD_NEW_FILE,
    WORD_NEW_HASH,
    WORD_NEW_MODE,
    WORD_NEW_PATH,
    WORD_REMARK
};

bool cli_git_diff(const Arguments *arguments, Error *error)
{
    enum { USUAL = WORD_NEW_MODE + 1, RENAMED = WORD_REMARK + 1 };
    char *const *words = arguments->operands;
    Comparison comparison;
    if (arguments->count == 1) {
        print_line("%s: unmerged", words[WORD_PATH]);
        return true;
    }
    if (arguments->count != USUAL && arguments->count != RENAMED)
        return FAIL(error, "pleach git-diff is for git to run; see pleach git-setup --diff-driver");
    const bool is_renamed =
        arguments->count == RENAMED && strcmp(words[WORD_PATH], words[WORD_NEW_PATH]) != 0;
    const Operands operands = {{words[WORD_OLD_FILE], words[WORD_NEW_FILE]},
                               words[is_renamed ? WORD_NEW_PATH : WORD_PATH],
                               is_renamed ? words[WORD_PATH] : NULL};
    /* A file that is not there has the mode ".". */
    const char *old_mode = words[WORD_OLD_MODE], *new_mode = words[WORD_NEW_MODE];
    if (strcmp(old_mode, new_mode) != 0 && *old_mode != '.' && *new_mode != '.')
        print_line("%s: mode changed from %s to %s", operands.name, old_mode, new_mode);
    const bool ok =
        start(&comparison, arguments, error) &&
        compare_paths(operands, (DifferenceVisitor){take_difference, &comparison}, error) &&
        present(&comparison, error);
    if (comparison.redlines.count)
        print_end();
    comparison_free(&comparison);
    return ok;
}

/* Fills in a page's title, and lists the versions below it unless they are too many. */
static bool describe_range(Comparison *comparison, Error *error)
{
    enum { MOST_LISTED = 30, MESSAGE_LENGTH = 120 };
    Workspace *workspace = comparison->workspace;
    const Span versions = comparison->versions;
    const size_t last = versions.end == WORKING_FILES ? workspace->version : versions.end;
    bool ok = true;
    if (versions.end == WORKING_FILES)
        buffer_printf(&comparison->title, "Changes since version %zu", versions.start);
    else
        buffer_printf(&comparison->title, "Changes from version %zu to %zu", versions.start,
                      versions.end);
    for (size_t version = versions.start + 1;
         ok && version <= last && last - versions.start <= MOST_LISTED; version++) {
        Commit commit = {0};
        if ((ok = repository_commit(&workspace->repository, version, WITHOUT_CHANGES, &commit,
                                    error))) {
            history_describe_version(&commit, &comparison->subtitle);
            buffer_add_string(&comparison->subtitle, ": ");
            text_add_excerpt(&comparison->subtitle, slice_of(commit.message), MESSAGE_LENGTH);
            buffer_add_byte(&comparison->subtitle, '\n');
        }
        commit_free(&commit);
    }
    return ok;
}

static bool diff_here(Here *here, Error *error)
{
    const Arguments *arguments = here->arguments;
    const bool is_for_page = has_option(arguments, OPTION_HTML);
    Comparison comparison;
    bool ok = start(&comparison, arguments, error);
    comparison.workspace = &here->workspace;
    comparison.versions = (Span){here->workspace.version, WORKING_FILES};
    EACH (tracked, &here->workspace.files)
        ok = ok &&
             (!is_for_page || !tracked->path ||
              check_page_is_not(arguments, workspace_path(&here->workspace, tracked->path), error));
    ok = ok && here_chosen_range(here, &comparison.versions, &(bool){false}, error) &&
         (!is_for_page || config_load(&comparison.config, error));
    if (comparison.versions.end != WORKING_FILES)
        workspace_unlock(&here->workspace);
    if (ok) {
        listing_begin(&comparison.listing, "files");
        ok = differences_tell(&here->workspace, comparison.versions, &here->paths,
                              (DifferenceVisitor){take_difference, &comparison}, error);
        listing_end(&comparison.listing);
    }
    ok = ok && (!is_for_page || describe_range(&comparison, error));
    workspace_unlock(&here->workspace);
    ok = ok && present(&comparison, error);
    comparison_free(&comparison);
    return ok;
}

bool cli_diff(const Arguments *arguments, Error *error)
{
    return here_run(arguments, (HereTask){.work = diff_here, .path_count = ALL_OPERANDS}, error);
}
