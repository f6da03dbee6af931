#include "src/cli/merge.h"

#include "merge/markers/markers.h"
#include "model/support/parallel.h"
#include "src/cli/git_setup.h"
#include "src/cli/outcome.h"
#include "src/cli/print.h"
#include "src/git/driver.h"
#include "src/host/hosting.h"
#include "src/merge/file_merge.h"
#include "src/system/files.h"
#include "src/system/saving.h"

enum { LONGEST_MARKER = 1000 };

static const MergeOptions BY_HAND = {.policy = POLICY_MANUAL};

typedef struct {
    const Arguments *arguments;
    FileMerge files;
    Markers markers;
    bool is_for_git;     /* git runs this as its driver */
    bool has_wrong_base; /* git took one old ancestor for it, under a setting that was unsound */
} Job;

static bool read_options(Job *job, Error *error)
{
    static const Version labelled[] = {VERSION_LOCAL, VERSION_BASE, VERSION_REMOTE};
    const Arguments *arguments = job->arguments;
    const char *size = arguments->values[OPTION_MARKER_SIZE],
               *style = arguments->values[OPTION_CONFLICT_STYLE];
    job->markers.size = DEFAULT_MARKER_SIZE;
    if (size && !arguments_parse_number(slice_of(size), "--marker-size", &job->markers.size, error))
        return false;
    if (!job->markers.size || job->markers.size > LONGEST_MARKER)
        return FAIL(error, "--marker-size must be from 1 to %d", LONGEST_MARKER);
    if (style && !marker_style_parse(style, &job->markers.style, error))
        return false;
    for (size_t i = 0; i < COUNT_OF(labelled); i++) {
        const char *label = arguments->labels[i];
        /* An older git hands on the placeholder that it does not know. */
        if (label && *label && !strpbrk(label, "\r\n") && !slice_among(slice_of(label), "%X %S %Y"))
            job->markers.labels[labelled[i]] = label;
    }
    return !has_option(arguments, OPTION_JSON) || has_option(arguments, OPTION_OUTPUT) ||
           FAIL(error, "pleach merge: --json needs -o, since both would go to standard output");
}

typedef struct {
    const char *path;
    Buffer *content;
    Error error;
    bool ok;
} Reading;

static void read_input(void *context)
{
    Reading *reading = context;
    reading->ok = file_read(reading->path, reading->content, &reading->error);
}

/* The pages for a large file take longer than its reading, and two cores get them sooner. */
static bool read_inputs(Job *job, Error *error)
{
    enum { WORTH_A_THREAD = 1 << 20 };
    char *const *operands = job->arguments->operands;
    Buffer *files = job->files.files;
    Reading readings[] = {{operands[0], &files[VERSION_BASE], {0}, false},
                          {operands[1], &files[VERSION_LOCAL], {0}, false},
                          {operands[2], &files[VERSION_REMOTE], {0}, false}};
    struct stat status;
    ParallelJob last;
    parallel_start(&last, read_input, &readings[2],
                   stat(operands[2], &status) == 0 && status.st_size >= WORTH_A_THREAD);
    read_input(&readings[0]);
    read_input(&readings[1]);
    parallel_finish(&last);
    for (size_t i = 0; i < COUNT_OF(readings); i++) {
        if (!readings[i].ok) {
            *error = readings[i].error;
            return false;
        }
    }
    return true;
}

static bool ask_git(Job *job, const char *name, Error *error)
{
    bool was_unsound = false;
    return cli_check_git_setup(&was_unsound, error) &&
           (!was_unsound || git_has_several_bases(&job->has_wrong_base, error)) &&
           git_has_converted(name, job->files.files, &job->files.is_converted, error);
}

static bool open_merge(Job *job, Error *error)
{
    const Arguments *arguments = job->arguments;
    const char *path = arguments->values[OPTION_PATH];
    if (!read_inputs(job, error))
        return false;
    const char *name = path ? path : arguments->operands[1];
    job->is_for_git =
        git_is_driver_input(arguments->operands[0]) && git_is_driver_input(arguments->operands[1]);
    if (job->is_for_git && !ask_git(job, name, error))
        return false;
    job->files.wants_result_only =
        !has_option(arguments, OPTION_EXPLAIN) && !has_option(arguments, OPTION_INTERACTIVE);
    /* With no base, all that differs is between markers. */
    if (job->has_wrong_base)
        buffer_clear(&job->files.files[VERSION_BASE]);
    return file_merge_open(&job->files, name, job->has_wrong_base ? &BY_HAND : &arguments->merge,
                           error);
}

