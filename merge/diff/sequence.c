/* The greedy algorithm of Myers, "An O(ND) Difference Algorithm and Its Variations". For each
 * number of edits it keeps how far each mix of deletions and insertions can get, sliding over
 * equal items for free. The first path to reach both ends has the fewest edits.
 *
 * The shortcut is to stop at SEQUENCE_MOST_EDITS. Then, as in patience diff, the items that are
 * unique in both sequences and in order become anchors, and the gaps between them are solved one
 * by one. Within a gap, or with no anchors, the path that got furthest is accepted and the
 * search starts again from its end. The result is still a common subsequence, but perhaps not a
 * longest. */
#include "merge/diff/sequence.h"

#include "merge/diff/tuning.h"
#include "merge/diff/unique.h"

#include <assert.h>

/* Two ranges that are yet to be matched. */
typedef struct {
    Hunk range;
    bool has_no_anchors;
} Task;

typedef struct {
    const uint64_t *a, *b;
    size_t *matches;
    ARRAY(Task) tasks;
    /* Row d starts at d(d+1)/2. Its cell i holds how far along `a` a path gets with i deletions
     * and d-i insertions, or NO_OFFSET. */
    Offsets reach;
} Search;

typedef struct {
    size_t edits, deletions;
} Cell;

/* How far along `b` a path to `cell` is when it is at `x` in `a`. */
static size_t along_b(Cell cell, size_t x)
{
    const size_t insertions = cell.edits - cell.deletions;
    return x + insertions - cell.deletions;
}

/* Patience sorting, in O(n log n). */
bool sequence_keep_increasing(Offsets *values)
{
    size_t last = 0, unordered = 0;
    EACH (value, values) {
        unordered += *value != NO_OFFSET && *value < last;
        last = *value == NO_OFFSET ? last : *value;
    }
    if (!unordered)
        return true;
    /* tails[k] is the index of the least value that ends an increasing subsequence of k + 1 items,
     * and earlier[i] that of the item before item i in its subsequence. */
    size_t *tails = calloc(values->count, 2 * sizeof *tails);
    if (!tails)
        return false;
    size_t *earlier = tails + values->count, length = 0;
    for (size_t i = 0; i < values->count; i++) {
        if (values->items[i] == NO_OFFSET)
            continue;
        size_t low = 0, high = length;
        while (low < high) {
            const size_t middle = low + (high - low) / 2;
            if (values->items[tails[middle]] < values->items[i])
                low = middle + 1;
            else
                high = middle;
        }
        earlier[i] = low ? tails[low - 1] : NO_OFFSET;
        tails[low] = i;
        length = max_size(length, low + 1);
    }
    for (size_t i = values->count, kept = tails[length - 1]; i-- > 0;) {
        if (i == kept)
            kept = earlier[i];
        else
            values->items[i] = NO_OFFSET;
    }
    free(tails);
    return true;
}

static size_t *reach_of(const Search *search, Cell cell)
{
    return &search->reach.items[cell.edits * (cell.edits + 1) / 2 + cell.deletions];
}

/* Where the last edit of the best path to `cell` leaves it, and the cell it came from. */
static size_t enter_cell(const Search *search, Hunk range, Cell cell, Cell *from)
{
    if (cell.edits == 0)
        return 0;
    const Cell deleting = {cell.edits - 1, cell.deletions - 1};
    const Cell inserting = {cell.edits - 1, cell.deletions};
    size_t by_delete = cell.deletions ? *reach_of(search, deleting) : NO_OFFSET;
    size_t by_insert = cell.deletions < cell.edits ? *reach_of(search, inserting) : NO_OFFSET;
    by_delete = by_delete < span_size(range.a) ? by_delete + 1 : NO_OFFSET;
    if (by_insert != NO_OFFSET && along_b(cell, by_insert) > span_size(range.b))
        by_insert = NO_OFFSET;
    const bool deletes =
        by_insert == NO_OFFSET || (by_delete != NO_OFFSET && by_delete > by_insert);
    *from = deletes ? deleting : inserting;
    return deletes ? by_delete : by_insert;
}

/* Explores until the end is reached or the edits run out; `*best` got furthest. */
static bool explore(Search *search, Hunk range, Cell *best, bool *finished)
{
    const uint64_t *a = search->a + range.a.start, *b = search->b + range.b.start;
    const size_t n = span_size(range.a), m = span_size(range.b);
    size_t furthest = 0;
    for (size_t edits = 0; edits <= SEQUENCE_MOST_EDITS && furthest < n + m; edits++) {
        if (!ARRAY_RESERVE(&search->reach, (edits + 1) * (edits + 2) / 2))
            return false;
        for (Cell cell = {edits, 0}, from; cell.deletions <= edits; cell.deletions++) {
            size_t x = enter_cell(search, range, cell, &from);
            if (x != NO_OFFSET) {
                size_t y = along_b(cell, x);
                for (; x < n && y < m && a[x] == b[y]; y++)
                    x++;
                if (x + y > furthest) {
                    furthest = x + y;
                    *best = cell;
                }
            }
            *reach_of(search, cell) = x;
        }
    }
    *finished = furthest == n + m;
    return true;
}

