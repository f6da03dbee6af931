#include "ui/editor/outline.h"

#include "model/support/text.h"
#include "model/support/unicode.h"
#include "model/tree/scan.h"
#include "ui/editor/background.h"
#include "ui/editor/editor.h"
#include "ui/editor/tour.h"
#include "ui/screen/decoder.h"
#include "ui/screen/scrolling.h"
#include "ui/screen/terminal.h"

enum { LABEL_LENGTH = 60 };

static bool is_row(const Node *node)
{
    return node->kind == NODE_ELEMENT || node->kind == NODE_PARAGRAPH ||
           node->kind == NODE_SENTENCE;
}

static bool is_unfolded(const Outline *outline, const Node *node)
{
    return table_get(&outline->unfolded, node->number + 1);
}

static void set_unfolded(Outline *outline, const Node *node, bool unfolds)
{
    outline->failed |= !table_set(&outline->unfolded, node->number + 1, unfolds);
}

static bool has_rows_inside(Node *node)
{
    if (node->depth <= MAX_DEPTH && node_open(node))
        EACH (child, node_list(node, LIST_CONTENT))
            if (is_row(child))
                return true;
    return false;
}

static void add_rows(Outline *outline, Node *parent)
{
    if (parent->depth > MAX_DEPTH)
        return;
    if (!node_open(parent)) {
        outline->failed = true;
        return;
    }
    EACH (child, node_list(parent, LIST_CONTENT)) {
        if (!is_row(child))
            continue;
        outline->failed |= !ARRAY_PUSH(&outline->rows, child);
        if (is_unfolded(outline, child))
            add_rows(outline, child);
    }
}

static void choose(Outline *outline, const Node *node)
{
    outline->chosen = 0;
    for (size_t i = 0; i < outline->rows.count; i++)
        if (outline->rows.items[i] == node)
            outline->chosen = i;
}

Node *outline_chosen(const Outline *outline)
{
    return outline->chosen < outline->rows.count ? outline->rows.items[outline->chosen] : NULL;
}

bool outline_refresh(Outline *outline, Error *error)
{
    const Node *chosen = outline_chosen(outline);
    outline->rows.count = 0;
    add_rows(outline, &outline->tree.root);
    choose(outline, chosen);
    return allocated(!outline->failed, error);
}

static Node *row_at(Outline *outline, size_t offset)
{
    Node *node = NULL;
    if (!tree_node_covering(&outline->tree, (Span){offset, offset + 1}, &node)) {
        outline->failed = true;
        return NULL;
    }
    while (node && !is_row(node))
        node = node_parent(node);
    return node;
}

void outline_reveal(Outline *outline, size_t offset)
{
    const Node *node = row_at(outline, offset);
    for (Node *above = node ? node_parent(node) : NULL; above; above = node_parent(above))
        set_unfolded(outline, above, true);
}

static bool resurvey(Outline *outline, const Editor *editor, Error *error)
{
    const Host *host = editor->host;
    survey_free(&outline->survey);
    return host->survey(host->context, editor->sheet->path, &outline->snapshot.file,
                        &outline->survey, error);
}

bool outline_open(Outline *outline, Editor *editor, Strictness strictness, Error *error)
{
    Document *document = editor_document(editor);
    *outline = (Outline){0};
    background_stop(editor);
    if (!snapshot_take(editor->sheet, strictness, &outline->snapshot, error))
        return false;
    tree_init(&outline->tree, outline->snapshot.content, document->format);
    const size_t root = document->format == FORMAT_XML ? scan_prolog(outline->tree.text) : 0;
    Node *top = row_at(outline, root), *node = row_at(outline, document->caret.cursor);
    if (top && document->format == FORMAT_XML)
        set_unfolded(outline, top, true);
    outline_reveal(outline, document->caret.cursor);
    if (!outline_refresh(outline, error))
        return false;
    choose(outline, node);
    return resurvey(outline, editor, error);
}

void outline_free(Outline *outline)
{
    tree_free(&outline->tree);
    snapshot_free(&outline->snapshot);
    ARRAY_FREE(&outline->rows);
    table_free(&outline->unfolded);
    survey_free(&outline->survey);
}

static void fold(Outline *outline, Key key)
{
    Node *node = outline_chosen(outline);
    const bool is_open = is_unfolded(outline, node) && has_rows_inside(node);
    if (key == K_RIGHT && is_open)
        outline->chosen++;
    else if (key == K_LEFT && !is_open && node->depth > 1)
        choose(outline, node_parent(node));
    else
        set_unfolded(outline, node, key != K_LEFT && !is_open);
}

bool outline_store_pins(Outline *outline, Editor *editor, const Pins *toggled, Error *error)
{
    const Host *host = editor->host;
    editor->sheet->examined = NO_OFFSET;
    EACH (pin, toggled)
        if (!host->toggle_pin(host->context, &outline->snapshot.file, pin->kind, pin->offset,
                              error))
            return false;
    return resurvey(outline, editor, error);
}

