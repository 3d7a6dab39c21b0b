// Finds the link targets in a page's wikitext. This is AssemblyScript, which the build compiles to WebAssembly. It
// makes three passes: it undoes the XML escapes, removes comments and the tags that hide links, and reads the target
// after each "[[". Each pass uses SIMD to skip 16 uninteresting bytes at a time. The caller, scanner.ts, lays out the
// memory, and leaves 32 spare bytes after each area.

const SPACE: u8 = 0x20;
const HASH: u8 = 0x23;
const AMPERSAND: u8 = 0x26;
const DASH: u8 = 0x2d;
const DOT: u8 = 0x2e;
const SLASH: u8 = 0x2f;
const SEMICOLON: u8 = 0x3b;
const LESS: u8 = 0x3c;
const GREATER: u8 = 0x3e;
const OPEN: u8 = 0x5b;
const CLOSE: u8 = 0x5d;
const PIPE: u8 = 0x7c;
/** Replaces a tag that was removed. It is a control character, so it is legal in a link's label but not in a target. */
const PLACEHOLDER: u8 = 0x7f;
/** "<!--" as a little-endian word. */
const COMMENT: u32 = 0x2d2d213c;

// biome-ignore format: one line for each kind of tag
const TAGS: StaticArray<string> = [
  "ref", "references", "poem", "gallery",
  "nowiki", "pre", "math", "chem", "ce", "syntaxhighlight", "source", "score", "hiero", "timeline", "graph", "templatedata",
  "includeonly",
  "noinclude", "/noinclude", "onlyinclude", "/onlyinclude",
];
/** An index into `TAGS`. The content of earlier tags is scanned as a separate text. From here on, it is hidden. */
const FIRST_HIDING = 4;
/**
 * The index of <includeonly> in `TAGS`. It leaves no placeholder, and needs no closing tag. The tags after it are
 * removed, but their content stays.
 */
const INCLUDE_ONLY = 16;

/** The longest title whose packed form has a prefix of one byte. */
const MAX_PLAIN_BYTES: usize = 254;

/** Where the next plain target is written, and where the next other one. */
let plainEnd: usize = 0;
let othersEnd: usize = 0;
let plainCount = 0;
/** For each byte, the first byte of the title that a plain target makes if it starts with it. With 0 it is not plain. */
const INITIALS = memory.data(256);

export function initialsStart(): usize {
  return INITIALS;
}

export function lastPlainEnd(): usize {
  return plainEnd;
}

export function lastPlainCount(): i32 {
  return plainCount;
}

/** Returns the first address that the caller may use. Static data lies below it. */
export function firstFreeByte(): usize {
  return __heap_base;
}

/** Copies XML character data to `to` without its escapes, and returns the copy's end. */
export function unescapeXml(start: usize, end: usize, to: usize): usize {
  let from = start;
  let out = to;
  while (from < end) {
    const block = v128.load(from);
    v128.store(out, block);
    const hits = i8x16.bitmask(i8x16.eq(block, i8x16.splat(AMPERSAND)));
    if (hits === 0) {
      from += 16;
      out += 16;
      continue;
    }
    from += ctz(hits);
    out += ctz(hits);
    if (from >= end) break;
    const word = load<u64>(from);
    const named = namedEscape(word);
    const length = usize(named >> 8);
    if (named !== 0 && from + length <= end) {
      store<u8>(out++, named);
      from += length;
      continue;
    }
    const code = numberedEscape(from, end);
    out = storeUtf8(out, code < 0 ? AMPERSAND : code);
    from = code < 0 ? from + 1 : find(from, end, SEMICOLON) + 1;
  }
  return out - (from - end);
}

/**
 * If `word` starts with one of XML's five named entities, returns its length times 256 plus its character, or else 0.
 */
function namedEscape(word: u64): u32 {
  if (u32(word) === 0x3b746c26) return 0x43c; // &lt;
  if (u32(word) === 0x3b746726) return 0x43e; // &gt;
  if ((word & 0xffffffffffff) === 0x3b746f757126) return 0x622; // &quot;
  if ((word & 0xffffffffff) === 0x3b706d6126) return 0x526; // &amp;
  if ((word & 0xffffffffffff) === 0x3b736f706126) return 0x627; // &apos;
  return 0;
}

/** Returns the code point of a reference such as "&#233;" or "&#xE9;", or -1 if there is no valid one. */
function numberedEscape(start: usize, end: usize): i32 {
  if (load<u8>(start + 1) !== HASH) return -1;
  const base: u32 = load<u8>(start + 2) === 0x78 ? 16 : 10;
  let code: u32 = 0;
  for (let at = start + (base === 16 ? 3 : 2); at < end && code <= 0x10ffff; at++) {
    const byte = u32(load<u8>(at));
    if (byte === SEMICOLON) return code > 0 ? code : -1;
    const digit = byte - 0x30 < 10 ? byte - 0x30 : (byte | 0x20) - 0x61 < 6 ? (byte | 0x20) - 0x57 : base;
    if (digit >= base) break;
    code = code * base + digit;
  }
  return -1;
}