/* Walks back from `cell`, and records the equal items that the path slid over. */
static void accept_path(const Search *search, Hunk range, Cell cell)
{
    for (Cell from = cell;; cell = from) {
        for (size_t x = enter_cell(search, range, cell, &from); x < *reach_of(search, cell); x++)
            search->matches[range.a.start + x] = range.b.start + along_b(cell, x);
        if (cell.edits == 0)
            break;
    }
}

static bool index_values(const uint64_t *values, Span range, Table *table)
{
    bool ok = table_reserve(table, span_size(range));
    for (size_t i = range.start; ok && i < range.end; i++)
        ok = unique_note(table, values[i], i + 1);
    return ok;
}

/* Matches the anchors and makes a task of each gap. Sets `*split` if there are any. */
static bool split_at_anchors(Search *search, Hunk range, bool *split)
{
    Table in_a = {0}, in_b = {0};
    bool ok = index_values(search->a, range.a, &in_a) && index_values(search->b, range.b, &in_b);
    for (size_t i = range.a.start; ok && i < range.a.end; i++) {
        const size_t found = unique_find(&in_b, search->a[i]);
        if (found && unique_find(&in_a, search->a[i]))
            search->matches[i] = found - 1;
    }
    table_free(&in_a);
    table_free(&in_b);
    Offsets anchors = {search->matches + range.a.start, span_size(range.a), 0};
    ok = ok && sequence_keep_increasing(&anchors);
    Task gap = {range, true};
    for (size_t i = range.a.start; ok && i < range.a.end; i++) {
        if (search->matches[i] == NO_OFFSET)
            continue;
        *split = true;
        gap.range.a.end = i;
        gap.range.b.end = search->matches[i];
        ok = !span_size(gap.range.a) || ARRAY_PUSH(&search->tasks, gap);
        gap.range = (Hunk){{i + 1, range.a.end}, {search->matches[i] + 1, range.b.end}};
    }
    return ok && (!*split || ARRAY_PUSH(&search->tasks, gap));
}

static bool solve(Search *search, Task task)
{
    Span *a = &task.range.a, *b = &task.range.b;
    while (span_size(*a) && span_size(*b) && search->a[a->start] == search->b[b->start])
        search->matches[a->start++] = b->start++;
    while (span_size(*a) && span_size(*b) && search->a[a->end - 1] == search->b[b->end - 1])
        search->matches[--a->end] = --b->end;
    if (!span_size(*a) || !span_size(*b))
        return true;
    Cell best = {0, 0};
    bool finished = false, split = false;
    if (!explore(search, task.range, &best, &finished) ||
        (!finished && !task.has_no_anchors && !split_at_anchors(search, task.range, &split)))
        return false;
    if (split)
        return true;
    accept_path(search, task.range, best);
    const size_t x = *reach_of(search, best);
    a->start += x;
    b->start += along_b(best, x);
    return finished || ARRAY_PUSH(&search->tasks, (Task){task.range, true});
}

#ifndef NDEBUG
static bool is_common_subsequence(const Hashes *a, const Hashes *b, const Offsets *matches)
{
    for (size_t i = 0, next = 0; i < a->count; i++) {
        const size_t j = matches->items[i];
        if (j == NO_OFFSET)
            continue;
        if (j < next || j >= b->count || a->items[i] != b->items[j])
            return false;
        next = j + 1;
    }
    return true;
}
#endif

bool sequence_match(const Hashes *a, const Hashes *b, Offsets *matches)
{
    if (!ARRAY_RESERVE(matches, a->count))
        return false;
    for (matches->count = 0; matches->count < a->count;)
        matches->items[matches->count++] = NO_OFFSET;
    Search search = {.a = a->items, .b = b->items, .matches = matches->items};
    bool ok = solve(&search, (Task){{{0, a->count}, {0, b->count}}, false});
    while (ok && search.tasks.count)
        ok = solve(&search, search.tasks.items[--search.tasks.count]);
    ARRAY_FREE(&search.tasks);
    ARRAY_FREE(&search.reach);
    assert(!ok || is_common_subsequence(a, b, matches));
    return ok;
}

bool sequence_next_hunk(const Offsets *matches, size_t b_count, Hunk *hunk)
{
    size_t x = hunk->a.end, y = hunk->b.end;
    for (; x < matches->count && matches->items[x] == y; y++)
        x++;
    size_t end = x;
    while (end < matches->count && matches->items[end] == NO_OFFSET)
        end++;
    *hunk = (Hunk){{x, end}, {y, end < matches->count ? matches->items[end] : b_count}};
    return span_size(hunk->a) || span_size(hunk->b);
}
