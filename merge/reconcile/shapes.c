/* Prevents a row that does not fit: one side adds a column to a table, and the other adds a row
 * with the old number of cells. Likewise a new <item> among others that were all renamed <entry>.
 *
 * A row is an element whose children all have one name, and its width is their number. In a text
 * file it is a line, and its width the number of delimiters. The shortcut: a table is judged by its
 * first rows, and columns count as moved when cells changed at two places of a row, whatever the
 * cells say. */
#include "merge/reconcile/shapes.h"

#include "merge/reconcile/twins.h"
#include "model/support/text.h"
#include "model/tree/scan.h"

/* So many rows are enough to know a table by. */
enum { SAMPLED_ROWS = 16 };

/* The number of cells; 0 if the node is no row. */
static size_t width_of(Merge *merge, Node *row)
{
    size_t width = 0;
    if (row->kind != NODE_ELEMENT)
        return 0;
    merge->failed |= !node_open(row);
    if (!row->inner || node_list(row, LIST_CONTENT)->is_prose)
        return 0;
    const Node *first = NULL;
    EACH (cell, node_list(row, LIST_CONTENT)) {
        if (cell->kind != NODE_ELEMENT)
            continue;
        first = first ? first : cell;
        if (!slice_equal(node_name(cell), node_name(first)) &&
            !slice_among(scan_local_name(node_name(cell)), "td th"))
            return 0;
        Slice span = {0};
        const bool spans = scan_find_attribute(node_text(cell), "colspan", &span) &&
                           span.size == 1 && is_digit(span.data[0]);
        width += spans ? (size_t)(span.data[0] - '0') : 1;
    }
    return width;
}

typedef struct {
    size_t usual;          /* the width that most rows have */
    size_t rows, agreeing; /* how many were sampled, and how many have it */
} Widths;

static Widths sample_widths(Merge *merge, const List *list, Slice name)
{
    size_t widths[SAMPLED_ROWS];
    Widths found = {0};
    for (size_t i = 0; i < list->count && found.rows < SAMPLED_ROWS; i++)
        if (slice_equal(node_name(&list->items[i]), name))
            widths[found.rows++] = width_of(merge, &list->items[i]);
    for (size_t i = 0; i < found.rows; i++) {
        size_t count = 0;
        for (size_t j = 0; j < found.rows; j++)
            count += widths[j] == widths[i];
        if (count > found.agreeing) {
            found.agreeing = count;
            found.usual = widths[i];
        }
    }
    return found;
}

/* Whether the side changed the row's cells at two places or more, as moving a column does. */
static bool has_shifted_cells(const Histories *histories, const Node *row, Side side)
{
    const NodeHistory *history = history_at(histories, row);
    return history && history->runs[side][LIST_CONTENT].count > 1;
}

/* Whether the side took cells out of most rows and put others in, or the same, at another place. */
static bool shifts_cells(const Histories *histories, const List *base, Slice name, Side side)
{
    size_t rows = 0, shifted = 0;
    for (size_t i = 0; i < base->count && rows < SAMPLED_ROWS; i++) {
        const Node *row = &base->items[i];
        if (!slice_equal(node_name(row), name) || !partner_of(histories, row, side))
            continue;
        rows++;
        shifted += has_shifted_cells(histories, row, side);
    }
    return 2 * shifted > rows;
}

static bool is_row(const Node *node)
{
    return slice_among(scan_local_name(node_name(node)),
                       "tr row Row strow sthead table-row relrow relheader chrow chhead");
}

static bool is_row_group(const Node *node)
{
    return slice_among(scan_local_name(node_name(node)), "thead tbody tfoot table-header-rows");
}

static Node *first_row(const Node *table)
{
    if (!table->inner)
        return NULL;
    EACH (item, node_list(table, LIST_CONTENT))
        if (item->kind == NODE_ELEMENT && (is_row(item) || is_row_group(item)))
            return is_row(item) ? item : first_row(item);
    return NULL;
}

/* Equal cells show no sign of having changed places, so the rows go by what the first one did. */
static void check_rows(Merge *merge, Node *owner, Change *shift)
{
    const Histories *histories = &merge->histories;
    const Side other = other_side(shift->side);
    if (!history_at(histories, owner) || !owner->inner)
        return;
    EACH (run, &history_at(histories, owner)->runs[other][LIST_CONTENT])
        for (size_t i = run->after.start; i < run->after.end; i++)
            if (is_row(&run->own->items[i]) &&
                twins_is_own_insertion(histories, &run->own->items[i], other))
                clash_add(merge, place_of(histories, &run->own->items[i], other), shift,
                          REASON_COLUMNS, owner);
    EACH (item, node_list(owner, LIST_CONTENT)) {
        if (is_row_group(item))
            check_rows(merge, item, shift);
        else if (is_row(item) && !has_shifted_cells(histories, item, shift->side))
            (void)clash_within(merge, shift, item, REASON_COLUMNS);
    }
}

static void check_first_row(Merge *merge, Node *table, Side side)
{
    const Histories *histories = &merge->histories;
    Node *row = first_row(table);
    if (!row || !has_shifted_cells(histories, row, side) ||
        width_of(merge, row) != width_of(merge, partner_of(histories, row, side)))
        return;
    Change *shift =
        run_first_change(histories, history_at(histories, row)->runs[side][LIST_CONTENT].items);
    if (shift && twins_is_own_work(histories, shift))
        check_rows(merge, table, shift);
}

