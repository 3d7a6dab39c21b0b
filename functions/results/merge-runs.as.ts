// AssemblyScript: merges sorted runs, and puts the rank in front of each row. merge-runs.ts runs it, and sorted-runs.ts
// describes the chunks that it reads.
//
// The runs compete in a tree of losers. Which of two scores is higher cannot be predicted, so that is decided without a
// branch. A score is never negative, so its bits compare as the score does.

const TAB: u8 = 9;
const ZERO: u8 = 0x30;
const NINE: u8 = 0x39;
/** The score of a run that has no row left. It is below that of the last range's end. */
const EXHAUSTED: i64 = i64.MIN_VALUE;

/** A position in one run. */
@unmanaged
class Cursor {
  score: i64;
  /** The address of the row's text. */
  row: usize;
  /** The addresses of the row's score, of the end of its chunk's scores, and of its bound. */
  scoreAt: usize;
  scoresEnd: usize;
  boundAt: usize;
  /** Adding a bound to this gives an address. */
  textBase: usize;
  /** The address at which the run's chunks end. */
  end: usize;
  /** The inner node of the tree that is this run's parent. */
  parent: u32;
}

const CURSOR_BYTES: usize = 48;
/** A node holds the score of the cursor that lost there, and then that cursor. Node 0 holds the winner. */
const NODE_BYTES: usize = 16;

/** The last rank in decimal, followed by tabs. */
const rank = memory.data(16, 16);
let rankDigits: usize = 0;
/** The addresses of the cursors and of the tree. Cursors 0 and 1 are the range's first key and its end. */
let cursors: usize = 0;
let nodes: usize = 0;
let runs: u32 = 0;

function firstFreeByte(): usize {
  return (__heap_base + 15) & ~15;
}

/** Prepares for a merge of `count` runs, and returns the first address that it leaves free. */
export function reset(count: u32): usize {
  runs = count;
  cursors = firstFreeByte();
  nodes = cursors + (count + 2) * CURSOR_BYTES;
  return nodes + count * NODE_BYTES;
}

function cursorAt(index: u32): Cursor {
  return changetype<Cursor>(cursors + index * CURSOR_BYTES);
}

function enterChunk(cursor: Cursor, chunk: usize): void {
  const rows = load<u32>(chunk);
  cursor.scoreAt = chunk + 4;
  cursor.scoresEnd = cursor.scoreAt + 8 * rows;
  cursor.boundAt = cursor.scoresEnd;
  cursor.row = cursor.boundAt + 4 * (rows + 1);
  cursor.textBase = cursor.row - load<u32>(cursor.boundAt);
  cursor.score = load<i64>(cursor.scoreAt);
}

function rowEnd(cursor: Cursor): usize {
  return cursor.textBase + load<u32>(cursor.boundAt, 4);
}

function advance(cursor: Cursor): void {
  const next = rowEnd(cursor);
  cursor.scoreAt += 8;
  if (cursor.scoreAt < cursor.scoresEnd) {
    cursor.boundAt += 4;
    cursor.row = next;
    cursor.score = load<i64>(cursor.scoreAt);
  } else if (next < cursor.end) enterChunk(cursor, next);
  else cursor.score = EXHAUSTED;
}

/** Says whether the title at `a` sorts before that at `b`. Each ends at a tab, and 15 bytes after it must be readable. */
function isTitleBefore(a: usize, b: usize): bool {
  let stops = 0;
  let offset: usize = -16;
  while (stops === 0) {
    offset += 16;
    const bytes = v128.load(a + offset);
    stops = i8x16.bitmask(v128.or(i8x16.ne(bytes, v128.load(b + offset)), i8x16.eq(bytes, i8x16.splat(TAB))));
  }
  const byte = load<u8>(a + offset + ctz(stops));
  const other = load<u8>(b + offset + ctz(stops));
  return (<u32>(other !== TAB) & (<u32>(byte === TAB) | <u32>(byte < other))) !== 0;
}

