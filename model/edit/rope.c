/* The tree is a segment tree in an array. Each node has, for its stretch of text, the net change of
 * depth and the lowest depth reached. That is a range min tree over balanced parentheses: a search
 * for a shallower place skips every subtree that never dips low enough, and lexes only the chunks
 * at its ends. Each chunk keeps the lexer's state at its start for that.
 *
 * An edit inside a chunk costs that chunk and a path to the root. There are two shortcuts. When the
 * number of chunks changes, all later ones shift and their sums are redone, which is linear but
 * rare. And an edit that changes the state at its chunk's end, as an unclosed quote does, is lexed
 * on until the states agree again; the editing rules order their operations to avoid that.
 *
 * Invariants:
 * 1. There is at least one chunk. Any may be empty, and none is larger than CHUNK_ROOM.
 * 2. Each leaf has its chunk's sums, and each other node the join of its children's.
 * 3. The first `summed` chunks are lexed, each from the state in which the one before ends. The
 *    others count with their size alone. */
#include "model/edit/rope.h"

#include "model/support/unicode.h"

#include <assert.h>

/* A query lexes up to a chunk, so they are small. Each starts half full, with room for typing. */
enum { CHUNK_SIZE = 2048, CHUNK_ROOM = 2 * CHUNK_SIZE };
/* Few enough to be summed between two keys. */
enum { CHUNKS_AT_A_TIME = 128 };

typedef struct Chunk {
    const char *data;
    char *owned; /* CHUNK_ROOM bytes at `data`, once it has been edited */
    uint32_t size, lines, characters;
    Nesting nesting;
    LexState entry, exit;
} Chunk;

typedef struct Sums {
    uint32_t size, lines, characters;
    Nesting nesting;
} Sums;

typedef __typeof__(((Rope *)NULL)->chunks) Chunks;

/* A chunk, and the sums of all before it. */
typedef struct {
    size_t index;
    Sums before;
} Located;

static Slice bytes_of(const Chunk *chunk)
{
    return (Slice){chunk->data, chunk->size};
}

static Sums join(Sums a, Sums b)
{
    const int32_t lowest = a.nesting.change + b.nesting.lowest;
    return (Sums){a.size + b.size,
                  a.lines + b.lines,
                  a.characters + b.characters,
                  {a.nesting.change + b.nesting.change,
                   lowest < a.nesting.lowest ? lowest : a.nesting.lowest}};
}

/* Brings the tree up to date with the chunks in `range`. */
static void refresh(Rope *rope, Span range)
{
    if (!span_size(range))
        return;
    for (size_t i = range.start; i < range.end; i++) {
        const Chunk *chunk = i < rope->chunks.count ? &rope->chunks.items[i] : &(const Chunk){0};
        rope->tree[rope->leaves + i] =
            (Sums){chunk->size, chunk->lines, chunk->characters, chunk->nesting};
    }
    for (size_t low = (rope->leaves + range.start) / 2, high = (rope->leaves + range.end - 1) / 2;
         low; low /= 2, high /= 2)
        for (size_t node = low; node <= high; node++)
            rope->tree[node] = join(rope->tree[2 * node], rope->tree[2 * node + 1]);
}

/* For `count` chunks, in the row and in the tree. */
static bool make_room(Rope *rope, size_t count)
{
    size_t leaves = max_size(rope->leaves, 4);
    while (leaves < count)
        leaves *= 2;
    if (!ARRAY_RESERVE(&rope->chunks, count))
        return false;
    if (leaves == rope->leaves)
        return true;
    Sums *tree = calloc(2 * leaves, sizeof *tree);
    if (!tree)
        return false;
    free(rope->tree);
    rope->tree = tree;
    rope->leaves = leaves;
    refresh(rope, (Span){0, rope->chunks.count});
    return true;
}

