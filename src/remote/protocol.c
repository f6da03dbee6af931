#include "src/remote/protocol.h"

#include "model/tree/kinds.h"
#include "src/system/files.h"

#include <errno.h>
#include <sys/socket.h>

#define GREETING "pleach protocol "

/* A message travels in pieces, each after its size as a fixed number, and a piece that is not full
 * ends it. The receiver thus never reserves much more than has really come. */
enum { LONGEST_PIECE = 1 << 20, HEADER_SIZE = 8 };

/* The largest file, and room for what describes it. */
static const size_t LONGEST_MESSAGE = MAX_FILE_SIZE + LONGEST_PIECE;

static bool fail_connection(Error *error)
{
    return errno == EAGAIN ? FAIL(error, "the other side did not answer in time; "
                                         "PLEACH_SSH_TIMEOUT sets the seconds to wait")
                           : FAIL(error, "the connection was cut");
}

/* send() can keep a cut connection from raising SIGPIPE. A server's output may be a pipe, which
 * takes only write(). */
static bool send_bytes(int channel, Slice bytes, Error *error)
{
    while (bytes.size) {
        const ssize_t sent = send(channel, bytes.data, bytes.size, MSG_NOSIGNAL);
        if (sent < 0 && errno == ENOTSOCK && file_write_all(channel, bytes))
            return true;
        if (sent < 0 && errno != EINTR)
            return fail_connection(error);
        bytes = slice_from(bytes, sent > 0 ? (size_t)sent : 0);
    }
    return true;
}

static bool receive_bytes(int channel, char *into, size_t size, Error *error)
{
    return file_read_all(channel, into, size) || fail_connection(error);
}

bool protocol_send_greeting(int channel, Protocol protocol, Error *error)
{
    char line[] = GREETING "0\n";
    line[sizeof GREETING - 1] = (char)('0' + protocol);
    return send_bytes(channel, slice_of(line), error);
}

bool protocol_receive_greeting(int channel, Protocol *protocol, Error *error)
{
    char line[sizeof GREETING "0\n"] = "";
    if (!receive_bytes(channel, line, sizeof line - 1, error))
        return false;
    const int number = line[sizeof GREETING - 1] - '0';
    const bool is_known = number >= PROTOCOL_WITHOUT_LINEAGE && number <= PROTOCOL_NEWEST &&
                          line[sizeof GREETING] == '\n';
    *protocol = is_known ? (Protocol)number : PROTOCOL_FUTURE;
    return slice_has_at(slice_of(line), 0, GREETING) ||
           FAIL(error,
                "the other side is not pleach, or its shell prints something at login: \"%s\"",
                line);
}

bool protocol_send_message(int channel, const Buffer *message, Error *error)
{
    Buffer piece = {0};
    bool ok = buffer_ok(message, error) && (message->size <= LONGEST_MESSAGE ||
                                            FAIL(error, "one version may carry 2000 MB at most"));
    for (size_t at = 0, size = LONGEST_PIECE; ok && size == LONGEST_PIECE; at += size) {
        size = min_size(message->size - at, LONGEST_PIECE);
        buffer_clear(&piece);
        wire_put_fixed(&piece, size);
        buffer_add(&piece, slice_cut(buffer_slice(message), at, at + size));
        ok = buffer_ok(&piece, error) && send_bytes(channel, buffer_slice(&piece), error);
    }
    buffer_free(&piece);
    return ok;
}

bool protocol_receive_message(int channel, Buffer *message, Error *error)
{
    buffer_clear(message);
    for (uint64_t size = LONGEST_PIECE; size == LONGEST_PIECE;) {
        char header[HEADER_SIZE];
        const size_t at = message->size;
        if (!receive_bytes(channel, header, sizeof header, error))
            return false;
        size = wire_fixed(&(WireReader){.rest = {header, sizeof header}});
        if (size > LONGEST_PIECE || at + size > LONGEST_MESSAGE)
            return FAIL(error, "the other side sent a message that is too long");
        if (!allocated(buffer_reserve(message, (size_t)size), error) ||
            (size && !receive_bytes(channel, message->data + at, (size_t)size, error)))
            return false;
        buffer_resize(message, at + (size_t)size);
    }
    return true;
}

void protocol_put_commit(Buffer *message, Protocol protocol, const Commit *commit)
{
    wire_put_number(message, commit->number);
    wire_put_fixed(message, commit->token);
    wire_put_number(message, commit->time);
    wire_put_bytes(message, slice_of(commit->author));
    wire_put_bytes(message, slice_of(commit->message));
    if (protocol != PROTOCOL_WITHOUT_LINEAGE) {
        wire_put_bytes(message, commit->signature);
        wire_put_number(message, commit->overrides_claims);
    }
    EACH (change, &commit->changes) {
        wire_put_number(message, change->file);
        wire_put_number(message, change->action);
        wire_put_bytes(message, (Slice){change->path, strlen(change->path) + 1});
        wire_put_bytes(message, digest_bytes(&change->digest));
        wire_put_bytes(message, change->payload);
        if (protocol != PROTOCOL_WITHOUT_LINEAGE) {
            wire_put_bytes(message, change->lineage);
            wire_put_number(message, traits_number(change->traits));
        }
    }
}

bool protocol_take_commit(WireReader *reader, Protocol protocol, Commit *commit, Error *error)
{
    commit->number = wire_size(reader, INT32_MAX);
    commit->token = wire_fixed(reader);
    commit->time = wire_size(reader, INT64_MAX);
    const Slice author = wire_bytes(reader);
    bool ok = commit_describe(commit, author, wire_bytes(reader), error);
    if (protocol != PROTOCOL_WITHOUT_LINEAGE) {
        commit->signature = wire_bytes(reader);
        commit->overrides_claims = wire_number(reader);
        ok = ok && allocated(arena_keep(&commit->arena, &commit->signature), error);
    }
    while (ok && reader->rest.size && !reader->is_malformed) {
        FileChange change = {.file = wire_size(reader, INT32_MAX)};
        change.action = (FileAction)wire_size(reader, FILE_REMOVED);
        const Slice path = wire_bytes(reader);
        change.path = path.data;
        change.digest = digest_from(wire_bytes(reader));
        change.payload = wire_bytes(reader);
        if (protocol != PROTOCOL_WITHOUT_LINEAGE) {
            change.lineage = wire_bytes(reader);
            change.traits = traits_from(wire_number(reader));
        }
        reader->is_malformed |= slice_find_byte(path, 0, '\0') + 1 != path.size;
        ok = reader->is_malformed || commit_add_change(commit, change, error);
    }
    /* Only an imported version, which has a signature, may be empty. */
    const bool is_complete =
        wire_finished(reader) && commit->token && (commit->changes.count || commit->signature.size);
    return ok && (is_complete || FAIL(error, "the other side sent a malformed version"));
}
