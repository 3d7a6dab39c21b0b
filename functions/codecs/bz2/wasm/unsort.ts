// Inverts the Burrows-Wheeler transform.
//
// Each row leads to the row of the preceding byte of the text (the LF mapping), and following that chain misses the
// cache at every step. So the chain is divided into segments at marked rows, and 16 interleaved lanes follow one
// segment each, which lets the cache misses overlap. The segments are then copied into order.
import {
  BLOCK_BYTES,
  COUNT_SHIFT,
  COUNTS,
  FIRST_ROWS,
  LANE_ROWS,
  LANE_SEGMENTS,
  OUTPUT,
  OUTPUT_BYTES,
  ROWS,
  SEGMENTS,
  TEXT,
} from "./memory";

const LANES: u32 = 16;
/**
 * The number of rows from one mark to the next. It is prime, so that a repetitive text rarely keeps in step with it.
 */
const SPACING: u32 = 509;
const MARK: u32 = 0x80000000;
/** The size of each lane's part of `OUTPUT`, which it fills backwards. `OUTPUT` is free until `TEXT` is complete. */
const LANE_BYTES: u32 = OUTPUT_BYTES / LANES - 64;
/** A row that leads to itself. Lanes that have no segment left idle on it. */
const PARKED: u32 = BLOCK_BYTES;

// A segment's record holds where its bytes end and start in `OUTPUT`, and which segment precedes it in the text.
const SEGMENT_END = SEGMENTS;
const SEGMENT_START = SEGMENTS + 4;
const SEGMENT_BEFORE = SEGMENTS + 8;
const RECORD: u32 = 12;

let firstMark: u32 = 0;
let segments: u32 = 0;
let begun: u32 = 0;
let ended: u32 = 0;

/** Writes the text to `TEXT`, one byte for each of the `rows` rows. */
export function invertBwt(rows: u32, origin: u32): void {
  let first: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    store<u32>(4 * byte, 4 * first, FIRST_ROWS);
    first += load<u32>(4 * byte, COUNTS) >> COUNT_SHIFT;
  }
  const period = walkSegments(rows, origin) ? joinSegments(rows, origin / SPACING) : walkSerially(rows, origin);
  // If the text repeats exactly, the chain closes after one period.
  if (period < rows) memory.copy(TEXT, TEXT + rows - period, period);
  for (let done = period; done < rows; done *= 2) memory.copy(TEXT + done, TEXT, min(done, rows - done));
}

/** Takes a row's word, and returns the offset in `ROWS` of the row of the preceding byte. */
function previousRow(row: u32): u32 {
  return load<u32>(4 * (row & 255), FIRST_ROWS) + (row >> 8);
}

/**
 * Decodes all segments into the lanes' parts of `OUTPUT`. Returns false if the segments are so uneven that those fill
 * up.
 */
export function walkSegments(rows: u32, origin: u32): bool {
  firstMark = origin % SPACING;
  segments = 0;
  begun = 0;
  ended = 0;
  for (let at = firstMark; at < rows; at += SPACING, segments++)
    store<u32>(4 * at, load<u32>(4 * at, ROWS) | MARK, ROWS);
  store<u32>(4 * PARKED, PARKED << COUNT_SHIFT, ROWS);
  let at = LANE_BYTES - 1;
  for (let lane: u32 = 0; lane < LANES; lane++) put(lane, at, beginSegment(lane, at));
  while (ended < segments && at > 0) {
    at--;
    inline.always(stepFour(0, at));
    inline.always(stepFour(4, at));
    inline.always(stepFour(8, at));
    inline.always(stepFour(12, at));
  }
  return ended === segments;
}

function stepFour(lane: u32, at: u32): void {
  inline.always(step(lane, at));
  inline.always(step(lane + 1, at));
  inline.always(step(lane + 2, at));
  inline.always(step(lane + 3, at));
}

function step(lane: u32, at: u32): void {
  let row = load<u32>(load<u32>(4 * lane, LANE_ROWS), ROWS);
  if (<i32>row < 0) row = nextSegment(lane, at);
  inline.always(put(lane, at, row));
}

/** Writes the row's byte, and moves the lane on to the row of the preceding byte. */
function put(lane: u32, at: u32, row: u32): void {
  store<u8>(lane * LANE_BYTES + at, row, OUTPUT);
  store<u32>(4 * lane, inline.always(previousRow(row)), LANE_ROWS);
}

/** Completes the record of the lane's segment, which has reached a mark, and begins another. */
function nextSegment(lane: u32, at: u32): u32 {
  const record = load<u32>(4 * lane, LANE_SEGMENTS);
  store<u32>(record, lane * LANE_BYTES + at + 1, SEGMENT_START);
  store<u32>(record, load<u32>(4 * lane, LANE_ROWS) / (4 * SPACING), SEGMENT_BEFORE);
  ended++;
  return beginSegment(lane, at);
}

/** Assigns the next unclaimed segment to the lane, and returns the word of its first row. */
function beginSegment(lane: u32, at: u32): u32 {
  if (begun === segments) return PARKED << COUNT_SHIFT;
  store<u32>(4 * lane, RECORD * begun, LANE_SEGMENTS);
  store<u32>(RECORD * begun, lane * LANE_BYTES + at + 1, SEGMENT_END);
  return load<u32>(4 * (firstMark + SPACING * begun++), ROWS) & ~MARK;
}

/** Copies the segments into `TEXT`, from its end backwards until the chain closes. Returns the chain's length. */
function joinSegments(rows: u32, last: u32): u32 {
  let at = rows;
  let segment = last;
  do {
    const start = load<u32>(RECORD * segment, SEGMENT_START);
    const length = load<u32>(RECORD * segment, SEGMENT_END) - start;
    at -= length;
    memory.copy(TEXT + at, OUTPUT + start, length);
    segment = load<u32>(RECORD * segment, SEGMENT_BEFORE);
  } while (segment !== last);
  return rows - at;
}

/**
 * The fallback without lanes: follows the chain row by row, filling `TEXT` from its end. Returns the chain's length.
 */
function walkSerially(rows: u32, origin: u32): u32 {
  let at = rows;
  let offset = 4 * origin;
  do {
    const row = load<u32>(offset, ROWS) & ~MARK;
    store<u8>(--at, row, TEXT);
    offset = inline.always(previousRow(row));
  } while (offset !== 4 * origin);
  return rows - at;
}
