#include "src/remote/ssh.h"

#include "model/support/bytes.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/time.h>

#define SCHEME "ssh://"

/* In seconds. */
enum {
    USUAL_TIMEOUT =
        120, /* to type a password, or for the server to wait its turn at the repository */
    CONNECT_TIMEOUT = 20, /* for the host to answer at all */
};

static long timeout_seconds(void)
{
    const char *given = getenv("PLEACH_SSH_TIMEOUT");
    const long seconds = given ? strtol(given, NULL, 10) : 0;
    return seconds > 0 ? seconds : USUAL_TIMEOUT;
}

bool ssh_is_address(const char *address)
{
    return slice_has_at(slice_of(address), 0, SCHEME);
}

/* ssh hands user and host to a shell in a ProxyCommand, so only plain characters pass. */
static bool is_plain(Slice word, const char *others)
{
    for (size_t at = 0; at < word.size; at++)
        if (!isalnum((unsigned char)word.data[at]) && !strchr(others, word.data[at]))
            return false;
    return word.size && word.data[0] != '-';
}

/* Nothing, or a colon and digits. What follows `text` is no digit. */
static bool is_port_suffix(Slice text)
{
    return !text.size || (text.data[0] == ':' && text.size > 1 &&
                          strspn(text.data + 1, "0123456789") == text.size - 1);
}

/* `destination` gets [user@]host, without the brackets of an IPv6 address. */
static bool parse_address(const char *address, Buffer *destination, Buffer *port, const char **path,
                          Error *error)
{
    const Slice rest = slice_of(address + strlen(SCHEME));
    const Slice authority = slice_cut(rest, 0, slice_find_byte(rest, 0, '/'));
    const char *at_sign = bytes_find_last(authority.data, '@', authority.size);
    const Slice user =
        slice_cut(authority, 0, at_sign ? (size_t)(at_sign - authority.data) + 1 : 0);
    const Slice place = slice_from(authority, user.size);
    const bool is_bracketed = slice_has_at(place, 0, "[") && slice_has_byte(place, ']');
    const size_t host_end = slice_find_byte(place, 0, is_bracketed ? ']' : ':');
    const Slice host = slice_cut(place, is_bracketed, host_end),
                after = slice_from(place, host_end + is_bracketed);
    *path = rest.data + authority.size;
    const bool is_user_plain = !user.size || is_plain(slice_cut(user, 0, user.size - 1), "-._@");
    if (!is_plain(host, "-._:") || !is_user_plain || !is_port_suffix(after) || strlen(*path) < 2)
        return FAIL(error,
                    "%s: an address is ssh://[user@]host[:port]/path, with a plain user and host",
                    address);
    /* A relative path counts from the home folder, where ssh starts the server. */
    if (slice_has_at(slice_of(*path), 0, "/~/"))
        *path += strlen("/~/");
    buffer_add(destination, user);
    buffer_add(destination, host);
    buffer_add(port, slice_from(after, after.size > 0));
    return buffer_ok(destination, error) && buffer_ok(port, error);
}

bool ssh_start(const char *address, TerminalUse terminal, Process *process, const char **path,
               Error *error)
{
    const char *own = getenv("PLEACH_SSH");
    const Slice command = slice_of(own && *own ? own : "ssh");
    const Slice program = slice_cut(command, 0, slice_find_byte(command, 0, ' '));
    const bool is_openssh = slice_is(program, "ssh") || slice_ends_with(program, "/ssh");
    Buffer destination = {0}, port = {0}, script = {0};
    bool ok = parse_address(address, &destination, &port, path, error);
    /* The user's command is shell code, as git's is. The address only ever is its arguments. */
    buffer_add_string(&script, is_openssh ? "exec " : "");
    buffer_add(&script, command);
    /* A terminal on the far side would mangle the protocol's bytes. */
    if (is_openssh)
        buffer_printf(&script, " -T -o ConnectTimeout=%d%s", CONNECT_TIMEOUT,
                      terminal == TERMINAL_WITHHELD ? " -o BatchMode=yes" : "");
    buffer_printf(&script, "%s%s \"$@\"", port.size ? " -p " : "", buffer_string(&port));
    const char *const words[] = {"sh",           "-c", script.data, "ssh", destination.data,
                                 "pleach serve", NULL};
    ok = ok && buffer_ok(&script, error) && process_start(words, terminal, process, error);
    const struct timeval patience = {.tv_sec = timeout_seconds()};
    if (ok) {
        /* Without these it still works, and only waits for as long as ssh does. */
        (void)setsockopt(process->channel, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
        (void)setsockopt(process->channel, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    }
    buffer_free(&destination);
    buffer_free(&port);
    buffer_free(&script);
    return ok;
}
