#include "src/peer/edits.h"

#include "merge/diff/diff.h"
#include "src/file_merge.h"
#include "src/peer/checkpoints.h"
#include "src/store/commit.h"

/* The rules for the site's file. It must stay where it is. */
typedef struct {
    Rules all;
    Buffer relative;
    FileRules found;
} OwnRules;

static bool own_rules_load(OwnRules *rules, const Site *site, Slice content, Error *error)
{
    return rules_load_for(&rules->all, site->file.data, &rules->relative, error) &&
           rules_for_file(&rules->all, rules->relative.data, content, NULL, &rules->found, error);
}

static void own_rules_free(OwnRules *rules)
{
    file_rules_free(&rules->found);
    rules_free(&rules->all);
    buffer_free(&rules->relative);
}

/* Replaces `lineage` by that from the base to a content of the file: what was recorded, and then
 * what another tool seems to have done. */
static bool find_lineage(Site *site, Slice content, const Vocabulary *vocabulary, Lineage *lineage,
                         Error *error)
{
    const bool is_recorded = digest_is_set(site->recorded);
    const Digest last = is_recorded ? site->recorded : site->base.digest;
    const char *name = site->file.data;
    Buffer stored = {0};
    Source older = {0}, newer = {0};
    const bool is_same = digest_equal(digest_of(content), last);
    bool ok = is_same ? source_read(&older, content, name, error)
                      : contents_get(&site->database, last, &stored, error) &&
                            source_load_part(&older, buffer_slice(&stored), name, error) &&
                            source_load_part(&newer, content, name, error);
    ok = ok &&
         (is_recorded ? lineage_read(buffer_slice(&site->lineage), lineage, error)
                      : allocated(lineage_set_unchanged(lineage, older.text.size), error)) &&
         (is_same ||
          diff_infer_onward(older.text, newer.text, common_format(older.format, newer.format),
                            vocabulary, lineage, error));
    source_free(&older);
    source_free(&newer);
    buffer_free(&stored);
    return ok;
}

bool edits_record(Site *site, const Edited *edited, Error *error)
{
    OwnRules rules = {0};
    Source written = {0};
    Lineage lineage = {0};
    const Vocabulary *vocabulary = &rules.found.settings.vocabulary;
    if (!site->database.handle || !edited->lineage)
        return true;
    if (!site_begin(site, error))
        return false;
    bool ok = own_rules_load(&rules, site, edited->edited, error) &&
              find_lineage(site, edited->loaded, vocabulary, &lineage, error) &&
              allocated(lineage_extend(&lineage, edited->lineage), error) &&
              source_read(&written, edited->edited, site->file.data, error) &&
              (slice_equal(edited->text, written.text) ||
               (source_check_within(&written, ANY_BOOK_FINDER, NULL, error) &&
                diff_infer_onward(edited->text, written.text, written.format, vocabulary, &lineage,
                                  error)));
    site->recorded = digest_of(edited->edited);
    buffer_clear(&site->lineage);
    lineage_write(&lineage, &site->lineage);
    ok = ok && buffer_ok(&site->lineage, error) &&
         contents_put(&site->database, edited->edited, site->recorded, PACK_SMALL, error);
    lineage_free(&lineage);
    source_free(&written);
    own_rules_free(&rules);
    return site_end(site, ok, error);
}

static bool check_shareable(const Site *site, Source *source, FileRules *rules, const char *name,
                            Error *error)
{
    if (!source_check_within(source, file_rules_book(rules), NULL, error))
        return false;
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: a binary file cannot be shared with peers", name);
    if (site->base.edits.count ? !site->is_xml || source->format == FORMAT_XML
                               : source->format != FORMAT_LINES)
        return true;
    if (!source->fault.kind)
        error_set_at(&source->fault, 0, "this is not XML");
    error_locate(&source->fault, name, source->text);
    return REFUSE(error, "%s; nothing was synced, since XML must be well-formed",
                  source->fault.message);
}

