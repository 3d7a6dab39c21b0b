// A compact list of titles, the routines that copy and write their bytes, and the list's form in a pack.

import { type Pack, type Section, viewAs } from "../store/pack.ts";

/** Titles as concatenated UTF-8. Title i is the bytes from `bounds[i]` up to `bounds[i + 1]`. */
export interface TitleList {
  bounds: Uint32Array;
  bytes: Uint8Array;
}

/** Decodes one title of the list. */
export function titleAt({ bounds, bytes }: TitleList, index: number): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset + bounds[index], bounds[index + 1] - bounds[index]).toString();
}

/** Returns a `DataView` of the same bytes. */
export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

const views = new WeakMap<Uint8Array, DataView>();

/** Remembers the views of arrays. Callers pass the same array many times, and making a view is slow. */
export class ViewCache {
  private bytes: Uint8Array = new Uint8Array(0);
  private view = viewOf(this.bytes);

  of(bytes: Uint8Array): DataView {
    if (bytes !== this.bytes) {
      this.bytes = bytes;
      const known = views.get(bytes);
      this.view = known ?? viewOf(bytes);
      if (!known) views.set(bytes, this.view);
    }
    return this.view;
  }
}

/**
 * Copies a few bytes to offset `at` of `to`, and returns the offset after them. For short runs this loop is faster than
 * `set` on a subarray.
 */
export function copyBytes(from: DataView, start: number, end: number, to: DataView, at: number): number {
  const shift = at - start;
  if (end - start < 4) for (let i = start; i < end; i++) to.setUint8(i + shift, from.getUint8(i));
  else {
    // The last four bytes are copied as one word, which may overlap the word before it.
    to.setInt32(end - 4 + shift, from.getInt32(end - 4, true), true);
    for (let i = start; i < end - 4; i += 4) to.setInt32(i + shift, from.getInt32(i, true), true);
  }
  return end + shift;
}

/** Writes a whole number below 2^31 in decimal at the end of `digits`, and returns the offset of its first digit. */
export function writeDigits(value: number, digits: Uint8Array): number {
  let start = digits.length;
  let rest = value;
  do {
    const tens = (rest / 10) | 0;
    digits[--start] = 0x30 + rest - 10 * tens;
    rest = tens;
  } while (rest > 0);
  return start;
}

function boundsOfSelection(bounds: Uint32Array, indexes: Uint32Array): Uint32Array {
  const selected = new Uint32Array(indexes.length + 1);
  for (let i = 0; i < indexes.length; i++) selected[i + 1] = selected[i] + bounds[indexes[i] + 1] - bounds[indexes[i]];
  return selected;
}

function copyTitles({ bounds, bytes }: TitleList, indexes: Uint32Array, target: Uint8Array): Uint8Array {
  const [from, to] = [viewOf(bytes), viewOf(target)];
  for (let i = 0, at = 0; i < indexes.length; i++)
    at = copyBytes(from, bounds[indexes[i]], bounds[indexes[i] + 1], to, at);
  return target;
}

/** Returns a new list of the titles at `indexes`. */
export function pickTitles(titles: TitleList, indexes: Uint32Array): TitleList {
  const bounds = boundsOfSelection(titles.bounds, indexes);
  return { bounds, bytes: copyTitles(titles, indexes, new Uint8Array(bounds[indexes.length])) };
}

/** Returns the two pack sections that store a list under `name`. */
export function titleSections(name: string, { bounds, bytes }: TitleList): Section[] {
  return [
    [`${name}/bounds`, bounds],
    [`${name}/bytes`, bytes],
  ];
}

/** Reads titles `start` up to `end` of the list that is stored under `name`. */
export async function readTitles(pack: Pack<unknown>, name: string, start = 0, end = Infinity): Promise<TitleList> {
  if (start === 0 && end === Infinity) {
    const [bounds, bytes] = await pack.readTogether([`${name}/bounds`, `${name}/bytes`]);
    return { bounds: viewAs(Uint32Array, bounds), bytes };
  }
  const bounds = await pack.array(Uint32Array, `${name}/bounds`, start, end + 1);
  const [first] = bounds;
  const bytes = await pack.read(`${name}/bytes`, first, bounds[bounds.length - 1]);
  return { bounds: bounds.map((bound) => bound - first), bytes };
}
