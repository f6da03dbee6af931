/* The restored file differs from the restored base, and sending that difference again would apply
 * it twice. Nothing records which bytes were sent, so this goes by the later versions that are
 * held. If one has the file's very text, that is the base. Otherwise the file is merged with the
 * next edit that the former site sent, and then with its last version, to see whether either has
 * all of the other. */
#include "src/peer/backups.h"

#include "merge/peer/sentences.h"
#include "merge/three_way/choose.h"
#include "src/merge/file_merge.h"
#include "src/peer/preference.h"

typedef enum {
    FILE_HAS_UNSENT,
    FILE_WAS_SENT,
    FILE_IN_DOUBT, /* it conflicts with the later version, or that is gone */
} FileStanding;

/* If merging the file with a later version gives one of the two, that one has all of the other.
 * Where that is the file, the later version becomes the base. */
static bool compare_with_later(Texts *texts, const PeerVersion *later, Slice content,
                               FileStanding *standing, Error *error)
{
    Site *site = texts->site;
    const MergeOptions options = {.policy = POLICY_MANUAL};
    FileMerge job = {.book = SOURCE_ANY_BOOK};
    Slice merged = {0};
    bool can = false;
    bool ok = texts_make(texts, later->digest, &job.files[VERSION_REMOTE], &can, error) &&
              (!can ||
               (contents_get(&site->database, site->base.digest, &job.files[VERSION_BASE], error) &&
                buffer_assign(&job.files[VERSION_LOCAL], content, error) &&
                file_merge_open(&job, site->file.data, &options, error)));
    *standing = FILE_IN_DOUBT;
    if (ok && can && !merge_conflict_count(job.merge)) {
        const Slice text = buffer_slice(&job.files[VERSION_REMOTE]);
        ok = merge_finish(job.merge, NULL, &merged, error);
        *standing = slice_equal(merged, text) ? FILE_WAS_SENT : FILE_HAS_UNSENT;
        if (ok && slice_equal(merged, content)) {
            ok = site_set_base(site, later, text, error);
            texts_note_base(texts, (Slice){0});
        }
    }
    file_merge_free(&job);
    return ok;
}

static bool set_aside(Site *site, Slice content, Asides *asides, Error *error)
{
    Buffer base = {0}, stored = {0}, before = {0}, after = {0};
    Source older = {0}, newer = {0};
    Delta delta = {0};
    bool ok = contents_get(&site->database, site->base.digest, &base, error) &&
              source_read(&older, buffer_slice(&base), site->file.data, error) &&
              source_read(&newer, content, site->file.data, error) &&
              delta_of_bytes(older.raw, content, &delta, error) &&
              delta_encode(&delta, &stored, error);
    const size_t line = ok ? sentences_add_differing(older.text, newer.text, &before, &after) : 0;
    const BatchConflict conflict = {
        .line = line,
        .node = slice_of("/"),
        .reason = slice_of("this site comes from a backup, and may have sent these changes before"),
        .description = slice_of("the changes that were unsent in the backup"),
        .wanted = buffer_slice(&after),
        .delta = buffer_slice(&stored)};
    ok = ok && buffer_ok(&after, error) &&
         asides_add(asides, site,
                    (Aside){.key = slice_hash(content),
                            .is_own = true,
                            .author = buffer_slice(&site->author),
                            .winner = slice_of("backup"),
                            .conflict = conflict,
                            .without = site->base.digest},
                    older.raw, error);
    ARRAY_FREE(&delta);
    source_free(&older);
    source_free(&newer);
    buffer_free(&base);
    buffer_free(&stored);
    buffer_free(&before);
    buffer_free(&after);
    return ok;
}

static bool is_later(const PeerVersion *version, const Site *site)
{
    return vector_covers(&version->edits, &site->base.edits) &&
           !vector_covers(&site->base.edits, &version->edits);
}

bool backup_find_sent(const SharedFolder *shared, Texts *texts, uint64_t former, Slice content,
                      Asides *asides, bool *has_unsent, Error *error)
{
    Site *site = texts->site;
    const Digest digest = digest_of(content);
    const Peer *peer = shared_folder_peer(shared, former);
    const uint64_t last_known = vector_at(&site->base.edits, former);
    const SiteBatch *same = NULL, *next = NULL;
    FileStanding standing = FILE_HAS_UNSENT, again = FILE_HAS_UNSENT;
    EACH (held, &site->held) {
        const Batch *batch = &(*held)->batch;
        if (!is_later(&batch->version, site))
            continue;
        if (digest_equal(batch->version.digest, digest) && preference_outranks(*held, same))
            same = *held;
        if (batch->site == former && batch->kind == BATCH_EDIT &&
            vector_at(&batch->parents[0].edits, former) == last_known)
            next = *held;
        if (vector_at(&batch->version.edits, former) > last_known)
            standing = FILE_IN_DOUBT;
    }
    *has_unsent = !same;
    if (same) {
        texts_note_base(texts, content);
        return site_set_base(site, &same->batch.version, content, error);
    }
    /* The next edit that it sent has the backup's changes, but the file may be newer than that. */
    bool ok = !next || compare_with_later(texts, &next->batch.version, content, &standing, error);
    const Digest base = site->base.digest;
    if (ok && standing != FILE_WAS_SENT && peer && is_later(&peer->seen.version, site)) {
        ok = compare_with_later(texts, &peer->seen.version, content, &again, error);
        if (again == FILE_WAS_SENT || !digest_equal(base, site->base.digest))
            standing = again;
    }
    *has_unsent = standing == FILE_HAS_UNSENT;
    return ok && (standing != FILE_IN_DOUBT || set_aside(site, content, asides, error));
}
