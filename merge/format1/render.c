/* The tree is written and checked. At a fault the node that holds it is hidden, and the text is
 * written again. The shortcut: that is one pass over the document for each fault. */
#include "merge/format1/render.h"

#include "model/tree/scan.h"
#include "model/xml/check.h"

/* An element gives up its doubtful attributes first. */
enum { SHOWN, WITHOUT_DOUBTFUL, HIDDEN };

typedef struct {
    Replica *replica;
    Rendering rendering;
    Buffer *text;
} Writer;

static Slice attribute_name(Slice label)
{
    return slice_cut(label, 0, scan_name(label, 0));
}

static Slice label_of(const Writer *writer, const PeerNode *node)
{
    return writer->rendering == WITH_BEATEN_CHANGES && node->own_label.size
               ? node->own_label
               : node->fields[FIELD_LABEL].value;
}

static bool is_shown(const Writer *writer, const PeerNode *node)
{
    return (node->hiding < HIDDEN || (node->depth == 1 && node->kind == NODE_ELEMENT)) &&
           (!node->is_deleted || (node->is_rescued && writer->rendering == WITH_BEATEN_CHANGES));
}

/* Of two attributes with one name, the first stays. */
static bool is_repeated(const Writer *writer, const PeerNode *element, PeerNode *const *attribute)
{
    for (PeerNode *const *other = element->children[LIST_ATTRIBUTES].items; other < attribute;
         other++)
        if (span_size((*other)->span) && slice_equal(attribute_name(label_of(writer, *other)),
                                                     attribute_name(label_of(writer, *attribute))))
            return true;
    return false;
}

static bool is_doubtful(Slice label)
{
    const Slice name = attribute_name(label);
    return slice_has_byte(label, '&') ||
           (slice_has_byte(name, ':') && !slice_has_at(name, 0, "xml"));
}

static void write_attributes(const Writer *writer, const PeerNode *element)
{
    EACH (attribute, &element->children[LIST_ATTRIBUTES]) {
        const Slice label = label_of(writer, *attribute);
        (*attribute)->span = (Span){0};
        if (!is_shown(writer, *attribute) || is_repeated(writer, element, attribute) ||
            (element->hiding && is_doubtful(label)))
            continue;
        buffer_add(writer->text, (*attribute)->fields[FIELD_GAP].value);
        (*attribute)->span = (Span){writer->text->size, writer->text->size + label.size};
        buffer_add(writer->text, label);
    }
}

static void write_element(const Writer *writer, const PeerNode *element);

static void write_content(const Writer *writer, const PeerNode *parent)
{
    Buffer *text = writer->text;
    const PeerNode *previous = NULL;
    EACH (item, &parent->children[LIST_CONTENT]) {
        PeerNode *child = *item;
        child->span = (Span){0};
        if (!is_shown(writer, child))
            continue;
        buffer_add(text, child->fields[FIELD_GAP].value);
        child->span.start = text->size;
        if (child->kind == NODE_ELEMENT)
            write_element(writer, child);
        else
            buffer_add(text, label_of(writer, child));
        /* Words that two sites put side by side must not grow together. */
        if (previous && previous->kind == NODE_WORD && child->kind == NODE_WORD &&
            previous->span.end == child->span.start && !text->failed &&
            scan_word(buffer_slice(text), previous->span.start, false) > child->span.start) {
            buffer_resize(text, child->span.start++);
            buffer_add_byte(text, ' ');
            buffer_add(text, label_of(writer, child));
        }
        child->span.end = text->size;
        previous = child;
    }
    buffer_add(text, writer->rendering == WITH_BEATEN_CHANGES && parent->own_tail.size
                         ? parent->own_tail
                         : parent->fields[FIELD_TAIL].value);
}

