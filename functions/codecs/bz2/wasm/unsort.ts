// Inverts the Burrows-Wheeler transform.
//
// Each row leads to the row of the preceding byte of the text (the LF mapping), and following that chain misses the
// cache at every step. So the chain is divided into segments at marked rows, and 32 interleaved lanes follow one
// segment each, which lets the cache misses overlap. The segments are then copied into order.
//
// The fewer instructions a step has, the more misses the processor can have under way.
import {
  BLOCK_BYTES,
  BYTE_SHIFT,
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

const LANES: u32 = 32;
/**
 * The number of rows from one mark to the next. It is prime, so that a repetitive text rarely keeps in step with it.
 */
const SPACING: u32 = 379;
/** A marked row's word is replaced by this bit and the offset of its segment's record. */
const MARK: u32 = 1;
/** The size of each lane's part of `OUTPUT`, which it fills backwards. `OUTPUT` is free until `TEXT` is complete. */
const LANE_BYTES: u32 = OUTPUT_BYTES / LANES - 64;
/** The word of a row that leads to itself, and also that row's offset. Lanes that have no segment left idle on it. */
const PARKED: u32 = 4 * BLOCK_BYTES;

// A segment's record holds where its bytes end and start in `OUTPUT`, the record of the segment that precedes it in the
// text, and the word of its marked row.
const SEGMENT_END = SEGMENTS;
const SEGMENT_START = SEGMENTS + 4;
const SEGMENT_BEFORE = SEGMENTS + 8;
const SEGMENT_ROW = SEGMENTS + 12;
const RECORD: u32 = 16;

let segments: u32 = 0;
let begun: u32 = 0;
let ended: u32 = 0;

/** Writes the text to `TEXT`, one byte for each of the `rows` rows. */
export function invertBwt(rows: u32, origin: u32): void {
  let first: u32 = 0;
  for (let byte: u32 = 0; byte < 256; byte++) {
    store<u32>(4 * byte, first - (byte << BYTE_SHIFT), FIRST_ROWS);
    first += load<u32>(4 * byte, COUNTS) - (byte << BYTE_SHIFT);
  }
  markSegments(rows, origin);
  const period = walkSegments() ? joinSegments(rows, RECORD * (origin / SPACING)) : walkSerially(rows, origin);
  // If the text repeats exactly, the chain closes after one period.
  if (period < rows) memory.copy(TEXT, TEXT + rows - period, period);
  for (let done = period; done < rows; done *= 2) memory.copy(TEXT + done, TEXT, min(done, rows - done));
}

/** Takes a row's word, and returns the offset in `ROWS` of the row of the preceding byte. */
function previousRow(row: u32): u32 {
  return row + load<u32>(row >> (BYTE_SHIFT - 2), FIRST_ROWS);
}

function markSegments(rows: u32, origin: u32): void {
  segments = 0;
  for (let at = origin % SPACING; at < rows; at += SPACING, segments++) {
    store<u32>(RECORD * segments, load<u32>(4 * at, ROWS), SEGMENT_ROW);
    store<u32>(4 * at, RECORD * segments + MARK, ROWS);
  }
  store<u32>(PARKED, PARKED, ROWS);
}

/**
 * Decodes all segments into the lanes' parts of `OUTPUT`. Returns false if the segments are so uneven that those fill
 * up.
 */
export function walkSegments(): bool {
  begun = 0;
  ended = 0;
  for (let lane: u32 = 0; lane < LANES; lane++) beginSegment(lane, LANE_BYTES);
  for (let at = LANE_BYTES; ended < segments && at >= 4; at--) {
    inline.always(stepSixteen(0, at));
    inline.always(stepSixteen(16, at));
  }
  return ended === segments;
}

function stepSixteen(lane: u32, at: u32): void {
  inline.always(stepFour(lane, at));
  inline.always(stepFour(lane + 4, at));
  inline.always(stepFour(lane + 8, at));
  inline.always(stepFour(lane + 12, at));
}

/** Takes one step in each of the four lanes from `lane` on, whose parts are filled down to `at`. */
function stepFour(lane: u32, at: u32): void {
  let first = load<u32>(4 * lane, LANE_ROWS);
  let second = load<u32>(4 * lane, LANE_ROWS + 4);
  let third = load<u32>(4 * lane, LANE_ROWS + 8);
  let fourth = load<u32>(4 * lane, LANE_ROWS + 12);
  if ((first | second | third | fourth) & MARK) {
    changeSegments(lane, at);
    first = load<u32>(4 * lane, LANE_ROWS);
    second = load<u32>(4 * lane, LANE_ROWS + 4);
    third = load<u32>(4 * lane, LANE_ROWS + 8);
    fourth = load<u32>(4 * lane, LANE_ROWS + 12);
  }
  // A row's byte is written by storing its whole word. The next steps overwrite the other three bytes.
  const out = lane * LANE_BYTES + at;
  store<u32>(out, first, OUTPUT - 4);
  inline.always(moveLane(lane, first));
  store<u32>(out, second, OUTPUT - 4 + LANE_BYTES);
  inline.always(moveLane(lane + 1, second));
  store<u32>(out, third, OUTPUT - 4 + 2 * LANE_BYTES);
  inline.always(moveLane(lane + 2, third));
  store<u32>(out, fourth, OUTPUT - 4 + 3 * LANE_BYTES);
  inline.always(moveLane(lane + 3, fourth));
}

function moveLane(lane: u32, row: u32): void {
  store<u32>(4 * lane, load<u32>(inline.always(previousRow(row)), ROWS), LANE_ROWS);
}

/** For each of the four lanes from `first` on that has reached a mark, completes its segment and begins another. */
function changeSegments(first: u32, at: u32): void {
  let marked = i32x4.bitmask(i32x4.shl(v128.load(4 * first, LANE_ROWS), 31));
  do {
    const lane = first + ctz(marked);
    const record = load<u32>(4 * lane, LANE_SEGMENTS);
    store<u32>(record, lane * LANE_BYTES + at, SEGMENT_START);
    store<u32>(record, load<u32>(4 * lane, LANE_ROWS) - MARK, SEGMENT_BEFORE);
    ended++;
    inline.always(beginSegment(lane, at));
    marked &= marked - 1;
  } while (marked !== 0);
}

/** Assigns the next unclaimed segment to the lane, or parks the lane if there is none. */
function beginSegment(lane: u32, at: u32): void {
  if (begun === segments) {
    store<u32>(4 * lane, PARKED, LANE_ROWS);
    return;
  }
  const record = RECORD * begun++;
  store<u32>(4 * lane, record, LANE_SEGMENTS);
  store<u32>(4 * lane, load<u32>(record, SEGMENT_ROW), LANE_ROWS);
  store<u32>(record, lane * LANE_BYTES + at, SEGMENT_END);
}

/** Copies the segments into `TEXT`, from its end backwards until the chain closes. Returns the chain's length. */
function joinSegments(rows: u32, last: u32): u32 {
  let at = rows;
  let record = last;
  do {
    const start = load<u32>(record, SEGMENT_START);
    const length = load<u32>(record, SEGMENT_END) - start;
    at -= length;
    memory.copy(TEXT + at, OUTPUT + start, length);
    record = load<u32>(record, SEGMENT_BEFORE);
  } while (record !== last);
  return rows - at;
}

/**
 * The fallback without lanes: follows the chain row by row, filling `TEXT` from its end. Returns the chain's length.
 */
function walkSerially(rows: u32, origin: u32): u32 {
  let at = rows;
  let offset = 4 * origin;
  do {
    let row = load<u32>(offset, ROWS);
    if (row & MARK) row = load<u32>(row - MARK, SEGMENT_ROW);
    store<u8>(--at, row >> BYTE_SHIFT, TEXT);
    offset = inline.always(previousRow(row));
  } while (offset !== 4 * origin);
  return rows - at;
}