static bool has_other_columns(Merge *merge, const List *base, Node *row, Side other)
{
    enum { FEWEST_UNNAMED_ROWS = 3 }; /* two can be equally wide by chance */
    const Slice name = node_name(row);
    const List *theirs = node_list(partner_of(&merge->histories, base->owner, other), LIST_CONTENT);
    const size_t width = width_of(merge, row);
    if (!width)
        return false;
    const Widths before = sample_widths(merge, base, name),
                 after = sample_widths(merge, theirs, name);
    const bool is_regular = before.agreeing >= max_size(before.rows, FEWEST_UNNAMED_ROWS) &&
                            after.agreeing == after.rows;
    if (!before.usual || !after.usual || !(is_row(row) || is_regular))
        return false;
    return before.usual == after.usual ? shifts_cells(&merge->histories, base, name, other)
                                       : width != after.usual;
}

/* If the side renamed all that it kept of several siblings with this name, one of those changes. */
static Change *find_retagging(const Histories *histories, const List *base, Slice name, Side side)
{
    Change *rename = NULL;
    size_t count = 0;
    EACH (item, base) {
        if (!slice_equal(node_name(item), name) || !partner_of(histories, item, side))
            continue;
        rename = edit_of(histories, item, side);
        if (!rename || slice_equal(scan_local_name(node_name(partner_of(histories, item, side))),
                                   scan_local_name(name)))
            return NULL;
        count++;
    }
    return count > 1 ? rename : NULL;
}

static void check_new_elements(Merge *merge, Node *owner, Side side)
{
    const Histories *histories = &merge->histories;
    const List *base = node_list(owner, LIST_CONTENT);
    Change *rival = NULL;
    EACH (run, &history_at(histories, owner)->runs[side][LIST_CONTENT]) {
        for (size_t i = run->after.start; i < run->after.end; i++) {
            Node *item = &run->own->items[i];
            Change *insertion = place_of(histories, item, side);
            if (item->kind != NODE_ELEMENT || !twins_is_own_insertion(histories, item, side))
                continue;
            Change *rename = find_retagging(histories, base, node_name(item), other_side(side));
            if (rename)
                clash_add(merge, insertion, rename, REASON_RETAGGED, owner);
            if (base->is_prose || !has_other_columns(merge, base, item, other_side(side)))
                continue;
            if (rival)
                clash_add(merge, insertion, rival, REASON_COLUMNS, owner);
            else
                rival = clash_within(merge, insertion, owner, REASON_COLUMNS);
        }
    }
}

static size_t count_delimiters(Slice line, char delimiter)
{
    size_t count = 0;
    bool is_quoted = false;
    for (size_t at = 0; at < line.size; at++) {
        is_quoted ^= line.data[at] == '"' && delimiter != '|';
        count += line.data[at] == delimiter && !is_quoted && (!at || line.data[at - 1] != '\\');
    }
    return count;
}

/* How many delimiters each of several lines has; 0 if they differ. */
static size_t delimiters_per_line(Slice text, char delimiter, size_t *lines)
{
    const size_t count = count_delimiters(slice_cut(text, 0, text_next_line(text, 0)), delimiter);
    *lines = 0;
    for (size_t at = 0; count && at < text.size; at = text_next_line(text, at), ++*lines)
        if (count_delimiters(slice_cut(text, at, text_next_line(text, at)), delimiter) != count)
            return 0;
    return count;
}

/* A paragraph of a text file whose lines all have the same number of delimiters is a table. */
static void check_text_table(Merge *merge, Node *paragraph, Side side)
{
    const Histories *histories = &merge->histories;
    const char *delimiters = paragraph->list->tree->is_verbatim ? "|,;\t" : "|";
    enum { OLD, OWN, OTHER };
    const Slice texts[] = {node_text(paragraph), node_text(partner_of(histories, paragraph, side)),
                           node_text(partner_of(histories, paragraph, other_side(side)))};
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        size_t widths[COUNT_OF(texts)], lines[COUNT_OF(texts)];
        for (size_t i = 0; i < COUNT_OF(texts); i++)
            widths[i] = delimiters_per_line(texts[i], *delimiter, &lines[i]);
        const bool is_table = widths[OLD] && lines[OLD] > 1;
        const bool adds_row = widths[OWN] == widths[OLD] && lines[OWN] > lines[OLD];
        const bool other_changes_columns = widths[OTHER] && widths[OTHER] != widths[OLD];
        if (is_table && adds_row && other_changes_columns) {
            clash_all_within(merge, paragraph, REASON_COLUMNS);
            return;
        }
    }
}

void shapes_compare(Merge *merge, Node *owner)
{
    EACH_SIDE (side) {
        if (owner->kind == NODE_PARAGRAPH)
            check_text_table(merge, owner, side);
        if (owner->kind != NODE_ELEMENT)
            continue;
        check_new_elements(merge, owner, side);
        if (!is_row_group(owner))
            check_first_row(merge, owner, side);
    }
}
