/* Lineage: where each byte of a newer text comes from, in decoded offsets. It is what carries a
 * node's identity from version to version, and a merge never second-guesses it.
 *
 * A byte survived from a known place, or else it is new. Where another tool wrote a text, its
 * lineage is unknown until merge/diff has inferred it; that is done once, against the state just
 * before.
 *
 * Bytes can be absent for a while, as between a cut and a paste with a save or a commit in between.
 * They leave as a parcel, named by a hash, and composing joins it to the next that returns under
 * that name. Functions without an Error fail only when memory runs out. */
#ifndef PLEACH_LINEAGE_LINEAGE_H
#define PLEACH_LINEAGE_LINEAGE_H

#include "model/lineage/trace.h"

typedef struct {
    uint64_t key; /* see recording_parcel_key */
    Trace trace;  /* from the older text into the parcel, or from the parcel into the newer text */
} Parcel;

typedef ARRAY(Parcel) Parcels;

/* All zeros is unknown lineage. Release with lineage_free. */
typedef struct {
    bool is_known;
    Trace kept;                /* from the older text to the newer */
    Parcels removed, returned; /* each in the order in which it happened */
} Lineage;

void lineage_free(Lineage *lineage);

/* Replaces the lineage by that of a text of this size that nothing was done to. */
bool lineage_set_unchanged(Lineage *lineage, size_t size);
/* Replaces it by a copy of `model`, which may be NULL for unknown. */
bool lineage_copy(Lineage *lineage, const Lineage *model);

/* Appends a parcel, and returns its empty trace; NULL if memory runs out. */
Trace *parcels_add(Parcels *parcels, uint64_t key);

/* Makes the lineage lead on through `next`. If either is unknown, so is the result. */
bool lineage_extend(Lineage *lineage, const Lineage *next);

/* Composes `count` consecutive lineages into the first and frees the others. */
bool lineage_fold(Lineage *lineages, size_t count);

/* `equal` has stretches that are the same in both texts, in order. Where one of them was deleted in
 * part and written again, it counts as kept in full. */
bool lineage_mend(Lineage *lineage, const Trace *equal);

/* A merge may keep bytes that its remote side had removed. This adds them to `onward`, which leads
 * from that side to the result, as parcels that return. `remote` and `own` lead from the base, to
 * that side and by way of the local one to the result. */
bool lineage_add_revived(Lineage *onward, const Lineage *remote, const Trace *own);

/* The stored form is empty for unknown lineage. Reading replaces `lineage`, and fails on damage. */
void lineage_write(const Lineage *lineage, Buffer *out);
/* Appends it as counted bytes, so that more can follow. NULL is unknown. */
void lineage_write_counted(const Lineage *lineage, Buffer *out);
bool lineage_read(Slice stored, Lineage *lineage, Error *error);

#endif