/* Where only lines can be merged, pleach knows no more than git, whose pairing may be luckier. */
static bool leave_to_git(const Job *job, bool *is_done, Error *error)
{
    char *const *operands = job->arguments->operands;
    const char *output = job->arguments->values[OPTION_OUTPUT];
    Buffer merged = {0};
    *is_done = false;
    if (!job->is_for_git || !output || job->has_wrong_base ||
        merge_format(job->files.merge) != FORMAT_LINES || !merge_needs_person(job->files.merge))
        return true;
    const bool ok =
        git_merges_cleanly(operands[0], operands[1], operands[2], &merged, is_done, error) &&
        (!*is_done || file_save(output, buffer_slice(&merged), CACHED, error));
    if (*is_done && merge_fallback_reason(job->files.merge))
        print_notice("%s", merge_fallback_reason(job->files.merge));
    buffer_free(&merged);
    return ok;
}

static bool tell_outcome(const Job *job, Error *error)
{
    static const struct {
        const char *key;
        bool (*tell)(Merge *, Json *, Error *);
    } parts[] = {{"changes", outcome_tell_changes}, /* only with --explain */
                 {"conflicts", outcome_tell_conflicts},
                 {"set_aside", outcome_tell_set_asides},
                 {"review", outcome_tell_reviews},
                 {"not_validated", outcome_tell_caveat}};
    if (job->has_wrong_base)
        return REFUSE(error,
                      "%s: this is such a merge, so none of it can be trusted; abort it, as with "
                      "git merge --abort, and make it again",
                      merge_name(job->files.merge));
    Json writer = {0}, *json = has_option(job->arguments, OPTION_JSON) ? &writer : NULL;
    bool ok = true;
    if (merge_fallback_reason(job->files.merge))
        print_notice("%s", merge_fallback_reason(job->files.merge));
    if (json) {
        json_begin_object(json, NULL);
        json_bool(json, "clean", !merge_needs_person(job->files.merge));
    }
    const size_t first = has_option(job->arguments, OPTION_EXPLAIN) ? 0 : 1;
    for (size_t i = first; ok && i < COUNT_OF(parts); i++) {
        if (json)
            json_begin_array(json, parts[i].key);
        ok = parts[i].tell(job->files.merge, json, error);
        if (json)
            json_end_array(json);
    }
    if (json)
        json_end_object(json);
    return ok;
}

static bool let_person_decide(const Job *job, Error *error)
{
    if (!has_option(job->arguments, OPTION_INTERACTIVE) || !merge_needs_person(job->files.merge))
        return true;
    Hosting hosting;
    const bool ok = hosting_open(&hosting, error) &&
                    hosting_decide_in_split_view(&hosting, &job->files.merge, 1, error);
    hosting_close(&hosting);
    return ok;
}

/* Fills in the style and the labels that the command line does not give. */
static bool mark_as_git_would(const Arguments *arguments, Markers *markers, Error *error)
{
    const char *branch = git_merged_branch();
    if (branch && !markers->labels[VERSION_REMOTE]) {
        markers->labels[VERSION_REMOTE] = branch;
        if (!markers->labels[VERSION_LOCAL])
            markers->labels[VERSION_LOCAL] = "HEAD";
    }
    return has_option(arguments, OPTION_CONFLICT_STYLE) ||
           git_conflict_style(&markers->style, error);
}

static bool write_result(const Job *job, Error *error)
{
    const char *output = job->arguments->values[OPTION_OUTPUT];
    Slice file;
    Markers markers = job->markers;
    if (job->is_for_git && merge_needs_person(job->files.merge) &&
        !mark_as_git_would(job->arguments, &markers, error))
        return false;
    if (!merge_finish(job->files.merge, &markers, &file, error))
        return false;
    if (!output)
        print_raw(file);
    return !output || file_save(output, file, CACHED, error);
}

bool cli_merge(const Arguments *arguments, Error *error)
{
    Job job = {.arguments = arguments};
    bool is_done = false;
    const bool ok = read_options(&job, error) && open_merge(&job, error) &&
                    leave_to_git(&job, &is_done, error) &&
                    (is_done || (let_person_decide(&job, error) && write_result(&job, error) &&
                                 tell_outcome(&job, error) &&
                                 (!merge_needs_person(job.files.merge) || needs_a_person(error))));
    file_merge_free(&job.files);
    return ok;
}
