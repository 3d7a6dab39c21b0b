// What one split sends to one partition. Every partition reads from every split, so this is a single section of the
// split's pack, which keeps that pack's index short. It holds, in this order:
//
//   header     four 32-bit numbers: the count of titles, that of stamps, 1 if there are details, and padding
//   details    the stamps, the mentions and the marks
//   titles     packed (see packed-titles.ts)
import { bytesOf, type Pack, type Section, viewAs } from "../store/pack.ts";
import type { PackedTitles } from "./packed-titles.ts";

const HEADER_BYTES = 16;

export interface TitleDetails {
  /** `marks` and `mentions` have an entry for each title. */
  marks: Uint8Array;
  mentions: Uint32Array;
  /** A time and a revision for each title that is marked PAGE. */
  stamps: Float64Array;
}

export interface SentTitles {
  titles: PackedTitles;
  /** These are absent for a format in which every label is a page. */
  details?: TitleDetails;
}

function sectionName(partition: number): string {
  return `${partition}/titles`;
}

export function sentTitlesSection(partition: number, { titles, details }: SentTitles): Section {
  async function* content(): AsyncIterable<Uint8Array> {
    yield bytesOf(Uint32Array.of(titles.count, details?.stamps.length ?? 0, details ? 1 : 0, 0));
    if (details) yield* [details.stamps, details.mentions, details.marks].map(bytesOf);
    yield titles.bytes;
  }
  return [sectionName(partition), content()];
}

/** Returns the size of the buffer that `readSentTitles` needs. */
export function sentBytes(pack: Pack<unknown>, partition: number): number {
  return pack.size(sectionName(partition));
}

/** The arrays that this returns are views of `into`. */
export async function readSentTitles(pack: Pack<unknown>, partition: number, into: Uint8Array): Promise<SentTitles> {
  const bytes = await pack.read(sectionName(partition), 0, Infinity, into);
  let at = 0;
  function take(length: number): Uint8Array {
    at += length;
    return bytes.subarray(at - length, at);
  }
  const [count, stamps, hasDetails] = viewAs(Uint32Array, take(HEADER_BYTES));
  const details = hasDetails
    ? {
        stamps: viewAs(Float64Array, take(8 * stamps)),
        mentions: viewAs(Uint32Array, take(4 * count)),
        marks: take(count),
      }
    : undefined;
  return { titles: { count, bytes: bytes.subarray(at) }, details };
}
