#include "src/cli/outcome.h"

#include "merge/three_way/choose.h"
#include "merge/three_way/set_aside.h"
#include "src/cli/print.h"
#include "src/host/hosting.h"

#include <stdio.h>

/* For a few words around a number or a cause. */
enum { PHRASE_SIZE = 40 };

bool outcome_tell_done(bool ok, const char *verb, Strings *done)
{
    for (size_t i = 0; ok && i < done->count; i++)
        print_line("%-8s %s", verb, done->items[i]);
    strings_free(done);
    return ok;
}

typedef struct {
    const char *name;
    Json *json;
} Listener;

/* One report under a heading such as "conflict"; in JSON the heading is the value of `key`. */
static void tell(const Listener *listener, const Report *report, const char *key,
                 const char *heading)
{
    Json *json = listener->json;
    if (!json) {
        char version[PHRASE_SIZE] = "";
        if (report->credit.version)
            (void)snprintf(version, sizeof version, ", version %zu", report->credit.version);
        print_notice("%s:%zu:%zu: %s in %s: %s (%s%s)", listener->name, report->position.line,
                     report->position.column, heading, buffer_string(&report->path),
                     buffer_string(&report->text), report->credit.author, version);
        return;
    }
    json_begin_object(json, NULL);
    json_string(json, "path", listener->name);
    json_number(json, "line", report->position.line);
    json_number(json, "column", report->position.column);
    json_string(json, "node", buffer_string(&report->path));
    json_string(json, key, heading);
    json_string(json, "text", buffer_string(&report->text));
    json_string(json, "side", report->side == SIDE_LOCAL ? "local" : "remote");
    json_string(json, "author", report->credit.author);
    json_number(json, "version", report->credit.version);
    json_end_object(json);
}

bool outcome_tell_conflicts(Merge *merge, Json *json, Error *error)
{
    const Listener listener = {merge_name(merge), json};
    const char *open = merge_needs_person(merge) ? "conflict" : "shared conflict";
    bool ok = true;
    for (size_t i = 0; ok && i < merge_conflict_count(merge); i++) {
        const Choice choice = merge_outcome(merge, i);
        Report report;
        /* In lines, the loser of a decided conflict is told as set aside. */
        if (choice && !json && choice != CHOICE_COMBINE)
            continue;
        ok = merge_report_conflict(merge, i, &report, error);
        if (ok)
            tell(&listener, &report, "outcome", choice ? choice_name(choice) : open);
        report_free(&report);
    }
    return ok;
}

static bool tell_set_aside(void *context, const SetAside *set_aside, Error *error)
{
    const Listener *listener = context;
    char heading[PHRASE_SIZE];
    (void)error;
    (void)snprintf(heading, sizeof heading, "set aside by %s", set_aside->cause);
    tell(listener, &set_aside->report, "cause", listener->json ? set_aside->cause : heading);
    return true;
}

bool outcome_tell_set_asides(Merge *merge, Json *json, Error *error)
{
    Listener listener = {merge_name(merge), json};
    return merge_each_set_aside(merge, SET_ASIDE_REPORTS, tell_set_aside, &listener, error);
}

bool outcome_tell_reviews(Merge *merge, Json *json, Error *error)
{
    enum { MOST_LINES = 20 };
    Reviews reviews = {0};
    const bool ok = merge_list_reviews(merge, &reviews, error);
    const size_t shown = json ? reviews.count : min_size(reviews.count, MOST_LINES);
    for (size_t i = 0; ok && i < shown; i++)
        outcome_tell_review(merge_name(merge), &reviews.items[i], json);
    if (ok && shown < reviews.count)
        print_notice("%s: %zu more places to review; --json lists all", merge_name(merge),
                     reviews.count - shown);
    reviews_free(&reviews);
    return ok;
}

void outcome_tell_review(const char *path, const Review *review, Json *json)
{
    tell(&(Listener){path, json}, &review->report, "outcome", "review");
}

bool outcome_tell_caveat(Merge *merge, Json *json, Error *error)
{
    const char *caveat = merge_validation_caveat(merge);
    (void)error;
    if (caveat && json) {
        json_begin_object(json, NULL);
        json_string(json, "path", merge_name(merge));
        json_string(json, "text", caveat);
        json_end_object(json);
    } else if (caveat) {
        print_notice("%s: the result was not validated: %s", merge_name(merge), caveat);
    }
    return true;
}

bool outcome_tell_changes(Merge *merge, Json *json, Error *error)
{
    static const char *const fates[] = {[FATE_MERGED] = "merged, no rival",
                                        [FATE_SHARED] = "made by both, taken once",
                                        [FATE_OPEN] = "conflicting",
                                        [FATE_CANCELLED] = "set aside",
                                        [FATE_DEPENDENT] = "set aside with another"};
    const Listener listener = {merge_name(merge), json};
    Tallies tallies = {0};
    bool ok = merge_tally(merge, &tallies, error);
    for (size_t i = 0; ok && i < tallies.count; i++) {
        Report report;
        ok = merge_report_change(merge, tallies.items[i].change, &report, error);
        if (ok)
            tell(&listener, &report, "outcome", fates[tallies.items[i].fate]);
        report_free(&report);
    }
    ARRAY_FREE(&tallies);
    return ok;
}

bool outcome_decide_or_list(void *hosting, Merge *const *merges, size_t count, Error *error)
{
    if (hosting_has_terminal())
        return hosting_decide_in_split_view(hosting, merges, count, error);
    for (size_t i = 0; i < count; i++)
        if (!outcome_tell_conflicts(merges[i], NULL, error))
            return false;
    return REFUSE(error,
                  "nothing was changed; run this in a terminal to decide, or give a --policy");
}

void outcome_tell_shelved(Json *json, const Shelved *shelved)
{
    if (!json) {
        print_part(INK_NOTICE, "%zu", shelved->id);
        print_part(INK_PLAIN, "  set aside by %s: %s %s: %s (%s", shelved->cause, shelved->path,
                   shelved->node, shelved->description, shelved->credit.author);
        print_line("%s%.0zu)", shelved->credit.version ? ", version " : "",
                   shelved->credit.version);
        return;
    }
    json_number(json, "id", shelved->id);
    json_string(json, "path", shelved->path);
    json_string(json, "node", shelved->node);
    json_string(json, "cause", shelved->cause);
    json_string(json, "text", shelved->description);
    json_string(json, "author", shelved->credit.author);
    json_number(json, "version", shelved->credit.version);
}

void outcome_tell_shelf(Json *json, const Shelf *shelf)
{
    if (json)
        json_begin_array(json, "set_aside");
    EACH (shelved, shelf) {
        if (json)
            json_begin_object(json, NULL);
        outcome_tell_shelved(json, shelved);
        if (json)
            json_end_object(json);
    }
    if (json)
        json_end_array(json);
}

void outcome_tell_newly_shelved(Workspace *workspace, size_t last_id)
{
    Shelf shelf = {0};
    Error fault;
    if (!shelf_list(workspace, last_id, &shelf, &fault))
        print_allocated(fault.kind != ERROR_MEMORY);
    EACH (shelved, &shelf)
        print_notice("%s: set aside: %s; pleach restore %zu brings it back", shelved->path,
                     shelved->description, shelved->id);
    ARRAY_FREE(&shelf);
}
