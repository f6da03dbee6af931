#include "src/workspace/audience.h"

#include "model/encoding/decode.h"
#include "model/support/text.h"
#include "model/tree/node_path.h"

/* Of one change, so that a large insertion does not bury the others. */
enum { MOST_LINES_SHOWN = 200 };

static void add_signed_lines(Buffer *lines, char sign, Slice text)
{
    size_t shown = 0;
    for (size_t at = 0, next = 0; at < text.size && shown++ < MOST_LINES_SHOWN; at = next) {
        size_t end = next = text_next_line(text, at);
        while (end > at && (text.data[end - 1] == '\n' || text.data[end - 1] == '\r'))
            end--;
        buffer_printf(lines, "%c ", sign);
        buffer_add(lines, shown == MOST_LINES_SHOWN && next < text.size ? slice_of("...")
                                                                        : slice_cut(text, at, end));
        buffer_add_byte(lines, '\n');
    }
}

static bool add_change_lines(void *lines, const Summary *summary, const char *node,
                             Position position, Error *error)
{
    const bool shows_text = !summary->is_layout;
    buffer_printf(lines, "@ %zu:%zu %s: %s %s\n", position.line, position.column, node,
                  summary_verb_name(summary->verb), node_kind_name(summary->kind));
    if (shows_text && summary->verb == SUMMARY_MOVE) {
        add_signed_lines(lines, ' ',
                         slice_cut(summary->before, 0, text_next_line(summary->before, 0)));
    } else if (shows_text) {
        add_signed_lines(lines, '-', summary->before);
        add_signed_lines(lines, '+', summary->after);
    }
    return buffer_ok(lines, error);
}

Audience audience_of_lines(Buffer *lines)
{
    return (Audience){lines, add_change_lines};
}

typedef struct {
    const Source *older, *newer;
    Slice text;
    Audience audience;
    size_t reached; /* the offset of the last change, from which the next position is counted */
    Position position;
    const Node *reformatted; /* the last node whose layout was told of */
    Buffer path, before, after;
} Telling;

static bool tell_change(void *context, const Summary *summary, Error *error)
{
    Telling *telling = context;
    /* One line is enough for a subtree that was indented anew. */
    if (summary->is_layout && telling->reformatted &&
        node_within(summary->node, telling->reformatted))
        return true;
    if (summary->is_layout)
        telling->reformatted = summary->node;
    telling->position =
        position_from(telling->text, telling->reached, telling->position, summary->offset);
    telling->reached = summary->offset;
    buffer_clear(&telling->path);
    node_path(summary->node, &telling->path);
    if (!buffer_ok(&telling->path, error) ||
        !buffer_assign(&telling->before, summary->before, error) ||
        !buffer_assign(&telling->after, summary->after, error) ||
        !encoding_reveal_in(&telling->older->encoding, &telling->before, error) ||
        !encoding_reveal_in(&telling->newer->encoding, &telling->after, error))
        return false;
    Summary revealed = *summary;
    revealed.before = buffer_slice(&telling->before);
    revealed.after = buffer_slice(&telling->after);
    return telling->audience.change(telling->audience.context, &revealed, telling->path.data,
                                    telling->position, error);
}

bool audience_tell_diff(Diff *diff, const Source *older, const Source *newer,
                        const Subjects *subjects, Audience audience, Error *error)
{
    Telling telling = {.older = older,
                       .newer = newer,
                       .text = diff->newer.text,
                       .audience = audience,
                       .position = {1, 1}};
    const bool ok = summary_each_change(diff, subjects, tell_change, &telling, error);
    buffer_free(&telling.path);
    buffer_free(&telling.before);
    buffer_free(&telling.after);
    return ok;
}
