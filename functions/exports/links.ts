// Encodes `links.tsv`, which has a row of source title and target title for each link.
import type { Links } from "../graph/links.ts";
import { copyBytes, type TitleList, viewOf } from "../titles/title-list.ts";

const TAB = 9;
const LINE_FEED = 10;
const CHUNK_BYTES = 2 ** 20;

/**
 * Yields the rows for these links, whose sources and targets are indexes into the two title lists. The buffer is
 * reused, so each chunk must be consumed before the next is requested.
 */
export function* encodeLinkRows(
  { pairs }: Links,
  sourceTitles: TitleList,
  targetTitles: TitleList,
): Iterable<Uint8Array> {
  let bytes = new Uint8Array(Math.min(CHUNK_BYTES, 32 * pairs.length));
  let view = viewOf(bytes);
  const [sources, targets] = [viewOf(sourceTitles.bytes), viewOf(targetTitles.bytes)];
  let at = 0;
  for (let link = 0; link < pairs.length; link += 2) {
    const source = pairs[link];
    const target = pairs[link + 1];
    const length =
      sourceTitles.bounds[source + 1] -
      sourceTitles.bounds[source] +
      targetTitles.bounds[target + 1] -
      targetTitles.bounds[target] +
      2;
    if (at + length > bytes.length) {
      yield bytes.subarray(0, at);
      at = 0;
      if (length > bytes.length) bytes = new Uint8Array(length);
      view = viewOf(bytes);
    }
    at = copyBytes(sources, sourceTitles.bounds[source], sourceTitles.bounds[source + 1], view, at);
    bytes[at++] = TAB;
    at = copyBytes(targets, targetTitles.bounds[target], targetTitles.bounds[target + 1], view, at);
    bytes[at++] = LINE_FEED;
  }
  yield bytes.subarray(0, at);
}