bool rope_init(Rope *rope, Slice text, char line_end)
{
    *rope = (Rope){.line_end = line_end};
    const size_t count = max_size((text.size + CHUNK_SIZE - 1) / CHUNK_SIZE, 1);
    if (text.size > UINT32_MAX || !make_room(rope, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        const Slice part =
            slice_cut(text, i * CHUNK_SIZE, min_size((i + 1) * CHUNK_SIZE, text.size));
        rope->chunks.items[rope->chunks.count++] =
            (Chunk){.data = part.data, .size = (uint32_t)part.size};
    }
    refresh(rope, (Span){0, count});
    return true;
}

void rope_free(Rope *rope)
{
    EACH (chunk, &rope->chunks)
        free(chunk->owned);
    ARRAY_FREE(&rope->chunks);
    free(rope->tree);
    *rope = (Rope){0};
}

size_t rope_size(const Rope *rope)
{
    return rope->tree[1].size;
}

/* The chunk that holds the byte at `offset`; at the end of the text, the last that has any. */
static Located locate(const Rope *rope, size_t offset)
{
    Located found = {0};
    size_t node = 1;
    while (node < rope->leaves) {
        node *= 2;
        if (offset >= found.before.size + rope->tree[node].size && rope->tree[node + 1].size)
            found.before = join(found.before, rope->tree[node++]);
    }
    found.index = node - rope->leaves;
    assert(found.index < rope->chunks.count);
    assert(rope->tree[node].size == rope->chunks.items[found.index].size);
    return found;
}

static void sum_chunk(Rope *rope, size_t index)
{
    Chunk *chunk = &rope->chunks.items[index];
    chunk->entry = chunk->exit = index ? chunk[-1].exit : (LexState){0};
    chunk->nesting = lex_run(&chunk->exit, bytes_of(chunk));
    chunk->lines = (uint32_t)slice_count_byte(bytes_of(chunk), rope->line_end);
    chunk->characters = (uint32_t)utf8_count(bytes_of(chunk));
}

static void sum_up_to(Rope *rope, size_t count)
{
    const Span range = {rope->summed, max_size(rope->summed, min_size(count, rope->chunks.count))};
    for (; rope->summed < range.end; rope->summed++)
        sum_chunk(rope, rope->summed);
    refresh(rope, range);
}

bool rope_sum_more(Rope *rope)
{
    const bool has_more = rope->summed < rope->chunks.count;
    sum_up_to(rope, rope->summed + CHUNKS_AT_A_TIME);
    return has_more;
}

/* Sums the chunks in `range` again, and those after it whose starting state has changed. The
 * tree is refreshed at least up to `refresh_end`, for chunks that have only shifted. */
static void resum(Rope *rope, Span range, size_t refresh_end)
{
    size_t index = range.start;
    assert(rope->summed <= rope->chunks.count);
    for (; index < rope->summed; index++) {
        if (index >= range.end &&
            lex_equal(rope->chunks.items[index].entry, rope->chunks.items[index - 1].exit))
            break;
        sum_chunk(rope, index);
    }
    refresh(rope, (Span){range.start, max_size(max_size(index, range.end), refresh_end)});
}

static bool edit_chunk(Rope *rope, size_t index, Span inside, Slice text)
{
    Chunk *chunk = &rope->chunks.items[index];
    assert(inside.end <= chunk->size && chunk->size - span_size(inside) + text.size <= CHUNK_ROOM);
    if (!chunk->owned) {
        chunk->owned = malloc(CHUNK_ROOM);
        if (!chunk->owned)
            return false;
        chunk->data = memcpy(chunk->owned, chunk->data, chunk->size);
    }
    memmove(chunk->owned + inside.start + text.size, chunk->owned + inside.end,
            chunk->size - inside.end);
    if (text.size)
        memcpy(chunk->owned + inside.start, text.data, text.size);
    chunk->size = (uint32_t)(chunk->size - span_size(inside) + text.size);
    resum(rope, (Span){index, index + 1}, 0);
    return true;
}

/* Copies `parts` into new half-full chunks; always at least one. */
static bool fill_chunks(const Slice *parts, size_t count, Chunks *made)
{
    for (size_t i = 0, at = 0; i < count;) {
        if (!made->count || (ARRAY_LAST(made).size == CHUNK_SIZE && at < parts[i].size)) {
            char *room = malloc(CHUNK_ROOM);
            if (!room || !ARRAY_PUSH(made, (Chunk){.data = room, .owned = room})) {
                free(room);
                return false;
            }
        }
        Chunk *last = &ARRAY_LAST(made);
        const size_t size = min_size(parts[i].size - at, CHUNK_SIZE - last->size);
        if (size)
            memcpy(last->owned + last->size, parts[i].data + at, size);
        last->size += (uint32_t)size;
        at += size;
        if (at == parts[i].size) {
            at = 0;
            i++;
        }
    }
    return true;
}

/* Replaces the chunks with the indices `old` by new ones that hold `parts`. */
static bool exchange_chunks(Rope *rope, Span old, const Slice *parts, size_t part_count)
{
    Chunks made = {0};
    const size_t count = rope->chunks.count;
    if (!fill_chunks(parts, part_count, &made) ||
        !make_room(rope, count - span_size(old) + made.count)) {
        EACH (chunk, &made)
            free(chunk->owned);
        ARRAY_FREE(&made);
        return false;
    }
    Chunk *chunks = rope->chunks.items;
    for (size_t i = old.start; i < old.end; i++)
        free(chunks[i].owned);
    memmove(&chunks[old.start + made.count], &chunks[old.end], (count - old.end) * sizeof *chunks);
    memcpy(&chunks[old.start], made.items, made.count * sizeof *chunks);
    rope->chunks.count = count - span_size(old) + made.count;
    rope->summed = rope->summed >= old.end ? rope->summed - span_size(old) + made.count
                                           : min_size(rope->summed, old.start);
    resum(rope, (Span){old.start, old.start + made.count},
          rope->chunks.count == count ? 0 : max_size(count, rope->chunks.count));
    ARRAY_FREE(&made);
    return true;
}

bool rope_replace(Rope *rope, Span span, Slice text)
{
    assert(span.start <= span.end && span.end <= rope_size(rope));
    if (rope_size(rope) - span_size(span) + text.size > UINT32_MAX)
        return false;
    const Located first = locate(rope, span.start),
                  last = span_size(span) ? locate(rope, span.end - 1) : first;
    const Slice head = bytes_of(&rope->chunks.items[first.index]),
                tail = bytes_of(&rope->chunks.items[last.index]);
    const Span inside = {span.start - first.before.size, span.end - last.before.size};
    if (first.index == last.index && head.size - span_size(span) + text.size <= CHUNK_ROOM)
        return edit_chunk(rope, first.index, inside, text);
    const Slice parts[] = {slice_cut(head, 0, inside.start), text, slice_from(tail, inside.end)};
    return exchange_chunks(rope, (Span){first.index, last.index + 1}, parts, COUNT_OF(parts));
}

Slice rope_bytes_at(const Rope *rope, size_t offset)
{
    const Located found = locate(rope, offset);
    const Slice bytes = bytes_of(&rope->chunks.items[found.index]);
    return slice_from(bytes, min_size(offset - found.before.size, bytes.size));
}

char rope_byte(const Rope *rope, size_t offset)
{
    const Slice bytes = rope_bytes_at(rope, offset);
    return bytes.size ? bytes.data[0] : '\0';
}

bool rope_has_at(const Rope *rope, size_t offset, Slice bytes)
{
    while (bytes.size) {
        const Slice own = rope_bytes_at(rope, offset);
        const size_t same = slice_common_prefix(own, bytes);
        if (!same)
            return false;
        offset += same;
        bytes = slice_from(bytes, same);
    }
    return true;
}

void rope_read(const Rope *rope, Span span, Buffer *out)
{
    span.end = min_size(span.end, rope_size(rope));
    if (span.start >= span.end || !buffer_reserve(out, span_size(span)))
        return;
    const Located found = locate(rope, span.start);
    size_t skipped = span.start - found.before.size, left = span_size(span);
    for (const Chunk *chunk = &rope->chunks.items[found.index]; left; chunk++, skipped = 0) {
        const size_t size = min_size(chunk->size - skipped, left);
        buffer_add(out, slice_cut(bytes_of(chunk), skipped, skipped + size));
        left -= size;
    }
}

static Located locate_summed(Rope *rope, size_t offset)
{
    const size_t index = locate(rope, offset).index;
    sum_up_to(rope, index + 1);
    assert(lex_equal(rope->chunks.items[index].entry,
                     index ? rope->chunks.items[index - 1].exit : (LexState){0}));
    return locate(rope, offset);
}

RopeTally rope_tally(Rope *rope, size_t offset)
{
    const Located found = locate_summed(rope, offset);
    const Chunk *chunk = &rope->chunks.items[found.index];
    const Slice before =
        slice_cut(bytes_of(chunk), 0, min_size(offset - found.before.size, chunk->size));
    RopeTally tally = {found.before.lines + slice_count_byte(before, rope->line_end),
                       found.before.characters + utf8_count(before), 0, chunk->entry};
    const int32_t depth = found.before.nesting.change + lex_run(&tally.state, before).change;
    tally.depth = depth > 0 ? (size_t)depth : 0;
    return tally;
}

size_t rope_line_start(Rope *rope, size_t line)
{
    if (line == 0)
        return 0;
    while (rope->tree[1].lines < line)
        if (!rope_sum_more(rope))
            return NO_OFFSET;
    Sums before = {0};
    size_t node = 1;
    while (node < rope->leaves) {
        node *= 2;
        if (before.lines + rope->tree[node].lines < line)
            before = join(before, rope->tree[node++]);
    }
    const Slice bytes = bytes_of(&rope->chunks.items[node - rope->leaves]);
    size_t at = 0;
    for (size_t seen = before.lines; seen < line; seen++)
        at = slice_find_byte(bytes, at, rope->line_end) + 1;
    assert(at <= bytes.size);
    return before.size + at;
}

typedef enum { FIRST, LAST } Which;

/* A search for a position in `window` at which fewer than `depth` elements are open. */
typedef struct {
    Span window;
    int32_t depth;
    Which which;
} DepthSearch;

static size_t search_chunk(const Chunk *chunk, Sums before, const DepthSearch *search)
{
    const Slice bytes = bytes_of(chunk);
    LexState state = chunk->entry;
    int32_t depth = before.nesting.change;
    size_t found = NO_OFFSET;
    for (size_t at = 0; at <= bytes.size && before.size + at < search->window.end;) {
        /* The depth is the same at all positions from `at` to `next`. */
        const size_t next = lex_skip(state, bytes, at);
        const Span level = {max_size(before.size + at, search->window.start),
                            min_size(before.size + next + 1, search->window.end)};
        if (depth < search->depth && level.start < level.end) {
            if (search->which == FIRST)
                return level.start;
            found = level.end - 1;
        }
        if (next < bytes.size)
            depth += lex_step(&state, bytes.data[next]);
        at = next + 1;
    }
    return found;
}

/* `before` sums all that comes before the node. */
static size_t search_tree(const Rope *rope, size_t node, Sums before, const DepthSearch *search)
{
    const Sums sums = rope->tree[node];
    const bool meets_window = sums.size && before.size < search->window.end &&
                              before.size + sums.size >= search->window.start;
    if (!meets_window || before.nesting.change + sums.nesting.lowest >= search->depth)
        return NO_OFFSET;
    if (node >= rope->leaves)
        return node - rope->leaves < rope->summed
                   ? search_chunk(&rope->chunks.items[node - rope->leaves], before, search)
                   : NO_OFFSET;
    const Sums befores[] = {before, join(before, rope->tree[2 * node])};
    const size_t first = search->which == LAST; /* the child to try first */
    const size_t found = search_tree(rope, 2 * node + first, befores[first], search);
    return found != NO_OFFSET ? found
                              : search_tree(rope, 2 * node + !first, befores[!first], search);
}

size_t rope_next_shallower(Rope *rope, size_t offset, size_t depth)
{
    const DepthSearch search = {{offset + 1, NO_OFFSET}, (int32_t)depth, FIRST};
    (void)locate_summed(rope, offset);
    size_t found = NO_OFFSET;
    do
        found = search_tree(rope, 1, (Sums){0}, &search);
    while (found == NO_OFFSET && rope_sum_more(rope));
    return found;
}

size_t rope_previous_shallower(Rope *rope, size_t offset, size_t depth)
{
    (void)locate_summed(rope, offset);
    return search_tree(rope, 1, (Sums){0}, &(DepthSearch){{0, offset}, (int32_t)depth, LAST});
}

static bool is_text_state(LexState state, bool in_subset)
{
    return state.place == LEX_TEXT && state.in_subset == in_subset;
}

/* The lexer only runs forwards, so each chunk is read from its start, going back chunk by chunk. */
size_t rope_previous_text(Rope *rope, size_t offset, bool in_subset)
{
    const Located found = locate_summed(rope, offset);
    size_t start = found.before.size, last = NO_OFFSET;
    for (const Chunk *chunk = &rope->chunks.items[found.index];; start -= (--chunk)->size) {
        const Slice bytes = slice_cut(bytes_of(chunk), 0, min_size(offset - start, chunk->size));
        LexState state = chunk->entry;
        for (size_t at = 0; at <= bytes.size; at++) {
            at = lex_skip(state, bytes, at);
            if (is_text_state(state, in_subset))
                last = start + at;
            if (at < bytes.size)
                (void)lex_step(&state, bytes.data[at]);
        }
        if (last != NO_OFFSET || chunk == rope->chunks.items)
            return last == NO_OFFSET ? 0 : last;
    }
}

size_t rope_next_text(Rope *rope, size_t offset, bool in_subset)
{
    LexState state = rope_tally(rope, offset).state;
    for (Slice bytes;
         !is_text_state(state, in_subset) && (bytes = rope_bytes_at(rope, offset)).size;) {
        size_t at = 0;
        while (!is_text_state(state, in_subset) && (at = lex_skip(state, bytes, at)) < bytes.size)
            (void)lex_step(&state, bytes.data[at++]);
        offset += at;
    }
    return offset;
}