function isBefore(a: Cursor, b: Cursor): bool {
  return a.score === b.score ? isTitleBefore(a.row, b.row) : a.score > b.score;
}

/** Points cursor `index` at the chunks from `start` up to `end`. */
export function open(index: u32, start: usize, end: usize): void {
  enterChunk(cursorAt(index), start);
  cursorAt(index).end = end;
}

/** Plays the matches below a node, and returns the winner. The runs are the nodes from `runs` on. */
function play(node: u32): Cursor {
  if (node >= runs) {
    const leaf = cursorAt(2 + node - runs);
    leaf.parent = node >> 1;
    return leaf;
  }
  const left = play(2 * node);
  const right = play(2 * node + 1);
  const loser = isBefore(left, right) ? right : left;
  store<i64>(nodes + node * NODE_BYTES, loser.score);
  store<usize>(nodes + node * NODE_BYTES, changetype<usize>(loser), 8);
  return loser === left ? right : left;
}

/** Skips the rows before the range's first key, and builds the tree. `rowsBefore` counts those of the unread chunks. */
export function start(rowsBefore: u32): void {
  let rows = rowsBefore;
  for (let run: u32 = 0; run < runs; run++) {
    for (const cursor = cursorAt(2 + run); isBefore(cursor, cursorAt(0)); rows++) advance(cursor);
  }
  store<usize>(nodes, changetype<usize>(play(1)), 8);
  v128.store(rank, i8x16.splat(TAB));
  rankDigits = 0;
  for (let rest = rows; rest > 0; rest /= 10) rankDigits++;
  for (let at = rankDigits; at > 0; at--, rows /= 10) store<u8>(rank + at - 1, ZERO + (rows % 10));
}

function incrementRank(): void {
  let at = rank + rankDigits - 1;
  for (; at >= rank && load<u8>(at) === NINE; at--) store<u8>(at, ZERO);
  if (at >= rank) store<u8>(at, load<u8>(at) + 1);
  else {
    store<u8>(rank + rankDigits++, ZERO);
    store<u8>(rank, ZERO + 1);
  }
}

/** Replays the matches of a cursor that has advanced, and returns the new winner. */
function replay(advanced: Cursor): Cursor {
  let winner = changetype<usize>(advanced);
  let score = advanced.score;
  for (let node = advanced.parent; node > 0; node >>= 1) {
    const at = nodes + node * NODE_BYTES;
    const otherScore = load<i64>(at);
    const other = load<usize>(at, 8);
    let loses = otherScore > score;
    if (otherScore === score) loses = isTitleBefore(changetype<Cursor>(other).row, changetype<Cursor>(winner).row);
    // The mask is all ones if the two change places.
    const scoreChange = (score ^ otherScore) & -(<i64>loses);
    const change = (winner ^ other) & -(<usize>loses);
    store<i64>(at, otherScore ^ scoreChange);
    store<usize>(at, other ^ change, 8);
    score ^= scoreChange;
    winner ^= change;
  }
  return changetype<Cursor>(winner);
}

/**
 * Writes the next rows from `output` on, until they reach `limit` or the range ends, and returns the address after them.
 * There must be room after `limit` for the longest row and 32 bytes.
 */
export function mergeRows(output: usize, limit: usize): usize {
  const end = cursorAt(1);
  let winner = changetype<Cursor>(load<usize>(nodes, 8));
  let at = output;
  while (at < limit && inline.always(isBefore(winner, end))) {
    incrementRank();
    v128.store(at, v128.load(rank));
    at += rankDigits + 1;
    const row = winner.row;
    const length = rowEnd(winner) - row;
    for (let i: usize = 0; i < length; i += 16) v128.store(at + i, v128.load(row + i));
    at += length;
    inline.always(advance(winner));
    winner = replay(winner);
  }
  store<usize>(nodes, changetype<usize>(winner), 8);
  return at;
}
