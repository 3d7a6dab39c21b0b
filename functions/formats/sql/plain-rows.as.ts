// AssemblyScript: finds the values in rows as mysqldump writes them, such as "(12,0,'Miller\'s_tale',0.25,NULL),(13,…".
// It takes only a subset of what `Row.parse` does, and stops at anything else. plain-rows.ts runs it.

const LF: u8 = 0x0a;
const QUOTE: u8 = 0x27;
const OPEN: u8 = 0x28;
const CLOSE: u8 = 0x29;
const COMMA: u8 = 0x2c;
const DOT: u8 = 0x2e;
const ZERO: u8 = 0x30;
const BACKSLASH: u8 = 0x5c;
/** "NULL" as a little-endian word. */
const NULL_WORD: u32 = 0x4c4c554e;

// The kinds of value and their layout are those of row.ts.
const DIGITS: u32 = 0;
const STRING: u32 = 1;
const NULL: u32 = 3;
const OTHER: u32 = 4;
const MAX_DIGITS: usize = 9;
const VALUE_BYTES: usize = 16;

export function firstFreeByte(): usize {
  return __heap_base;
}

/** Returns where the digits from `start` end. */
function skipDigits(start: usize): usize {
  let at = start;
  while (true) {
    const others = i8x16.bitmask(i8x16.gt_u(i8x16.sub(v128.load(at), i8x16.splat(ZERO)), i8x16.splat(9)));
    if (others !== 0) return at + ctz<u32>(others);
    at += 16;
  }
}

/** Returns the place of the quote that closes a string, or of the line break that comes before it. */
function skipString(start: usize): usize {
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const quotesAndEscapes = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
    const stops = i8x16.bitmask(v128.or(quotesAndEscapes, i8x16.eq(bytes, i8x16.splat(LF))));
    at += ctz<u32>(stops | 0x10000);
    if (stops === 0) continue;
    if (load<u8>(at) !== BACKSLASH) return at;
    if (load<u8>(at + 1) === LF) return at + 1;
    at += 2;
  }
}

/** Writes the value that begins at `start` to `value`. Returns where it ends, or 0 if it is not plain. */
function scanValue(start: usize, value: usize): usize {
  let end = inline.always(skipDigits(start));
  let kind = OTHER;
  let number: u32 = 0;
  if (end === start) {
    if (load<u8>(start) === QUOTE) {
      end = inline.always(skipString(start + 1));
      store<u32>(value, STRING);
      store<u32>(value, start + 1, 4);
      store<u32>(value, end, 8);
      return load<u8>(end) === QUOTE ? end + 1 : 0;
    }
    if (load<u32>(start) !== NULL_WORD) return 0;
    store<u32>(value, NULL);
    store<u32>(value, start + 4, 4);
    store<u32>(value, start + 4, 8);
    return start + 4;
  }
  if (load<u8>(end) === DOT) end = inline.always(skipDigits(end + 1));
  else if (end - start <= MAX_DIGITS) {
    kind = DIGITS;
    for (let at = start; at < end; at++) number = 10 * number + (load<u8>(at) - ZERO);
  }
  store<u32>(value, kind);
  store<u32>(value, start, 4);
  store<u32>(value, end, 8);
  store<u32>(value, number, 12);
  return end;
}

/**
 * Scans rows of `width` values from `start`, each of which another row follows, and returns how many it took. The text
 * must end in a line break and some bytes more. Each row's values go to `values`, and the next row's start to `starts`.
 */
export function scanRows(start: usize, width: u32, values: usize, starts: usize): u32 {
  let at = start;
  let value = values;
  let rows: u32 = 0;
  while (true) {
    for (let column: u32 = 1; column <= width; column++) {
      at = inline.always(scanValue(at + 1, value));
      if (at === 0 || load<u8>(at) !== (column === width ? CLOSE : COMMA)) return rows;
      value += VALUE_BYTES;
    }
    if (load<u8>(at + 1) !== COMMA) return rows;
    at += load<u8>(at + 2) === LF ? 3 : 2;
    if (load<u8>(at) !== OPEN) return rows;
    store<u32>(starts + 4 * rows++, at);
  }
}