/* Checks what has changed on the way, and the whole file only if that does not do. */
static bool put_edit(Site *site, Source *newer, FileRules *rules, const char *name, Buffer *body,
                     Error *error)
{
    const Vocabulary *vocabulary = &rules->settings.vocabulary;
    Buffer stored = {0};
    Source older = {0};
    Lineage lineage = {0};
    bool is_sound = false;
    bool ok = contents_get(&site->database, site->base.digest, &stored, error) &&
              source_load_committed(&older, buffer_slice(&stored), site->file.data,
                                    (Traits){.is_suspect = !site->is_xml}, error) &&
              (!digest_is_set(site->recorded) ||
               find_lineage(site, newer->raw, vocabulary, &lineage, error));
    if (ok && older.format == FORMAT_XML && newer->format == FORMAT_XML && newer->raw.size)
        ok = texts_put_step(&older, newer, &lineage, vocabulary, &is_sound, body, error);
    ok = ok &&
         (is_sound || (check_shareable(site, newer, rules, name, error) &&
                       texts_put_step(&older, newer, &lineage, vocabulary, NULL, body, error)));
    lineage_free(&lineage);
    source_free(&older);
    buffer_free(&stored);
    return ok;
}

bool edits_send(Texts *texts, const char *name, Slice content, Digest digest, Error *error)
{
    Site *site = texts->site;
    OwnRules rules = {0};
    Source source = {0};
    Batch batch = {.kind = BATCH_EDIT};
    PeerVersion version = {.digest = digest};
    Buffer body = {0};
    Held *held = NULL;
    bool ok = own_rules_load(&rules, site, content, error) &&
              source_read(&source, content, site->file.data, error) &&
              allocated(vector_copy(&version.edits, &site->base.edits) &&
                            vector_raise(&version.edits, site->id, site->written + 1),
                        error);
    if (ok && site->base.edits.count) {
        ok = put_edit(site, &source, &rules.found, name, &body, error) &&
             allocated(peer_version_copy(&batch.version, &version) &&
                           peer_version_copy(&batch.parents[0], &site->base),
                       error) &&
             site_write(site, &batch, buffer_slice(&body), &held, error);
    } else if (ok) {
        ok = check_shareable(site, &source, &rules.found, name, error);
        site->is_xml = source.format == FORMAT_XML;
        ok = ok && checkpoint_write(site, &version, content, error);
    }
    ok = ok && site_set_base(site, &version, content, error);
    texts_note_base(texts, content);
    ARRAY_FREE(&version.edits);
    batch_free(&batch);
    buffer_free(&body);
    source_free(&source);
    own_rules_free(&rules);
    return ok;
}

/* If merging the file with a later version gives one of the two, that one has all of the other. */
static bool compare_with_later(Texts *texts, const PeerVersion *later, Slice content,
                               bool *has_news, Error *error)
{
    Site *site = texts->site;
    const MergeOptions options = {.policy = POLICY_MANUAL};
    FileMerge job = {0};
    Slice merged = {0};
    bool can = vector_covers(&later->edits, &site->base.edits) &&
               !vector_covers(&site->base.edits, &later->edits);
    bool ok = !can || texts_make(texts, later->digest, &job.files[VERSION_REMOTE], &can, error);
    ok = ok && (!can || (contents_get(&site->database, site->base.digest, &job.files[VERSION_BASE],
                                      error) &&
                         buffer_assign(&job.files[VERSION_LOCAL], content, error) &&
                         file_merge_open(&job, site->file.data, &options, error)));
    if (ok && can && !merge_conflict_count(job.merge)) {
        const Slice text = buffer_slice(&job.files[VERSION_REMOTE]);
        ok = merge_finish(job.merge, NULL, &merged, error);
        *has_news = !slice_equal(merged, text);
        if (ok && slice_equal(merged, content)) {
            ok = site_set_base(site, later, text, error);
            texts_note_base(texts, (Slice){0});
        }
    }
    file_merge_free(&job);
    return ok;
}

bool edits_find_sent(const Shared *shared, Texts *texts, uint64_t former, Slice content,
                     bool *has_news, Error *error)
{
    Site *site = texts->site;
    const Digest digest = digest_of(content);
    const Peer *peer = shared_peer(shared, former);
    const Held *same = NULL, *next = NULL;
    EACH (held, &site->held) {
        const Batch *batch = &(*held)->batch;
        if (!vector_covers(&batch->version.edits, &site->base.edits))
            continue;
        if (digest_equal(batch->version.digest, digest) && held_outranks(*held, same))
            same = *held;
        if (batch->site == former && batch->kind == BATCH_EDIT &&
            batch->number > vector_at(&site->base.edits, former) &&
            (!next || batch->number < next->batch.number))
            next = *held;
    }
    *has_news = !same;
    if (same) {
        texts_note_base(texts, content);
        return site_set_base(site, &same->batch.version, content, error);
    }
    return (!next || compare_with_later(texts, &next->batch.version, content, has_news, error)) &&
           (!*has_news || !peer ||
            compare_with_later(texts, &peer->seen.version, content, has_news, error));
}
