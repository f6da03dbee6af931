/* Every score, threshold, budget and limit of the matcher.
 *
 * The values are empirical unless a comment derives one: none is a measured optimum. Each comment
 * says what the code would do with a higher or a lower value. The two kinds of error cost
 * unequally. A missed pair reads as a deletion and an insertion, which conflicts if the other side
 * edited the node. A wrong pair can carry that edit into the wrong node without a conflict. So
 * thresholds err towards missing, and doubts towards doubting.
 *
 * tests/commands/reshaping.py looks for wrong clean merges, and tests/property/shortcuts.c for
 * results that the shortcuts change. */
#ifndef PLEACH_DIFF_TUNING_H
#define PLEACH_DIFF_TUNING_H

/* Degrees of likeness, from 0 to 1; see sketch_likeness. Raising one misses nodes that were edited
 * more heavily, and lowering it pairs nodes that only share their vocabulary. */

/* Enough for namesakes in the same place, once nothing better was found. A guess below it is in
 * doubt, unless a key supports it or the node is tiny. */
static const float LIKENESS_WEAK = 0.25F;
/* Enough with one more sign, such as the place or a serial key: half of the words are kept. */
static const float LIKENESS_CLEAR = 0.5F;
/* Enough wherever the two stand. With more candidates, chance likeness is higher. */
static const float LIKENESS_ANYWHERE = 0.7F;
/* Enough against contrary evidence: another name, or another key. */
static const float LIKENESS_NEARLY_EQUAL = 0.8F;
/* A smaller difference is a tie. Higher doubts more pairs that have no key; lower lets a word or
 * two decide between look-alikes. */
static const float LIKENESS_TIE = 0.1F;

/* The same scale, where merge/reconcile/runs.c compares what the two sides added. */

/* Two new nodes with this likeness are probably one thing. Lower asks about nodes that are only
 * related; higher keeps both wordings of one addition. */
static const float LIKENESS_NEAR_COPY = 0.75F;
/* A new node with this likeness to a deleted one may be its rewrite, which is enough to ask. */
static const float LIKENESS_REWRITTEN = 0.3F;
/* Allowed for the error of an estimate, when a likeness is set against what siblings usually have.
 */
static const float LIKENESS_USUAL_MARGIN = 0.1F;

/* What a pair adds to an alignment (similar.c). The alignment with the highest sum wins, and 0
 * forbids a pair, so these matter in relation to each other and to a likeness of at most 1. */

/* Equal bytes. It must exceed 1 + SCORE_NAMESAKE_BONUS, or the same words in another order would do
 * as well. Much higher, one repeated node would outweigh several edited pairs that cross it. */
static const float SCORE_EQUAL = 1.25F;
/* Nodes without words, whose likeness is 0, that differ only in layout. It is the likeness that
 * they would have with words, and stays below SCORE_EQUAL. */
static const float SCORE_WORDLESS = 1.0F;
/* Added to the likeness of namesakes, so that a pair by place alone is above 0. Higher prefers many
 * poor pairs to one good one; below SCORE_LEAST_BONUS, a new key would be better than the old. */
static const float SCORE_NAMESAKE_BONUS = 0.05F;
/* The same for renamed or rekeyed nodes and for words. It need only be above 0, and below
 * SCORE_NAMESAKE_BONUS. */
static const float SCORE_LEAST_BONUS = 0.01F;
/* Divides the likeness of elements with different names. Lower takes a look-alike of another name
 * before an edited namesake; higher gives up a true rename for any poor pair that crosses it. */
static const float SCORE_RENAME_DIVISOR = 2.0F;
/* Divides the score of two words, to about a fifth of SCORE_NAMESAKE_BONUS at most. Lower lets a
 * respelt word keep two elements apart; much higher loses words in the rounding of the sum. */
static const float SCORE_WORD_DIVISOR = 100.0F;

/* The search at large (inferred.c, matching.c, tracing.c). */
enum {
    /* Cells of similar.c's tables in one run. Higher is slower on long lists that differ
     * throughout; lower falls back to SIMILAR_NARROW_WINDOW sooner. */
    INFERRED_COMPARISONS = 4000000,
    /* Each search for moves reads all that has changed. Lower misses moves that show only after
     * weak pairs were opened; higher repeats the search for each level of a deep change. */
    INFERRED_ROUNDS_WITH_MOVES = 3,
    /* Bytes of a base from which the shortcuts and a second thread are used. Lower starts threads
     * for merges that are quick anyway; higher weighs every word of larger files. */
    MATCHING_LARGE_SIZE = 256 << 10,
    /* Removed nodes, and added ones, that a lineage keeps so that they can be known if they
     * return. Higher makes the lineage of a rewrite larger; nodes past it return as new ones. */
    TRACING_MOST_PARCELS = 1000,
    /* Edits that one run of Myers' algorithm explores. Its time and memory grow with the square;
     * lower gives up the longest common subsequence for smaller differences. */
    SEQUENCE_MOST_EDITS = 400,
};

