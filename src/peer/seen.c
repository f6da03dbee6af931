#include "src/peer/seen.h"

#define MAGIC "pleach seen 2\n"

void seen_free(Seen *seen)
{
    buffer_free(&seen->author);
    ARRAY_FREE(&seen->version.edits);
    ARRAY_FREE(&seen->read);
    ARRAY_FREE(&seen->missing);
    ARRAY_FREE(&seen->unusable);
}

void seen_write(const Seen *seen, Buffer *file)
{
    buffer_clear(file);
    buffer_add_string(file, MAGIC);
    wire_put_number(file, seen->time);
    wire_put_bytes(file, buffer_slice(&seen->author));
    peer_version_write(&seen->version, file);
    vector_write(&seen->read, file);
    vector_write(&seen->missing, file);
    vector_write(&seen->unusable, file);
    wire_put_number(file, seen->dropped);
    wire_put_fixed(file, seen->checkpoint.site);
    wire_put_number(file, seen->checkpoint.number);
    wire_seal(file);
}

bool seen_read(Slice file, Seen *seen, Error *error)
{
    WireReader reader = wire_unseal(file, MAGIC);
    seen->time = wire_size(&reader, SIZE_MAX / 2);
    const bool ok =
        buffer_assign(&seen->author, wire_bytes(&reader), error) &&
        allocated(peer_version_read(&reader, &seen->version) && vector_read(&reader, &seen->read) &&
                      vector_read(&reader, &seen->missing) && vector_read(&reader, &seen->unusable),
                  error);
    seen->dropped = wire_number(&reader);
    seen->checkpoint.site = wire_fixed(&reader);
    seen->checkpoint.number = wire_number(&reader);
    return ok && (wire_finished(&reader) || FAIL(error, "a site's report is damaged"));
}
