#include "merge/three_way/assemble.h"

#include "merge/markers/share.h"
#include "merge/reconcile/credit.h"
#include "merge/reconcile/encodings.h"
#include "merge/reconcile/state.h"
#include "merge/three_way/merge.h"
#include "model/encoding/decode.h"
#include "model/encoding/encode.h"
#include "model/encoding/names.h"
#include "model/source/writing.h"
#include "model/xml/check.h"

/* Who made the remote side of the first open conflict. */
static const char *remote_author(Merge *merge)
{
    EACH (conflict, &merge->conflicts)
        EACH (change, &conflict->changes)
            if (!conflict->choice && (*change)->side == SIDE_REMOTE && !(*change)->is_layout)
                return credit_of_change(merge, *change).author;
    return merge->request.authors[SIDE_REMOTE];
}

static bool can_write(Merge *merge, const Encoding *encoding, Slice text, Format format)
{
    Buffer escaped = {0};
    Error refusal;
    const bool can = encoding_escape(encoding, text, format, &escaped, &refusal);
    merge->failed |= !can && refusal.kind == ERROR_MEMORY;
    buffer_free(&escaped);
    return can;
}

/* One encoding must serve both halves of every conflict. If they declare two, only ASCII reads
 * the same whichever declaration is kept. */
static bool choose_common_encoding(Merge *merge, const Slice texts[SIDE_COUNT], Encoding *encoding,
                                   Encoding *repertoire, Error *error)
{
    Encoding remote = *encoding = merge->encoding;
    if (merge->format == FORMAT_XML && !merge->request.is_converted &&
        (!source_choose_encoding(texts[SIDE_LOCAL], encoding, error) ||
         !source_choose_encoding(texts[SIDE_REMOTE], &remote, error)))
        return false;
    const bool differ = !encoding_equal(encoding, &remote);
    *repertoire = differ ? encoding_named(slice_of("ASCII")) : remote;
    if (differ && !can_write(merge, encoding, texts[SIDE_REMOTE], FORMAT_XML))
        *encoding = remote;
    return true;
}

/* Leaves the text as it is where no reference can help; otherwise it then lies in `room`. */
static bool escape_if_possible(const Merge *merge, const Encoding *repertoire, Slice *text,
                               Buffer *room, Error *error)
{
    Buffer escaped = {0};
    const bool is_same = encoding_equal(repertoire, &merge->encoding);
    if (is_same && encoding_is_utf8(repertoire))
        return true;
    if ((text->data != room->data && !buffer_assign(room, *text, error)) ||
        (!is_same && !encoding_reveal_in(&merge->encoding, room, error)))
        return false;
    const bool is_escaped =
        encoding_escape(repertoire, buffer_slice(room), merge->format, &escaped, error);
    if (is_escaped)
        buffer_move(room, &escaped);
    buffer_free(&escaped);
    *text = buffer_slice(room);
    return is_escaped || error->kind == ERROR_CONTENT;
}

/* White space is content where an open conflict has a change to it. */
static Spacing spacing_in_conflicts(const Merge *merge)
{
    EACH (conflict, &merge->conflicts) {
        EACH (change, &conflict->changes) {
            const Node *owner = (*change)->owner;
            if (!conflict->choice && !(*change)->is_layout &&
                ((*change)->kind == CHANGE_SPACE || (*change)->first->kind == NODE_ATTRIBUTE ||
                 (node_is_leaf(owner) ? node_parent(owner) : owner)->inner->preserves_space))
                return SPACE_IS_CONTENT;
        }
    }
    return merge->format == FORMAT_XML ? SPACE_IS_LAYOUT : SPACE_IS_CONTENT;
}

/* Markers are no markup, so references are put in before them. */
static bool assemble_halves(Merge *merge, Slice texts[VERSION_COUNT], Buffer rooms[VERSION_COUNT],
                            Markers markers, Slice *file, Error *error)
{
    Encoding encoding, repertoire;
    Buffer *out = &merge->assembled;
    if (!choose_common_encoding(merge, texts, &encoding, &repertoire, error))
        return false;
    const bool has_markers = merge_needs_person(merge);
    const char *const authors[VERSION_COUNT] = {
        merge->request.authors[SIDE_LOCAL], remote_author(merge), merge_version_name(VERSION_BASE)};
    for (Version version = 0; version < VERSION_COUNT; version++) {
        if (!escape_if_possible(merge, &repertoire, &texts[version], &rooms[version], error))
            return false;
        const char *label =
            has_markers && markers.labels[version] ? markers.labels[version] : authors[version];
        markers.labels[version] = can_write(merge, &encoding, slice_of(label), FORMAT_TEXT)
                                      ? label
                                      : merge_version_name(version);
    }
    if (merge_failed(merge))
        return out_of_memory(error);
    markers.size = markers.size ? markers.size : DEFAULT_MARKER_SIZE;
    if (has_markers)
        return markers_write(texts, &markers, spacing_in_conflicts(merge), out, error) &&
               encodings_spell(merge, buffer_slice(out),
                               merge->format == FORMAT_XML ? FORMAT_LINES : merge->format, encoding,
                               file, error);
    return share_write(texts, markers.labels, merge->format, out, error) &&
           (merge->format != FORMAT_XML ||
            xml_check_within(buffer_slice(out), &merge->surroundings, error)) &&
           encodings_spell_result(merge, buffer_slice(out), file, error);
}

/* Files that are taken as bytes only for their encodings are still text, unless one is wide. */
static bool can_hold_both(const Merge *merge, const Slice halves[VERSION_COUNT])
{
    return merge->format != FORMAT_BINARY ||
           (merge->has_rival_encodings && !slice_has_byte(halves[SIDE_LOCAL], 0) &&
            !slice_has_byte(halves[SIDE_REMOTE], 0));
}

bool assemble_open_conflicts(Merge *merge, Markers markers, Slice *file, Error *error)
{
    Buffer rooms[VERSION_COUNT] = {{0}, {0}, {0}};
    Slice halves[VERSION_COUNT];
    bool ok = markers.style == MARKERS_MERGE || merge->request.question ||
              merge_preview(merge, EACH_OPEN_CONFLICT, VERSION_BASE, &rooms[VERSION_BASE], error);
    halves[VERSION_BASE] = buffer_slice(&rooms[VERSION_BASE]);
    buffer_clear(&merge->assembled);
    for (Side side = SIDE_COUNT; ok && side-- > 0;) {
        /* Each side has an output of its own, but they share the room for hand edits. */
        ok = merge_text(merge, side, file, error) &&
             (file->data == merge->output->text.data || buffer_assign(&rooms[side], *file, error));
        halves[side] = rooms[side].data ? buffer_slice(&rooms[side]) : *file;
    }
    /* Otherwise the local file stays. */
    if (ok && can_hold_both(merge, halves))
        ok = assemble_halves(merge, halves, rooms, markers, file, error);
    for (Version version = 0; version < VERSION_COUNT; version++)
        buffer_free(&rooms[version]);
    return ok;
}
