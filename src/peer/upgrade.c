#include "src/peer/upgrade.h"

#include "merge/format1/render.h"
#include "merge/format1/requests.h"
#include "model/encoding/encode.h"
#include "model/source/writing.h"
#include "model/support/text.h"
#include "src/peer/checkpoints.h"
#include "src/peer/publishing.h"
#include "src/system/files.h"

#include <time.h>

void upgrade_free(Upgrade *upgrade)
{
    replica_free(&upgrade->replica);
}

bool upgrade_read_state(Upgrade *upgrade, Site *site, Error *error)
{
    WireReader reader = {.rest = buffer_slice(&site->format_1)};
    const Replica *replica = &upgrade->replica;
    if (!site->format_1.size)
        return true;
    site->was_copied = wire_fixed(&reader) != site->fingerprint;
    upgrade->agreed = wire_fixed(&reader);
    const Slice folder = wire_bytes(&reader);
    upgrade->last_name = wire_bytes(&reader);
    upgrade->last_batch = wire_bytes(&reader);
    if (!buffer_assign(&site->folder, folder, error) ||
        !replica_load(&upgrade->replica, &reader, error))
        return false;
    site->document = replica->document;
    site->id = replica->site;
    site->written = site->old_batches = vector_at(&replica->vector, replica->site);
    site->upgraded = (uint64_t)time(NULL);
    site->is_xml = replica->format == FORMAT_XML;
    return allocated(vector_copy(&site->floor, &replica->vector), error);
}

/* Those sites agreed on characters. Where there are two ways to write one, the file's is kept. */
static bool render_file(Replica *replica, Rendering rendering, const Site *site, Slice content,
                        Buffer *file, Error *error)
{
    Buffer text = {0}, room = {0};
    Encoding encoding = replica_encoding(replica);
    Source present = {0};
    Slice raw;
    /* What could be a true character in this encoding is no stand-in. */
    bool holds = false;
    if (!encoding_try_character(&encoding, STAND_IN_BASE, &holds))
        return out_of_memory(error);
    encoding.has_stand_ins = !holds;
    const bool ok =
        replica_render(replica, rendering, &text, error) &&
        source_encode(buffer_slice(&text), replica->format, &encoding, &room, &raw, error) &&
        source_read(&present, content, site->file.data, error) && source_reveal(&present, error) &&
        source_keep_lines(&present, &encoding, &room, &raw, error) &&
        buffer_assign(file, raw, error);
    source_free(&present);
    buffer_free(&text);
    buffer_free(&room);
    return ok;
}

/* Writes a checkpoint, unless the others can make that version already. */
static bool make_known(Texts *texts, const PeerVersion *version, Slice text, Error *error)
{
    bool is_known = false;
    EACH (held, &texts->site->held)
        is_known |= vector_equal(&(*held)->batch.version.edits, &version->edits) &&
                    digest_equal((*held)->batch.version.digest, version->digest);
    return (!is_known || texts_can_make(texts, version->digest, &is_known, error)) &&
           (is_known || checkpoint_write(texts->site, version, text, error));
}

bool upgrade_set_base(Upgrade *upgrade, SharedFolder *shared, Texts *texts, Slice content,
                      Error *error)
{
    Site *site = shared->site;
    Buffer text = {0};
    if (!site->format_1.size)
        return true;
    bool ok = (!upgrade->last_name.size ||
               publish_file(shared, upgrade->last_name, upgrade->last_batch, error)) &&
              (content.data && slice_hash(content) == upgrade->agreed
                   ? buffer_assign(&text, content, error)
                   : render_file(&upgrade->replica, AS_AGREED, site, content, &text, error));
    const PeerVersion version = {upgrade->replica.vector, digest_of(buffer_slice(&text))};
    ok = ok && make_known(texts, &version, buffer_slice(&text), error) &&
         site_set_base(site, &version, buffer_slice(&text), error);
    texts_note_base(texts, (Slice){0});
    buffer_free(&text);
    return ok;
}

