#include "ui/merging/kept_decisions.h"

#include "merge/three_way/choose.h"
#include "merge/three_way/decisions.h"
#include "merge/three_way/merge.h"

/* The key is 0 for a merge without conflicts, which is not worth hashing. */
static Note note_of(Merge *merge)
{
    return (Note){NOTE_DECISIONS, merge_name(merge),
                  merge_conflict_count(merge) ? merge_identity(merge) : 0};
}

void kept_decisions_load(const Host *host, Merge *merge)
{
    const Note note = note_of(merge);
    Buffer saved = {0};
    if (note.key && host->read_note(host->context, note, &saved, &(Error){0}))
        merge_load_decisions(merge, buffer_slice(&saved));
    else
        kept_decisions_forget(host, merge);
    buffer_free(&saved);
}

void kept_decisions_save(const Host *host, Merge *merge)
{
    Buffer saved = {0};
    merge_save_decisions(merge, DECIDED_BY_PERSON, &saved);
    if (saved.size && !saved.failed)
        (void)host->write_note(host->context, note_of(merge), buffer_slice(&saved), &(Error){0});
    else
        kept_decisions_forget(host, merge);
    buffer_free(&saved);
}

void kept_decisions_forget(const Host *host, Merge *merge)
{
    const Note note = note_of(merge);
    if (note.key)
        host->remove_note(host->context, note);
}