function storeUtf8(to: usize, code: i32): usize {
  const trailing = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(to, trailing === 0 ? code : (0xff80 >> trailing) | (code >> (6 * trailing)));
  for (let n = 1; n <= trailing; n++) store<u8>(to + n, 0x80 | ((code >> (6 * (trailing - n))) & 0x3f));
  return to + trailing + 1;
}

/**
 * Writes the titles of the plain targets to `plain`, packed as ../titles/packed-titles.ts describes. Writes the other
 * targets to `others`, each after its length in 32 bits, and returns the end of those. The text is overwritten. If it is
 * `expanded`, its comments and tags have been removed already.
 */
export function findTargets(start: usize, end: usize, expanded: bool, plain: usize, others: usize): usize {
  plainEnd = plain;
  plainCount = 0;
  othersEnd = others;
  if (expanded) readLinks(start, end);
  else readText(start, end);
  return othersEnd;
}

/**
 * Removes comments and tags from a text in place, and then reads its links. It recurses into tags such as <ref>. A tag
 * cannot contain a closed tag of the same name, so it recurses at most once for each of those four names.
 */
function readText(start: usize, end: usize): void {
  let visibleEnd = start;
  let unmoved = start;
  // This has a bit for each tag that has no closing tag ahead. Searching for one again would take quadratic time.
  let unclosed = 0;
  let greater: usize = 0;
  for (let at = find(start, end, LESS); at < end; at = find(at, end, LESS)) {
    const opening = at;
    let marked = false;
    if (at + 4 <= end && load<u32>(at) === COMMENT) {
      at = afterComment(at + 4, end);
    } else {
      const tag = tagNamedAt(++at, end);
      if (tag < 0) continue;
      if (greater < at) greater = find(at, end, GREATER);
      if (greater === end) continue;
      at = greater + 1;
      marked = tag < INCLUDE_ONLY;
      if (tag <= INCLUDE_ONLY && load<u8>(at - 2) !== SLASH) {
        const closing = unclosed & (1 << tag) ? end : findClosingTag(at, end, unchecked(TAGS[tag]));
        if (closing === end && tag !== INCLUDE_ONLY) {
          unclosed |= 1 << tag;
          continue;
        }
        if (tag < FIRST_HIDING) readText(at, closing);
        at = min(find(closing, end, GREATER) + 1, end);
      }
    }
    visibleEnd = move(unmoved, opening, visibleEnd);
    if (marked) store<u8>(visibleEnd++, PLACEHOLDER);
    unmoved = at;
  }
  readLinks(start, move(unmoved, end, visibleEnd));
}

function move(start: usize, end: usize, to: usize): usize {
  if (to !== start) memory.copy(to, start, end - start);
  return to + (end - start);
}

function afterComment(start: usize, end: usize): usize {
  for (let at = find(start + 2, end, GREATER); at < end; at = find(at + 1, end, GREATER)) {
    if (load<u8>(at - 1) === DASH && load<u8>(at - 2) === DASH) return at + 1;
  }
  return end;
}

/** Returns the index in `TAGS` of the tag whose name starts at `at`, or -1. */
function tagNamedAt(at: usize, end: usize): i32 {
  for (let tag = 0; tag < TAGS.length; tag++) {
    const after = afterName(at, end, unchecked(TAGS[tag]));
    if (after === 0) continue;
    const next = load<u8>(after);
    if (next === GREATER || isSpace(next) || (next === SLASH && load<u8>(after + 1) === GREATER)) return tag;
  }
  return -1;
}

function findClosingTag(start: usize, end: usize, name: string): usize {
  for (let at = find(start, end, LESS); at < end; at = find(at + 1, end, LESS)) {
    let after = load<u8>(at + 1) === SLASH ? afterName(at + 2, end, name) : 0;
    if (after === 0) continue;
    while (after < end && isSpace(load<u8>(after))) after++;
    if (after < end && load<u8>(after) === GREATER) return at;
  }
  return end;
}

/**
 * Returns the address after `name` if it is at `at`, in any case, and the text goes on after it. Otherwise returns 0.
 */
function afterName(at: usize, end: usize, name: string): usize {
  const length = usize(name.length);
  for (let n: usize = 0; n < length; n++) {
    const byte = u32(load<u8>(at + n));
    if ((byte - 0x41 < 26 ? byte | 0x20 : byte) !== load<u16>(changetype<usize>(name) + 2 * n)) return 0;
  }
  return at + length < end ? at + length : 0;
}

function isSpace(byte: u8): bool {
  return byte === SPACE || (byte >= 0x09 && byte <= 0x0d);
}

