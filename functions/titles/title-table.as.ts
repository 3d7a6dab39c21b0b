// The hash table behind title-table.ts. This is AssemblyScript, which the build compiles to WebAssembly. It hashes,
// compares and copies 32 bytes at a time, so that a title of the usual length costs no mispredicted branch.
//
// The memory holds, in this order:
//
//   buckets   one cache line each, with the keys of eight titles and then their offsets into the entries
//   entries   each title's id, and then the title in packed form (see packed-titles.ts)
//   staging   the titles that the caller wants looked up, and their ids

/** How far a read or a write of a title may overshoot its end. */
const BLOCK: u32 = 32;
const LONG: u32 = 255;
const BUCKET_BYTES: u32 = 64;
/** Where a bucket's offsets start. */
const OFFSETS: u32 = 32;
/** The table grows once its buckets hold more titles than this on average. */
const TITLES_PER_BUCKET: u32 = 6;
const MIN_BUCKETS: u32 = 128;
const MAX_PAGES: u64 = 0xffff;
const MULTIPLIER: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** The number of titles whose cache misses are awaited together. */
const BATCH: u32 = 128;
const STARTS = memory.data(4 * i32(BATCH), 16);
const LENGTHS = memory.data(4 * i32(BATCH), 16);
const KEYS = memory.data(4 * i32(BATCH), 16);
const CANDIDATES = memory.data(4 * i32(BATCH), 16);
/** A block of ones and a block of zeros. A block that is read from between them masks a title's last bytes. */
const MASKS = memory.data(2 * i32(BLOCK), 16);
/** Receives what a prefetch has loaded, so that the loads are not optimised away. */
const DISCARDED = memory.data(4, 4);
const BUCKETS: usize = (__heap_base + 63) & ~63;

let bucketCount: u32 = 0;
let entries: usize = 0;
let entriesEnd: usize = 0;
let titleCount: u32 = 0;
/** The titles in the buckets. Those from `append` are not. */
let entered: u32 = 0;
let totalLength: u32 = 0;

export function size(): u32 {
  return titleCount;
}

export function titleBytes(): u32 {
  return totalLength;
}

export function bucketsStart(): usize {
  return BUCKETS;
}

export function entriesStart(): usize {
  return entries;
}

export function entriesLength(): usize {
  return entriesEnd - entries;
}

/** Empties the table. It keeps buckets for as many titles as it had, since the next task is likely to need them. */
export function clear(): void {
  memory.fill(MASKS, 0xff, BLOCK);
  bucketCount = MIN_BUCKETS;
  while (entered > TITLES_PER_BUCKET * bucketCount) bucketCount *= 2;
  entries = entriesEnd = BUCKETS + BUCKET_BYTES * bucketCount;
  memory.fill(BUCKETS, 0, BUCKET_BYTES * bucketCount);
  titleCount = entered = totalLength = 0;
}

/** Makes the memory reach past `end`, and returns false if it cannot. */
function reach(end: u64): bool {
  const pages = u64(memory.size());
  const needed = (end + 2 * BLOCK + 0xffff) >> 16;
  if (needed <= pages) return true;
  // It grows by half, because each growth may set off the garbage collector. Untouched pages cost nothing.
  return needed <= MAX_PAGES && memory.grow(i32(min(max(needed, pages + pages / 2), MAX_PAGES) - pages)) >= 0;
}

/**
 * Makes room for `count` more titles, and returns where to stage `bytes` bytes, or 0 if there is no memory. The gap
 * before that address holds what an entry has more than its title, so the entries never catch up with a staged title.
 */
export function reserve(count: u32, bytes: f64): usize {
  if (entered + count > TITLES_PER_BUCKET * bucketCount && !growBuckets(entered + count)) return 0;
  const staging = u64(entriesEnd) + 4 * u64(count) + 2 * BLOCK;
  return inline.always(reach(staging + u64(bytes))) ? usize(staging) : 0;
}

function growBuckets(titles: u32): bool {
  const oldBytes = BUCKET_BYTES * bucketCount;
  const length = entriesEnd - entries;
  let count = bucketCount;
  // A small table grows fourfold, because rehashing costs more than the extra memory does.
  while (titles > TITLES_PER_BUCKET * count) count *= count < 1 << 14 ? 4 : 2;
  if (!reach(u64(BUCKETS) + u64(count) * BUCKET_BYTES + length + oldBytes)) return false;
  const moved = BUCKETS + BUCKET_BYTES * count;
  const old = moved + length;
  memory.copy(moved, entries, length);
  memory.copy(old, BUCKETS, oldBytes);
  memory.fill(BUCKETS, 0, BUCKET_BYTES * count);
  bucketCount = count;
  entries = moved;
  entriesEnd = old;
  for (let from = old; from < old + oldBytes; from += BUCKET_BYTES) rehash(from);
  return true;
}