/* With a `limit`, only those within it. A batch that comes too early is tried again. */
static bool replay(Replica *replica, const SharedFolder *shared, const StateVector *limit,
                   Error *error)
{
    Buffer file = {0};
    bool ok = true;
    for (uint64_t before = UINT64_MAX; ok && before != vector_sum(&replica->vector);) {
        before = vector_sum(&replica->vector);
        EACH (peer, &shared->peers) {
            EACH (listed, &peer->files) {
                BatchFate fate;
                if (ok && listed->number == vector_at(&replica->vector, peer->id) + 1 &&
                    (!limit || listed->number <= vector_at(limit, peer->id)))
                    ok = file_read(listed->path, &file, error) &&
                         replica_take(replica, buffer_slice(&file), &fate, error);
            }
        }
    }
    buffer_free(&file);
    return ok;
}

/* Sets aside, as one, all of the site's changes that lost to the batches just replayed. */
static bool set_aside_beaten(Replica *replica, const Site *site, Slice before, Slice result,
                             Asides *asides, Error *error)
{
    enum { EXCERPT = 60 };
    Buffer wanted = {0}, excerpt = {0}, stored = {0};
    Delta delta = {0};
    text_add_excerpt(&excerpt, replica->beaten_text, EXCERPT);
    /* What cannot stand beside the others' changes is kept as the file was before them. */
    bool ok = (replica->has_hidden_changes
                   ? buffer_assign(&wanted, before, error)
                   : render_file(replica, WITH_BEATEN_CHANGES, site, before, &wanted, error)) &&
              delta_of_bytes(result, buffer_slice(&wanted), &delta, error) &&
              delta_encode(&delta, &stored, error) && buffer_ok(&excerpt, error);
    ok =
        ok && asides_add(asides, site,
                         (Aside){.key = vector_hash(&replica->vector),
                                 .is_own = true,
                                 .author = buffer_slice(&site->author),
                                 .winner = replica->beaten_by,
                                 .conflict = {.line = 1,
                                              .node = slice_of("/"),
                                              .reason = slice_of("a change by an older pleach won"),
                                              .description = buffer_slice(&excerpt),
                                              .wanted = buffer_slice(&excerpt),
                                              .delta = buffer_slice(&stored)},
                                 .without = digest_of(result)},
                         result, error);
    ARRAY_FREE(&delta);
    buffer_free(&wanted);
    buffer_free(&excerpt);
    buffer_free(&stored);
    return ok;
}

static bool has_new_batches(const SharedFolder *shared)
{
    EACH (peer, &shared->peers)
        EACH (listed, &peer->files)
            if (listed->reason == WAIT_FORMAT_1 &&
                listed->number > vector_at(&shared->site->base.edits, peer->id))
                return true;
    return false;
}

/* A site that is upgraded already has no replica, and builds one from the folder. */
bool upgrade_take_batches(Upgrade *upgrade, SharedFolder *shared, Texts *texts, Slice content,
                          Asides *asides, Error *error)
{
    Site *site = shared->site;
    Replica *replica = &upgrade->replica;
    PeerVersion older = {0};
    Buffer before = {0}, after = {0};
    if (!has_new_batches(shared))
        return true;
    bool ok = replica->nodes.count || (replica_init(replica, site->document, site->id, error) &&
                                       replay(replica, shared, &site->base.edits, error));
    replica->beaten = 0;
    ok = ok && allocated(vector_copy(&older.edits, &replica->vector), error) &&
         (!older.edits.count || render_file(replica, AS_AGREED, site, content, &before, error)) &&
         replay(replica, shared, NULL, error);
    if (ok && !vector_covers(&older.edits, &replica->vector)) {
        site->is_xml = replica->format == FORMAT_XML;
        older.digest = digest_of(buffer_slice(&before));
        ok = render_file(replica, AS_AGREED, site, content, &after, error) &&
             (!older.edits.count || site->format_1.size ||
              make_known(texts, &older, buffer_slice(&before), error)) &&
             make_known(texts, &(PeerVersion){replica->vector, digest_of(buffer_slice(&after))},
                        buffer_slice(&after), error) &&
             (!replica->beaten || set_aside_beaten(replica, site, buffer_slice(&before),
                                                   buffer_slice(&after), asides, error));
    }
    ARRAY_FREE(&older.edits);
    buffer_free(&before);
    buffer_free(&after);
    return ok;
}
