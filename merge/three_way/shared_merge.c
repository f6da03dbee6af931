/* The quoted text serves as the base and as the local side. All differences are then remote
 * changes, and the regions gather those into conflicts. */
#include "merge/three_way/shared_merge.h"

#include "merge/markers/share.h"
#include "model/source/writing.h"

bool shared_merge_open(SharedMerge *shared, const char *name, Slice file,
                       const MergeOptions *options, Error *error)
{
    Source source;
    *shared = (SharedMerge){0};
    MergeRequest request = {
        .name = name, .options = options, .regions = &shared->regions, .book = SOURCE_ANY_BOOK};
    bool ok = source_read(&source, file, name, error);
    if (ok && !share_read(source.text, shared->texts, shared->authors, &shared->regions, error)) {
        error_locate(error, name, source.text);
        ok = false;
    }
    EACH_SIDE (side) {
        Encoding encoding = source.encoding;
        ok = ok &&
             source_encode(buffer_slice(&shared->texts[side]), source.format, &encoding,
                           &shared->files[side], &request.files[side], error) &&
             source_keep_lines(&source, &encoding, &shared->files[side], &request.files[side],
                               error);
        request.authors[side] = buffer_string(&shared->authors[side]);
    }
    request.files[VERSION_BASE] = request.files[VERSION_LOCAL];
    source_free(&source);
    return ok && (shared->merge = merge_open(&request, error));
}

void shared_merge_free(SharedMerge *shared)
{
    merge_free(shared->merge);
    EACH_SIDE (side) {
        buffer_free(&shared->texts[side]);
        buffer_free(&shared->files[side]);
        buffer_free(&shared->authors[side]);
    }
    ARRAY_FREE(&shared->regions);
}