function rehash(oldBucket: usize): void {
  for (let from = oldBucket; from < oldBucket + OFFSETS && load<u32>(from) !== 0; from += 4) {
    const key = load<u32>(from);
    let index = key;
    while (inline.always(slotsWith(bucketAt(index), 0)) === 0) index++;
    const slot = bucketAt(index) + 4 * ctz(inline.always(slotsWith(bucketAt(index), 0)));
    store<u32>(slot, key);
    store<u32>(slot, load<u32>(from, OFFSETS), OFFSETS);
  }
}

function bucketAt(index: u32): usize {
  return BUCKETS + BUCKET_BYTES * (index & (bucketCount - 1));
}

/** Returns a bit for each of the bucket's slots that has this key. An empty slot has the key 0. */
function slotsWith(bucket: usize, key: u32): u32 {
  const wanted = i32x4.splat(key);
  return i16x8.bitmask(
    i16x8.narrow_i32x4_s(i32x4.eq(v128.load(bucket), wanted), i32x4.eq(v128.load(bucket, 16), wanted)),
  );
}

function lengthAt(packed: usize): u32 {
  const short = u32(load<u8>(packed));
  return short < LONG ? short : load<u32>(packed, 1);
}

function prefixLength(length: u32): u32 {
  return length < LONG ? 1 : 5;
}

function mix(hash: u64, word: u64): u64 {
  const product = (hash ^ word) * MULTIPLIER;
  return product ^ (product >> 29);
}

/** The low half of a hash makes the title's key, which chooses its bucket. The high half chooses its partition. */
function hashOf(start: usize, length: u32): u64 {
  let hash = u64(length) * MULTIPLIER;
  let at = start;
  let rest = length;
  for (; rest > BLOCK; rest -= 8, at += 8) hash = inline.always(mix(hash, load<u64>(at)));
  const mask = MASKS + BLOCK - rest;
  hash = inline.always(mix(hash, load<u64>(at) & load<u64>(mask)));
  hash = inline.always(mix(hash, load<u64>(at, 8) & load<u64>(mask, 8)));
  hash = inline.always(mix(hash, load<u64>(at, 16) & load<u64>(mask, 16)));
  hash = inline.always(mix(hash, load<u64>(at, 24) & load<u64>(mask, 24)));
  hash *= MULTIPLIER;
  return hash ^ (hash >> 32);
}

function keyOf(hash: u64): u32 {
  return u32(hash) | 0x80000000;
}

function equals(one: usize, other: usize, length: u32): bool {
  let same: u32 = 0;
  let run: u32;
  do {
    const low = i8x16.bitmask(i8x16.eq(v128.load(one + same), v128.load(other + same)));
    const high = i8x16.bitmask(i8x16.eq(v128.load(one + same, 16), v128.load(other + same, 16)));
    run = ctz(~(low | (high << 16)));
    same += run;
  } while (same < length && run === BLOCK);
  return same >= length;
}

function copy(to: usize, from: usize, length: u32): void {
  let done: u32 = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    v128.store(to + done, v128.load(from + done, 16), 16);
    done += BLOCK;
  } while (done < length);
}

/** Gives a staged title the next id, without entering it in a bucket. */
export function append(start: usize, length: u32): u32 {
  const entry = entriesEnd;
  const text = entry + 4 + prefixLength(length);
  store<u32>(entry, titleCount);
  store<u8>(entry, length < LONG ? length : LONG, 4);
  store<u32>(entry, length, 5);
  inline.always(copy(text, start, length));
  entriesEnd = text + length;
  totalLength += length;
  return titleCount++;
}

/** Finds a title or inserts it, and returns its id. A full bucket overflows into the next. */
function probe(key: u32, start: usize, length: u32): u32 {
  let index = key;
  let bucket: usize;
  let empty: u32;
  do {
    bucket = inline.always(bucketAt(index++));
    for (let slots = inline.always(slotsWith(bucket, key)); slots !== 0; slots &= slots - 1) {
      const packed = entries + load<u32>(bucket + 4 * ctz(slots), OFFSETS);
      if (inline.always(lengthAt(packed)) !== length) continue;
      if (inline.always(equals(packed + prefixLength(length), start, length))) return load<u32>(packed - 4);
    }
    empty = inline.always(slotsWith(bucket, 0));
  } while (empty === 0);
  store<u32>(bucket + 4 * ctz(empty), key);
  store<u32>(bucket + 4 * ctz(empty), entriesEnd + 4 - entries, OFFSETS);
  entered++;
  return inline.always(append(start, length));
}

/** Returns the id of a staged title. */
export function add(start: usize, length: u32): u32 {
  return probe(keyOf(hashOf(start, length)), start, length);
}

