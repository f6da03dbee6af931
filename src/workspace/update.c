#include "src/workspace/update.h"

#include "merge/three_way/choose.h"
#include "src/workspace/incoming.h"

const FileChange *update_remote_of(const Update *update, const Tracked *tracked)
{
    const size_t found = tracked->base_path ? table_get(&update->by_number, tracked->file) : 0;
    return found ? &update->listing.changes.items[found - 1] : NULL;
}

Side file_update_answer(const FileUpdate *file, Question question)
{
    const Merge *merge = file->questions[question];
    const Choice choice =
        merge && merge_conflict_count(merge) ? merge_choice(merge, 0) : CHOICE_NONE;
    /* A change and a removal combine to the changed file. */
    const bool revives = choice == CHOICE_COMBINE && question == QUESTION_PRESENCE && file->remote;
    return choice == CHOICE_REMOTE || revives ? SIDE_REMOTE : SIDE_LOCAL;
}

bool file_update_needs_person(const FileUpdate *file)
{
    for (Question question = 0; question < QUESTION_COUNT; question++)
        if (file->questions[question] && merge_needs_person(file->questions[question]))
            return true;
    return file->content && merge_needs_person(file->content);
}

bool update_needs_person(const Update *update)
{
    EACH (file, &update->files)
        if (file_update_needs_person(*file))
            return true;
    return false;
}

bool file_update_result(Update *update, FileUpdate *file, Slice *result, Error *error)
{
    if (file->remote && !file->is_loaded &&
        !incoming_content(update->workspace, &file->tracked, file->remote,
                          (Span){update->from, update->to}, NULL, &file->incoming, error))
        return false;
    const bool keeps_own =
        file->is_loaded && file->tracked.path &&
        (!file->remote || digest_equal(file->remote->digest, file->tracked.reference));
    *result = keeps_own ? file->working.now.raw : buffer_slice(&file->incoming);
    return !file->content || merge_finish(file->content, NULL, result, error);
}

void update_forget_broken_links(Update *update)
{
    EACH (link, &update->broken_links) {
        free(link->path);
        report_free(&link->review.report);
    }
    ARRAY_FREE(&update->broken_links);
}

void update_free(Update *update)
{
    EACH (entry, &update->files) {
        FileUpdate *file = *entry;
        merge_free(file->content);
        for (Question question = 0; question < QUESTION_COUNT; question++)
            merge_free(file->questions[question]);
        working_free(&file->working);
        buffer_free(&file->incoming);
        buffer_free(&file->common);
        steps_free(&file->steps);
        lineage_free(&file->lineage);
        free(file);
    }
    ARRAY_FREE(&update->files);
    ARRAY_FREE(&update->merges);
    update_forget_broken_links(update);
    ARRAY_FREE(&update->shelved);
    strings_free(&update->authors);
    commit_free(&update->listing);
    table_free(&update->by_number);
    for (PinKind kind = 0; kind < PIN_KIND_COUNT; kind++)
        ARRAY_FREE(&update->xpath_matches[kind]);
}