static void write_element(const Writer *writer, const PeerNode *element)
{
    Buffer *text = writer->text;
    const Slice tags = label_of(writer, element);
    const size_t name_end = tags.size ? scan_name(tags, 1) : 0,
                 start_end = min_size(slice_find_byte(tags, 0, '>') + 1, tags.size);
    const Slice written = slice_cut(tags, min_size(1, name_end), name_end);
    /* The root cannot be left out, so it loses its prefix instead. */
    const bool is_bared = element->hiding >= HIDDEN;
    const Slice name = is_bared ? scan_local_name(written) : written;
    const bool is_collapsed = start_end == tags.size;
    buffer_add_byte(text, '<');
    buffer_add(text, name);
    write_attributes(writer, element);
    const size_t rest = text->size;
    buffer_add(text, is_collapsed ? slice_of(">") : slice_cut(tags, name_end, start_end));
    const size_t content = text->size;
    write_content(writer, element);
    if (is_collapsed && text->size == content) {
        buffer_resize(text, rest);
        buffer_add(text, slice_from(tags, name_end));
    } else if (is_collapsed || is_bared) {
        buffer_printf(text, "</%.*s>", (int)name.size, name.data);
    } else {
        buffer_add(text, slice_from(tags, start_end));
    }
}

static bool starts_markup(Slice text, size_t at)
{
    return slice_has_at(text, at, "&") ||
           (slice_has_at(text, at, "<") && !slice_has_at(text, at, "</"));
}

/* A fault lies at the start of a tag or reference; one inside an entity lies past its reference. */
static PeerNode *find_culprit(PeerNode *node, size_t offset, bool is_past)
{
    EACH (item, &node->children[LIST_CONTENT]) {
        PeerNode *child = *item;
        if (span_holds(child->span, offset) ||
            (child->kind == NODE_REFERENCE && offset == child->span.end && is_past))
            return find_culprit(child, offset, is_past);
    }
    return node;
}

/* Notes this site's nodes that were shown the last time and are left out now. */
static void note_hidden(Replica *replica, PeerNode *node, bool is_first_time)
{
    for (ListKind list = 0; list < LIST_COUNT; list++) {
        EACH (item, &node->children[list]) {
            PeerNode *child = *item;
            const Slice label = child->fields[FIELD_LABEL].value;
            bool is_hidden = !child->is_deleted && !span_size(child->span);
            EACH (shown, &node->children[LIST_ATTRIBUTES])
                is_hidden = is_hidden && !(span_size((*shown)->span) &&
                                           slice_equal((*shown)->fields[FIELD_LABEL].value, label));
            if (is_hidden && !child->was_hidden && !is_first_time &&
                (child->id.site == replica->site ||
                 child->fields[FIELD_LABEL].site == replica->site)) {
                replica_note_beaten(replica, label, slice_of("another site"));
                replica->has_hidden_changes = true;
            }
            child->was_hidden = is_hidden;
            if (span_size(child->span))
                note_hidden(replica, child, is_first_time);
        }
    }
}

bool replica_render(Replica *replica, Rendering rendering, Buffer *text, Error *error)
{
    const Writer writer = {replica, rendering, text};
    PeerNode *document = replica->nodes.items[0];
    EACH (node, &replica->nodes)
        (*node)->hiding = SHOWN;
    for (;;) {
        buffer_clear(text);
        buffer_add(text, label_of(&writer, document));
        write_content(&writer, document);
        if (!buffer_ok(text, error))
            return false;
        if (replica->format != FORMAT_XML || !replica->vector.count ||
            xml_check(buffer_slice(text), error))
            break;
        PeerNode *culprit = error->kind == ERROR_CONTENT
                                ? find_culprit(document, error->offset,
                                               !starts_markup(buffer_slice(text), error->offset))
                                : document;
        if (culprit == document || culprit->hiding == HIDDEN)
            return false;
        culprit->hiding = culprit->kind == NODE_ELEMENT ? culprit->hiding + 1 : HIDDEN;
    }
    if (rendering == AS_AGREED)
        note_hidden(replica, document, !replica->was_rendered);
    replica->was_rendered = true;
    return true;
}