/** Writes the ids of `count` staged titles, which are packed, to `ids`. */
export function addAll(packed: usize, count: u32, ids: usize): void {
  let at = packed;
  for (let done: u32 = 0; done < count; done += BATCH) at = addBatch(at, min(BATCH, count - done), ids + 4 * done);
}

/**
 * Looks up a batch of titles, and returns where the next one starts. WebAssembly has no prefetch instruction, so the
 * buckets and then the entries are loaded ahead in loops without branches, whose cache misses overlap.
 */
function addBatch(packed: usize, count: u32, ids: usize): usize {
  const end = usize(4 * count);
  const base = entries;
  let at = packed;
  for (let i: usize = 0; i < end; i += 4) {
    const length = inline.always(lengthAt(at));
    at += prefixLength(length);
    store<u32>(i, at, STARTS);
    store<u32>(i, length, LENGTHS);
    store<u32>(i, keyOf(inline.always(hashOf(at, length))), KEYS);
    at += length;
  }
  let loaded: u32 = 0;
  for (let i: usize = 0; i < end; i += 4) loaded |= load<u32>(inline.always(bucketAt(load<u32>(i, KEYS))));
  for (let i: usize = 0; i < end; i += 4) {
    const bucket = inline.always(bucketAt(load<u32>(i, KEYS)));
    const slots = inline.always(slotsWith(bucket, load<u32>(i, KEYS)));
    const offset = load<u32>(bucket + 4 * (ctz(slots) & 7), OFFSETS) & -u32(slots !== 0);
    store<u32>(i, base + offset, CANDIDATES);
  }
  for (let i: usize = 0; i < end; i += 4) {
    const candidate = load<u32>(i, CANDIDATES);
    loaded |= load<u8>(candidate - 4) | load<u8>(candidate + BLOCK);
  }
  store<u32>(DISCARDED, loaded);
  for (let i: usize = 0; i < end; i += 4)
    store<u32>(ids + i, inline.always(probe(load<u32>(i, KEYS), load<u32>(i, STARTS), load<u32>(i, LENGTHS))));
  return at;
}

export function partitionOf(start: usize, length: u32, partitions: u32): u32 {
  return u32(((inline.always(hashOf(start, length)) >> 32) * partitions) >> 32);
}

/** Returns the address after the entries, with room for so many bytes there, or 0 if there is no memory. */
export function reserveOutput(bytes: f64): usize {
  const start = (u64(entriesEnd) + BLOCK + 7) & ~7;
  return reach(start + u64(bytes)) ? usize(start) : 0;
}

// The functions below each walk over `count` entries from `first` on, and return the next entry. The caller takes the
// entries in portions, because the engine replaces a function by its optimised form only between calls.

/** Writes each title's partition to `partitionsOf`, and adds to that partition's pair of a count and a length. */
export function countByPartition(first: usize, count: u32, partitions: u32, partitionsOf: usize, totals: usize): usize {
  let at = first;
  for (let i: u32 = 0; i < count; i++) {
    const length = inline.always(lengthAt(at + 4));
    const packedLength = prefixLength(length) + length;
    const partition = inline.always(partitionOf(at + 4 + prefixLength(length), length, partitions));
    store<u32>(partitionsOf + 4 * load<u32>(at), partition);
    const total = totals + 8 * partition;
    store<u32>(total, load<u32>(total) + 1);
    store<u32>(total, load<u32>(total, 4) + packedLength, 4);
    at += 4 + packedLength;
  }
  return at;
}

/**
 * Copies each packed title to its partition, whose pair in `cursors` has the next position and the next address. The
 * title's entry in `positions` changes from its partition to its position.
 */
export function scatter(first: usize, count: u32, positions: usize, cursors: usize): usize {
  let at = first;
  for (let i: u32 = 0; i < count; i++) {
    const length = inline.always(lengthAt(at + 4));
    const packedLength = prefixLength(length) + length;
    const position = positions + 4 * load<u32>(at);
    const cursor = cursors + 8 * load<u32>(position);
    store<u32>(position, load<u32>(cursor));
    inline.always(copy(load<u32>(cursor, 4), at + 4, packedLength));
    store<u32>(cursor, load<u32>(cursor) + 1);
    store<u32>(cursor, load<u32>(cursor, 4) + packedLength, 4);
    at += 4 + packedLength;
  }
  return at;
}

/** Writes the titles as a `TitleList`, whose first bound the caller has set. */
export function unpack(first: usize, count: u32, bounds: usize, bytes: usize): usize {
  let at = first;
  for (let i: u32 = 0; i < count; i++) {
    const length = inline.always(lengthAt(at + 4));
    const bound = bounds + 4 * load<u32>(at);
    at += 4 + prefixLength(length);
    inline.always(copy(bytes + load<u32>(bound), at, length));
    store<u32>(bound, load<u32>(bound) + length, 4);
    at += length;
  }
  return at;
}
