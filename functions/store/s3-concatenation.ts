// Plans the multipart upload that concatenates objects within S3. Every part of an upload but the last must have at least
// 5 MiB, so S3 can copy only the stretches of that length. The shorter ones are downloaded, and uploaded together.

import type { Sized } from "./store.ts";

const MIN_PART_BYTES = 5 * 2 ** 20;
const COPY_PART_BYTES = 2 ** 29;
/** How many parts are under way at once. */
export const CONCURRENT_COPIES = 16;

/** The bytes from `start` up to `end` of one of the objects. */
export interface Stretch {
  key: string;
  start: number;
  end: number;
}

/** A part of the upload: one stretch that S3 copies, or a list of them to download. */
type PlannedPart = Stretch | Stretch[];

/** Divides a stretch into equal parts for S3 to copy. */
export function copiedParts({ key, start, end }: Stretch): Stretch[] {
  const count = Math.ceil((end - start) / COPY_PART_BYTES);
  const bound = (part: number): number => start + Math.floor((part * (end - start)) / count);
  return Array.from({ length: count }, (_, part) => ({ key, start: bound(part), end: bound(part + 1) }));
}

/**
 * Returns at most two parts for each object and one for each further 512 MiB, and then the `rest`, which is too short for
 * any part but the last.
 */
export function planConcatenation(objects: readonly Sized[]): { parts: PlannedPart[]; rest: Stretch[] } {
  const parts: PlannedPart[] = [];
  let rest: Stretch[] = [];
  let filled = 0;
  for (const { key, size } of objects) {
    for (let start = 0; start < size; ) {
      if (filled === 0 && size - start > MIN_PART_BYTES) {
        parts.push(...copiedParts({ key, start, end: size }));
        break;
      }
      const end = Math.min(size, start + MIN_PART_BYTES - filled);
      rest.push({ key, start, end });
      filled += end - start;
      start = end;
      if (filled < MIN_PART_BYTES) continue;
      parts.push(rest);
      [rest, filled] = [[], 0];
    }
  }
  return { parts, rest };
}
