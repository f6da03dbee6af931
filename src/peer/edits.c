#include "src/peer/edits.h"

#include "merge/diff/diff.h"
#include "merge/diff/tracing.h"
#include "src/peer/checkpoints.h"
#include "src/settings/rules.h"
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
          diff_infer_onward(older.text, newer.text, diff_common_format(older.format, newer.format),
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
               (source_check_within(&written, SOURCE_ANY_BOOK, NULL, error) &&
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
    if (!source_check_within(source, file_rules_book(rules), NULL, error) ||
        !allocated(!rules->failed, error))
        return false;
    if (source->format == FORMAT_BINARY)
        return FAIL(error, "%s: a binary file cannot be shared with peers", name);
    /* Ill-formed XML has FORMAT_LINES. The first text decides whether the document is XML. */
    const bool is_first = !site->base.edits.count;
    if (is_first ? source->format != FORMAT_LINES : !site->is_xml || source->format == FORMAT_XML)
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
              commit_load_source(&older, buffer_slice(&stored), site->file.data,
                                 (FileTraits){.is_suspect = !site->is_xml}, error) &&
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
    SiteBatch *held = NULL;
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
             site_batch_write(site, &batch, buffer_slice(&body), &held, error);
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
