// Undoes bzip2's initial run-length coding, in which four equal bytes are followed by a count of further repeats.
import { OUTPUT, OUTPUT_BYTES, TEXT } from "./memory";

/** The offset in `TEXT` at which `expandRuns` stopped. */
export let expanded: u32 = 0;

/** Expands `TEXT` from `start` until it ends or `OUTPUT` is full. Returns the bytes written, or -1 if a count is missing. */
export function expandRuns(start: u32, end: u32): i32 {
  let at = start;
  let out: u32 = 0;
  while (at < end && out < OUTPUT_BYTES) {
    const bytes = v128.load(at, TEXT);
    v128.store(out, bytes, OUTPUT);
    const pairs = v128.and(i8x16.eq(bytes, v128.load(at, TEXT + 1)), i8x16.eq(bytes, v128.load(at, TEXT + 2)));
    const fours = i8x16.bitmask(v128.and(pairs, i8x16.eq(bytes, v128.load(at, TEXT + 3))));
    if (fours === 0) {
      at += 16;
      out += 16;
      continue;
    }
    at += ctz(fours);
    out += ctz(fours);
    if (at + 4 === end) return -1;
    if (at + 4 > end) {
      v128.store(out, v128.load(at, TEXT), OUTPUT);
      at += 4;
      out += 4;
      break;
    }
    const run = v128.load8_splat(at, TEXT);
    const length: u32 = 4 + <u32>load<u8>(at, TEXT + 4);
    for (let done: u32 = 0; done < length; done += 16) v128.store(out + done, run, OUTPUT);
    at += 5;
    out += length;
  }
  expanded = min(at, end);
  return out - (at - expanded);
}