static bool toggle_pin(Outline *outline, Editor *editor, PinKind kind, Error *error)
{
    Pin pin = {kind, VERSION_LOCAL, outline_chosen(outline)->span.start};
    if (outline->survey.home != HOME_WORKSPACE)
        return REFUSE(error, "a %s belongs to a versioned file of a workspace", pin_name(kind));
    tour_advance(&editor->tour, TOUR_UPDATE);
    return outline_store_pins(outline, editor, &(Pins){&pin, 1, 1}, error);
}

bool outline_key(Outline *outline, Editor *editor, Key key, Area area, OutlineEffect *effect,
                 Error *error)
{
    const Mouse mouse = terminal_mouse();
    const size_t clicked = outline->top + (size_t)(mouse.row - area.top);
    if (outline->rows.count && (key == 'l' || key == 'm')) {
        *effect = OUTLINE_PINNED;
        return toggle_pin(outline, editor, key == 'l' ? PIN_LOCK : PIN_MARK, error);
    }
    *effect = OUTLINE_MOVED;
    if (outline->rows.count && (key == K_LEFT || key == K_RIGHT || key == ' ')) {
        fold(outline, key);
        return outline_refresh(outline, error);
    }
    if (key == K_MOUSE && mouse.action == MOUSE_PRESS && mouse.row >= area.top &&
        clicked < outline->rows.count)
        outline->chosen = clicked;
    else if (!scrolling_move(key, outline->rows.count, area.height, &outline->chosen) &&
             key != K_RESIZE && key != K_MOUSE)
        *effect = OUTLINE_IGNORED;
    return true;
}

/* What tells an element from its siblings: its first attribute, or the start of its text. */
static void add_label(OutlineRow row, Slice text, Buffer *label)
{
    for (Attribute attribute = {0}; row.is_element && scan_next_attribute(text, &attribute);) {
        if (!slice_has_at(text, attribute.name.start, "xmlns")) {
            text_add_excerpt(label, slice_span(text, attribute.value), LABEL_LENGTH);
            return;
        }
    }
    for (size_t at = 0, end = 0;
         at < text.size && !label->size && (row.depth > 1 || !row.is_element); at = end) {
        at = row.is_element ? scan_markup(text, at).end : at;
        end = row.is_element ? slice_find_byte(text, at, '<') : text.size;
        text_add_excerpt(label, slice_cut(text, at, utf8_align(text, end)), LABEL_LENGTH);
    }
}

void outline_paint_row(OutlineRow row, Pen *pen)
{
    const Slice text = slice_cut(row.text, 0, min_size(row.text.size, OUTLINE_TEXT_READ));
    const Slice name = row.is_element ? slice_cut(text, 1, scan_name(text, 1)) : slice_of("");
    /* Indentation takes half of the row at most. */
    const size_t deepest = pen->limit > pen->column ? (size_t)(pen->limit - pen->column) / 4 : 0;
    const char *sign = row.folding == ROW_LEAF
                           ? " "
                           : paint_glyph(row.folding == ROW_UNFOLDED ? GLYPH_OPEN : GLYPH_CLOSED);
    Buffer label = {0};
    add_label(row, text, &label);
    paint_format(pen, row.is_chosen ? STYLE_SELECTION : STYLE_FAINT, "%*s%s ",
                 2 * (int)min_size(row.depth - 1, deepest) + 1, "", sign);
    paint_text(pen, name, row.is_chosen ? STYLE_SELECTION : STYLE_NAME);
    if (label.size)
        paint_format(pen, row.is_chosen ? STYLE_SELECTION : STYLE_TEXT, "%s\"%s\"",
                     name.size ? " " : "", label.data);
    paint_fill(pen, " ", row.is_chosen ? STYLE_SELECTION : STYLE_TEXT);
    buffer_free(&label);
}

void outline_paint_label(const Outline *outline, size_t row, Pen *pen)
{
    Node *node = outline->rows.items[row];
    const Folding inner = is_unfolded(outline, node) ? ROW_UNFOLDED : ROW_FOLDED;
    outline_paint_row((OutlineRow){node_text(node), node->depth,
                                   has_rows_inside(node) ? inner : ROW_LEAF,
                                   node->kind == NODE_ELEMENT, row == outline->chosen},
                      pen);
}

const char *outline_pins(const Survey *survey, size_t start)
{
    /* By a set of bits: one for each kind of pin, and above them one for a claim. */
    static const char *const names[] = {"",        "locked",    "marked",    "lock mark",
                                        "claimed", "L claimed", "M claimed", "LM claim"};
    size_t held = 0;
    EACH (pin, &survey->pins)
        if (pin->offset == start)
            held |= (size_t)1 << pin->kind;
    EACH (claim, &survey->claims)
        if (claim->span.start == start && span_size(claim->span))
            held |= (size_t)1 << PIN_KIND_COUNT;
    return names[held];
}

static size_t operations_before(const Offsets *operations, size_t offset)
{
    size_t low = 0, high = operations->count;
    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (operations->items[middle] < offset)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t outline_pending(const Survey *survey, Span node)
{
    return operations_before(&survey->operations, node.end) -
           operations_before(&survey->operations, node.start);
}