/* FileSketches and weight (likeness.c). A node's weight is the count of its words and start tags.
 */
enum {
    /* Hashes in a sketch. Fewer make the likeness of larger nodes noisier; more cost time in each
     * comparison, and memory for each sibling that votes. */
    SKETCH_SIZE = 64,
    /* Only so much of a node is sketched. Higher reads more at each level of a deep change; lower
     * judges more nodes by their start alone. */
    SKETCH_MOST_BYTES = 256 << 10,
    /* The weight from which equal nodes are not equal by chance. Lower takes <td>0</td> for moved;
     * higher takes short moved nodes for deleted and inserted. */
    DISTINCTIVE_WEIGHT = 4,
    /* Bytes from which that is assumed without reading. Lower would count one long value. */
    DISTINCTIVE_SIZE = 4096,
};

/* Finding out what tells siblings apart (keys.c). */
enum {
    /* Namesakes on which a key is tried. Higher is slower in long lists; lower overlooks more
     * repeats further on. */
    KEYS_SAMPLED_SIBLINGS = 2000,
    /* Children searched for one that is part of a key. Higher reads more of each element that
     * lacks it; lower misses a late one. */
    KEYS_CHILDREN_SEARCHED = 16,
    /* A first child, such as a title, is still a key if it repeats once in so many siblings. Lower
     * takes a category for a key; higher lets one slip cost the list its key. */
    KEYS_SIBLINGS_PER_REPEAT = 10,
    /* Siblings that must have an arbitrary attribute, or a first child, for it to be a key. Any
     * attribute of a lone element is unique, so it takes two; higher leaves short lists keyless. */
    KEYS_FEWEST_WITH_ATTRIBUTE = 2,
    KEYS_FEWEST_WITH_CHILD = 1,
};

/* The children of one pair (siblings.c). */
enum {
    /* Equal items in a row that show two lists to be in step again. Lower may lock on to a
     * repeated block; higher leaves more to be hashed. */
    SIBLINGS_RUN_IN_STEP = 32,
    /* Items skipped in search of such a run. The search is quadratic in this, so the far one pays
     * only in a list so long that hashing it would dominate. Lower leaves more to be hashed. */
    SIBLINGS_LOOKAHEAD = 4,
    SIBLINGS_FAR_LOOKAHEAD = 256,
    SIBLINGS_LONG_LIST = 2000,
    /* In a stretch larger than this squared, repeated blocks pair by equality before likeness is
     * tried. It is about SIMILAR_WINDOW: higher leaves likeness more than it can see at once, and
     * lower lets an equal block take the place of an edited one. */
    SIBLINGS_LONG_STRETCH = 50,
    /* Equal first bytes that settle a pair with one key or name, in a node of at least
     * SIBLINGS_LEAST_JUDGED_BY_START. Lower trusts boilerplate, or spares little reading; higher
     * sketches more large nodes. */
    SIBLINGS_TELLING_START = 256,
    SIBLINGS_LEAST_JUDGED_BY_START = 4 * SIBLINGS_TELLING_START,
    /* It is boilerplate if its second half is in so many first bytes of a neighbour. Lower
     * overlooks it behind a longer start tag; higher reads more. */
    SIBLINGS_NEIGHBOUR_SEARCHED = 2 * SIBLINGS_TELLING_START,
    /* Bytes of tags before a heading. Higher takes body text for one; lower misses it. */
    SIBLINGS_FARTHEST_HEADING = 256,
    /* The search for the only element of a name is quadratic in the list. Longer lists go without
     * that evidence. */
    SIBLINGS_MOST_FOR_SOLE_NAME = 200,
};

/* Voting (traits.c). */
enum {
    /* Each voter holds a sketch, so this bounds memory. More are left to their keys and order. */
    TRAITS_MOST_VOTERS = 100000,
    /* The winner needs more than so many times the runner-up's votes. Lower pairs a node that was
     * split with either half; higher lets a few carried words spoil the vote. */
    TRAITS_WINNING_FACTOR = 2,
    /* The weight from which one vote is enough. Lower pairs tiny nodes over one word; higher loses
     * reordered records that differ in one field. */
    TRAITS_LIGHTEST_BY_ONE_VOTE = 6,
};

