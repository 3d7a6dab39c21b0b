// Formats a batch of rows of `ranks.tsv`, in AssemblyScript. ../row-writer.ts gathers their values and runs it.
import { writeDouble, writeInteger } from "./numerals";
import { preparePowers } from "./shortest";

const TAB: u8 = 9;
const LINE_FEED: u8 = 10;

export const ROWS_PER_BATCH: u32 = 1024;
export const SCORES = memory.data(8 * ROWS_PER_BATCH, 16);
/** Four words for each row: where its title and its optional cells end in the text, its in-links and its out-links. */
export const FIELDS = memory.data(16 * ROWS_PER_BATCH, 16);
/** For each row that was written, the offset of its end. */
export const ENDS = memory.data(4 * ROWS_PER_BATCH, 16);

preparePowers();

export function firstFreeByte(): usize {
  return __heap_base;
}

/** Copies whole vectors, and so up to 16 bytes too many. Returns the address after the bytes that were asked for. */
function copy(to: usize, from: usize, length: u32): usize {
  let done: u32 = 0;
  do {
    v128.store(to + done, v128.load(from + done));
    done += 16;
  } while (done < length);
  return to + length;
}

/**
 * Writes `count` rows at `output`, and returns their length. `text` has each row's title and then its optional cells.
 * The offsets in `ENDS` count from `firstOffset`.
 */
export function writeRows(count: u32, text: usize, output: usize, firstOffset: u32): u32 {
  let at = output;
  let titleStart: u32 = 0;
  let score: usize = 0;
  let scoreLength: u32 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const fields = FIELDS + 16 * row;
    const titleEnd = load<u32>(fields);
    const cellsEnd = load<u32>(fields, 4);
    at = inline.always(copy(at, text + titleStart, titleEnd - titleStart));
    store<u8>(at++, TAB);
    const bits = load<u64>(SCORES + 8 * row);
    if (row > 0 && bits === load<u64>(SCORES + 8 * row - 8)) at = inline.always(copy(at, score, scoreLength));
    else {
      score = at;
      at = writeDouble(at, bits);
      scoreLength = <u32>(at - score);
    }
    store<u8>(at, TAB);
    at = writeInteger(at + 1, load<u32>(fields, 8));
    store<u8>(at, TAB);
    at = writeInteger(at + 1, load<u32>(fields, 12));
    at = inline.always(copy(at, text + titleEnd, cellsEnd - titleEnd));
    store<u8>(at++, LINE_FEED);
    store<u32>(ENDS + 4 * row, firstOffset + <u32>(at - output));
    titleStart = cellsEnd;
  }
  return <u32>(at - output);
}
