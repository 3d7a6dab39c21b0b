// AssemblyScript: writes and reads the varints of ../counts.ts. Sixteen counts that each take one byte go at once.

/** Encodes the counts from `start` up to `end` at `to`, and returns the number of bytes. */
export function encodeCounts(start: usize, end: usize, to: usize): u32 {
  let out = to;
  for (let at = start; at < end; ) {
    const stop = at + min<usize>(end - at, 64);
    if (stop - at === 64) {
      // Narrowing saturates, so a larger count sets its byte's high bit. No count reaches 2^31.
      const low = i16x8.narrow_i32x4_s(v128.load(at), v128.load(at, 16));
      const bytes = i8x16.narrow_i16x8_u(low, i16x8.narrow_i32x4_s(v128.load(at, 32), v128.load(at, 48)));
      if (i8x16.bitmask(bytes) === 0) {
        v128.store(out, bytes);
        out += 16;
        at = stop;
      }
    }
    for (; at < stop; at += 4) {
      let count = load<u32>(at);
      for (; count > 127; count >>= 7) store<u8>(out++, count | 128);
      store<u8>(out++, count);
    }
  }
  return <u32>(out - to);
}

function addFour(totals: usize, bytes: usize): void {
  const counts = i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(bytes)));
  v128.store(totals, i32x4.add(v128.load(totals), counts));
}

/** Decodes the bytes from `start` up to `end`, and adds each count to its entry in `totals`. */
export function addEncodedCounts(start: usize, end: usize, totals: usize): void {
  let total = totals;
  for (let at = start; at < end; ) {
    const stop = at + min<usize>(end - at, 16);
    if (stop - at === 16 && i8x16.bitmask(v128.load(at)) === 0) {
      inline.always(addFour(total, at));
      inline.always(addFour(total + 16, at + 4));
      inline.always(addFour(total + 32, at + 8));
      inline.always(addFour(total + 48, at + 12));
      total += 64;
      at = stop;
    }
    for (; at < stop; total += 4) {
      let count: u32 = 0;
      for (let shift: u32 = 0, byte: u32 = 128; byte > 127; shift += 7) {
        byte = load<u8>(at++);
        count |= (byte & 127) << shift;
      }
      store<u32>(total, load<u32>(total) + count);
    }
  }
}