/* Alignment by likeness (similar.c). */
enum {
    /* Nodes of each version that are aligned at once, at a cost of its square. Lower loses the
     * thread after a shorter insertion or deletion. */
    SIMILAR_WINDOW = 48,
    /* The same when the budget is spent: enough to step over a node or two. */
    SIMILAR_NARROW_WINDOW = 3,
    /* The weight from which likeness outweighs a changed key. Lower joins small records that differ
     * mainly in their keys; higher misses more nodes that were rekeyed and edited. */
    SIMILAR_LIGHTEST_REKEYED = 20,
    /* Children sketched to see whether a node is a wrapper. Higher is slower; past it, a node may
     * be paired with its own wrapper. */
    SIMILAR_CHILDREN_TRIED = 64,
};

/* Nodes that changed their parent (leftovers.c, wraps.c, far_moves.c, moves.c). */
enum {
    /* Levels searched inside an inserted or deleted node. Higher opens more of each; lower misses
     * what went into deeper new structure. */
    MOVES_DEEPEST_SEARCH = 5,
    /* The same for the costly searches, by likeness and among words. Two levels reach the words of
     * a text file's paragraph, or of an inline element in a new one. */
    MOVES_SHALLOW_SEARCH = 2,
    /* Nodes gathered for one search, which bounds its memory. Later ones are not found. */
    MOVES_MOST_CANDIDATES = 200000,
    /* Nodes of each version that are compared each with each. Later ones are not found. */
    MOVES_MOST_COMPARED = 500,
    /* The least weight of a node that moved and was edited, and of one that moved from inside a
     * deleted node to inside an inserted one. Lower invents moves between nodes that are alike by
     * chance; higher takes real ones for a deletion and an insertion. */
    MOVES_LIGHTEST_EDITED = 6,
    MOVES_LIGHTEST_BURIED = 12,
    /* Likewise in words, for a light element that moved unchanged, and for one whose markup
     * changed. */
    MOVES_FEWEST_WORDS_UNCHANGED = 2,
    MOVES_FEWEST_WORDS_RETAGGED = 4,
    /* If both versions have more free words in one place, they were written anew and not wrapped.
     * Higher is slow on rewrites; lower leaves a long wrapped text to passages.c. */
    WRAPS_MOST_WORDS = 20000,
    /* Equal words in a row that were surely wrapped. Lower follows "of the" into any new element;
     * higher loses short phrases. */
    WRAPS_SHORTEST_PHRASE = 3,
    /* Words on each side in which a shorter run looks for support. Higher finds it by chance; lower
     * breaks a phrase at each changed word. */
    WRAPS_SUPPORT_REACH = 4,
    /* A shorter run counts if one in so many words of its wrapper, or within that reach, is equal.
     * Higher follows single words into new text; lower loses a wrapped phrase that was edited. */
    WRAPS_WORDS_PER_EQUAL = 2,
};

/* Words that moved (passages.c). For the lengths, lower takes stock phrases for moves, and higher
 * takes moves for a deletion and an insertion. */
enum {
    PASSAGE_SEED_WORDS = 4,
    PASSAGE_SHORTEST_SENTENCE = 3,
    PASSAGE_SHORTEST_FRAGMENT = 7, /* that is not made of sentences */
    /* Multiplies the last two where each character is a word, and so says less. */
    PASSAGE_UNSPACED_FACTOR = 2,
    /* Paired words that a passage may take back on each side. Higher undoes pairs that were not by
     * chance; lower leaves a passage cut at its common words. */
    PASSAGE_MOST_RELEASED = 4,
    /* A seed so near the last belongs to the same passage: the next word, past a separator. Lower
     * walks a passage again for each of its words; higher can skip the start of another. */
    PASSAGE_SEED_STEP = 2,
};

/* Doubt (doubts.c, wordings.c). Searching further is slower, and finds more needless conflicts;
 * searching less lets more wrong pairs pass as sure. */
enum {
    /* In each direction: siblings searched for a rival or an equal, and namesakes whose words do
     * not count as a node's own. */
    DOUBTS_NEAREST_SIBLINGS = 24,
    DOUBTS_NEAREST_NAMESAKES = 4,
    /* Words of its own that identify a node, whatever else it lost. Lower trusts chance; higher
     * doubts more edited nodes. */
    DOUBTS_TELLING_WORDS = 4,
    /* Bytes of an element that may be a bare value, such as a cell. A larger one is not doubted
     * for having shifted. */
    DOUBTS_LARGEST_VALUE = 64,
    /* The nodes whose words are sought elsewhere. Smaller ones repeat by chance. Larger ones would
     * be hashed again at each level, and are left to their children. */
    WORDINGS_FEWEST_WORDS = 2,
    WORDINGS_LEAST_SIZE = 24,
    WORDINGS_LARGEST_SIZE = 2048,
    WORDINGS_MOST_NODES = 200000, /* searched in each version */
};