/** Appends the target of each [[target]] and [[target|label]] to one of the lists. */
function readLinks(start: usize, end: usize): void {
  let at = findPair(start, end, OPEN, OPEN);
  while (at < end) {
    const target = at + 2;
    const targetEnd = copyTarget(target, end, plainEnd + 1);
    let closing = targetEnd;
    if (targetEnd < end && load<u8>(targetEnd) === PIPE) {
      closing = findPair(targetEnd + 1, end, OPEN, CLOSE);
      // A label is never empty, so brackets directly after the pipe are part of the label.
      if (closing === targetEnd + 1 && load<u8>(closing) === CLOSE) closing = findPair(closing + 1, end, OPEN, CLOSE);
    }
    if (closing + 2 <= end && load<u8>(closing) === CLOSE && load<u8>(closing + 1) === CLOSE) {
      const length = targetEnd - target;
      const initial = load<u8>(INITIALS + load<u8>(target));
      if (initial !== 0 && isPlain(target, targetEnd)) {
        store<u8>(plainEnd, length);
        store<u8>(plainEnd, initial, 1);
        plainEnd += 1 + length;
        plainCount++;
      } else {
        store<u32>(othersEnd, length);
        memory.copy(othersEnd + 4, target, length);
        othersEnd += 4 + length;
      }
    }
    at = findPair(closing, end, OPEN, OPEN);
  }
}

/** Copies bytes up to the first one that is illegal in a target, and returns that byte's address. */
function copyTarget(start: usize, end: usize, to: usize): usize {
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    v128.store(to + (at - start), block);
    // "[" and "{" differ in one bit, as do "]" and "}", and "<" and ">", so one comparison finds each pair.
    const square = v128.andnot(block, i8x16.splat(0x20));
    const brackets = v128.or(i8x16.eq(square, i8x16.splat(OPEN)), i8x16.eq(square, i8x16.splat(CLOSE)));
    const angles = i8x16.eq(v128.or(block, i8x16.splat(2)), i8x16.splat(GREATER));
    const controls = v128.or(i8x16.lt_u(block, i8x16.splat(0x20)), i8x16.eq(block, i8x16.splat(PLACEHOLDER)));
    const pipes = i8x16.eq(block, i8x16.splat(PIPE));
    const hits = i8x16.bitmask(v128.or(v128.or(brackets, angles), v128.or(controls, pipes)));
    if (hits !== 0) return min(at + ctz(hits), end);
  }
  return end;
}

/**
 * Returns whether a target needs no normalising except of its first letter. It has single spaces between words of ASCII
 * and of U+00C0 to U+02FF, which are the Latin letters and never combine. A prefix or a path makes it not plain.
 */
function isPlain(start: usize, end: usize): bool {
  if (end === start || end - start > MAX_PLAIN_BYTES || load<u8>(end - 1) === SPACE) return false;
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    const next = v128.load(at + 1);
    const letters = within(v128.or(block, i8x16.splat(0x20)), 0x61, 0x7a);
    const others = v128.or(within(block, 0x30, 0x39), within(block, 0x27, DOT)); // 0-9 ' ( ) * + , - .
    const spaces = v128.andnot(i8x16.eq(block, i8x16.splat(SPACE)), i8x16.eq(block, next));
    const leads = v128.and(within(block, 0xc3, 0xcb), within(next, 0x80, 0xbf));
    const trails = v128.and(within(v128.load(at - 1), 0xc3, 0xcb), within(block, 0x80, 0xbf));
    const plain = v128.or(v128.or(v128.or(letters, others), spaces), v128.or(leads, trails));
    const plainBytes = usize(ctz(~i8x16.bitmask(plain)));
    if (plainBytes < 16) return at + plainBytes >= end;
  }
  return true;
}

/** Returns a mask of the bytes that lie between `low` and `high`, inclusive. */
function within(block: v128, low: u8, high: u8): v128 {
  return i8x16.le_u(i8x16.sub(block, i8x16.splat(low)), i8x16.splat(high - low));
}

/** Returns the address of the first `byte`, or `end`. */
function find(start: usize, end: usize, byte: u8): usize {
  const wanted = i8x16.splat(byte);
  for (let at = start; at < end; at += 16) {
    const hits = i8x16.bitmask(i8x16.eq(v128.load(at), wanted));
    if (hits !== 0) return min(at + ctz(hits), end);
  }
  return end;
}

/** Returns the first address at which `one` or `other` occurs twice in a row, or `end`. */
function findPair(start: usize, end: usize, one: u8, other: u8): usize {
  for (let at = start; at < end; at += 16) {
    const block = v128.load(at);
    const either = v128.or(i8x16.eq(block, i8x16.splat(one)), i8x16.eq(block, i8x16.splat(other)));
    const hits = i8x16.bitmask(v128.and(either, i8x16.eq(block, v128.load(at + 1))));
    if (hits !== 0) return at + ctz(hits) + 1 < end ? at + ctz(hits) : end;
  }
  return end;
}
