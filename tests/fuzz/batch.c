/* Whatever lies in the shared folder, a sync ends well and leaves the file well-formed. The input
 * is sealed in each role, since no fuzzer would get past a checksum. */
#include "merge/format1/replica.h"
#include "src/peer/sync.h"
#include "src/system/files.h"
#include "src/system/folders.h"
#include "src/system/saving.h"
#include "tests/fuzz/target.h"

#include <unistd.h>

#define FIRST "<d>\n<p id='a'>One two. Three <b>four</b>.</p>\n<q>Five six.</q>\n</d>\n"
#define OWN "<d>\n<q>Five 6.</q>\n<p id='a'>One 2. Three <b>four</b>.</p>\n</d>\n"

typedef enum { AS_FILE, AS_FORMAT_1, AS_SEEN, AS_EDIT, AS_MERGE, AS_CHECKPOINT, ROLE_COUNT } Role;
enum { OWN_SITE = 2, OTHER_SITE = 1 };

static void must(bool ok, const Error *error)
{
    insist(ok ? NULL : error->message);
}

/* The batch names the text that its first step gives, so that the sync goes on to use it. */
static void wrap_body(Role role, const Site *site, Slice body, Buffer *file)
{
    Batch batch = {.document = site->document, .site = OTHER_SITE, .number = 2, .is_xml = true};
    Delta delta = {0};
    Buffer text = {0};
    Error error;
    batch.kind = role == AS_CHECKPOINT ? BATCH_CHECKPOINT : (BatchKind)(role - AS_SEEN);
    const size_t mine = batch.kind == BATCH_MERGE;
    if (delta_decode(batch_take_step(&(WireReader){.rest = body}).delta, &delta, &error))
        (void)delta_apply(&delta, slice_of(mine ? OWN : FIRST), &text, &error);
    batch.version.digest = digest_of(batch.kind ? buffer_slice(&text) : body);
    batch.parents[0].digest = digest_of(slice_of(mine ? OWN : FIRST));
    batch.parents[1].digest = digest_of(slice_of(FIRST));
    must(allocated(vector_raise(&batch.parents[0].edits, OWN_SITE, 1 + mine) &&
                       vector_raise(&batch.parents[1].edits, OTHER_SITE, 1) &&
                       vector_copy(&batch.version.edits, &batch.parents[0].edits) &&
                       vector_raise(&batch.version.edits, OTHER_SITE, 2 - mine),
                   &error) &&
             batch_write(&batch, body, file, &error),
         &error);
    batch_free(&batch);
    ARRAY_FREE(&delta);
    buffer_free(&text);
}

static void plant(Role role, const Site *site, Slice bytes)
{
    Buffer file = {0}, path = {0};
    Error error;
    if (role >= AS_EDIT) {
        wrap_body(role, site, bytes, &file);
    } else {
        static const char *const magics[] = {"pleach batch 2\n", FORMAT_1_BATCH_MAGIC,
                                             "pleach seen 2\n"};
        buffer_add_string(&file, magics[role]);
        if (role == AS_FORMAT_1) {
            wire_put_fixed(&file, site->document);
            wire_put_fixed(&file, OTHER_SITE);
        }
        buffer_add(&file, bytes);
        wire_seal(&file);
    }
    buffer_printf(&path, "%s/", site->folder.data);
    shared_folder_add_name(site, OTHER_SITE, role == AS_SEEN ? 0 : 1U + (role >= AS_EDIT), &path);
    buffer_add_string(&path, role == AS_SEEN ? "seen" : "");
    must(folder_make_parent(path.data, &error) &&
             file_save(path.data, buffer_slice(&file), CACHED, &error),
         &error);
    buffer_free(&file);
    buffer_free(&path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Buffer scratch = {0}, file = {0}, folder = {0}, text = {0};
    PeerOutcome first, second;
    Error error;
    if (!size)
        return 0;
    buffer_printf(&scratch, "%s/pleach-fuzz-%ld", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp",
                  (long)getpid());
    PeerRequest request = {PEER_INIT, path_join(&file, scratch.data, "a.xml"),
                           path_join(&folder, scratch.data, "shared"), "someone", OWN_SITE};
    must(setenv("XDG_STATE_HOME", scratch.data, 1) == 0 && folder_remove(scratch.data, &error) &&
             folder_make(scratch.data, &error) &&
             file_save(file.data, slice_of(FIRST), CACHED, &error) &&
             peer_run(&request, &first, &error) &&
             file_save(file.data, slice_of(OWN), CACHED, &error),
         &error);
    const Role role = (Role)(data[0] % ROLE_COUNT);
    plant(role, &first.site, (Slice){(const char *)data + 1, size - 1});
    request.command = PEER_SYNC;
    /* Format 1 has no way to pass over a batch that gives an ill-formed text. */
    must(peer_run(&request, &second, &error) || role == AS_FORMAT_1, &error);
    Source source;
    must(file_read(file.data, &text, &error) &&
             source_load_part(&source, buffer_slice(&text), file.data, &error),
         &error);
    insist(source.format == FORMAT_XML ? NULL : "the file is not well-formed any more");
    must(folder_remove(scratch.data, &error), &error);
    source_free(&source);
    peer_outcome_free(&first);
    peer_outcome_free(&second);
    buffer_free(&scratch);
    buffer_free(&file);
    buffer_free(&folder);
    buffer_free(&text);
    return 0;
}