/* Comparing elements as bytes (near_copies.c). What fails here is matched the slow way, so stricter
 * values cost time, and laxer ones can change a result. */
enum {
    /* Bytes in common that prove a near copy, whatever follows. */
    NEAR_COPY_TELLING_SIZE = 512,
    /* Bytes that may differ before a walk that keeps too little is given up. Lower gives up over a
     * changed start; higher reads more of what is no copy. */
    NEAR_COPY_PATIENCE = 512,
    /* Bytes kept for each that is changed: four fifths, like LIKENESS_NEARLY_EQUAL. */
    NEAR_COPY_KEPT_PER_CHANGED = 4,
    /* One less than PASSAGE_SHORTEST_SENTENCE: more words could be a passage that has moved. */
    NEAR_COPY_MOST_WORDS_RETOUCHED = 2,
    /* Bytes. A shorter text may be a value or a name, to which something refers. */
    NEAR_COPY_SHORTEST_PROSE = 24,
    /* Bytes of text hashed at each end of a node: to sift nodes by, and to know one by. Fewer are
     * shared by more nodes; more are spoilt by more edits, and short nodes lack them. */
    NEAR_COPY_SIFTING_END = 10,
    NEAR_COPY_TELLING_END = 32,
    /* Bytes read to find those. Higher reads more of a node that is all tags; lower leaves more
     * nodes without ends. */
    NEAR_COPY_FARTHEST_END = 1024,
};

/* Pairs that stay closed (shortcuts.c, sides.c). */
enum {
    /* Bytes. A closed pair is read again at each level that is opened, so larger ones start open.
     * Lower opens more that no merge needs. */
    CLOSED_LARGEST_SIZE = 64 << 10,
    /* A merge looks at a small record or a paragraph as a unit, so nothing stays closed in a
     * changed list of fewer bytes, or so few levels inside running text. Lower can hide a conflict
     * or a remark; higher opens more. */
    CLOSED_LEAST_LIST_SIZE = 512,
    CLOSED_LEVELS_FROM_TEXT = 3,
};

/* Telling a rewrite (rewrite.c). */
enum {
    /* Bytes left to likeness before the test is made. Lower reads the other text for ordinary
     * edits; higher spends longer on a hopeless search. */
    REWRITE_UNEXPLAINED_SIZE = 128 << 10,
    /* Phrases sampled from the base, and the fewest distinct ones that allow a verdict. Fewer leave
     * more to chance; requiring more gives repetitive documents no verdict. */
    REWRITE_SAMPLED_PHRASES = 128,
    REWRITE_FEWEST_PHRASES = 32,
    /* In words, and in characters where each is a word. Shorter phrases survive by chance; longer
     * ones are broken by light edits. */
    REWRITE_PHRASE_LENGTH = 3,
    REWRITE_UNSPACED_PHRASE_LENGTH = 8,
    /* It is a rewrite if fewer than one in so many survives. Lower gives up likeness and moves
     * where they would work; higher lets a few names and listings hide a translation. */
    REWRITE_PHRASES_PER_SURVIVOR = 16,
};

/* Renamed files (renames.c). Scores are in percent of likeness. */
enum {
    /* Hashes kept of a file, and bytes read for them. Fewer are noisier, and judge more files by
     * their start; more cost time and memory. */
    RENAMES_SAMPLE_SIZE = 256,
    RENAMES_SAMPLED_BYTES = 1 << 20,
    /* Pairs of files compared by likeness. Among more, only equal files are found. */
    RENAMES_MOST_COMPARED = 250000,
    /* Lower sends edits to a file that only shares boilerplate; higher misses edited renames. */
    RENAMES_LEAST_SCORE = 50,
    /* Over the runner-up. Lower guesses among look-alikes; higher leaves them unpaired. */
    RENAMES_MARGIN = 15,
    /* For the same name in another folder. It exceeds the margin, so it decides between equals;
     * much higher, the name alone would make a pair. */
    RENAMES_NAME_BONUS = 20,
    /* It exceeds 100, the bonus and the margin together, so an equal file beats any other. */
    RENAMES_EQUAL_SCORE = 200,
};

#endif
