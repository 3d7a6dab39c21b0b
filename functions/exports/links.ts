import type { Links } from "../graph/links.ts";
import { copyBytes, type TitleList, viewOf } from "../titles/title-list.ts";

const PIECE = 2 ** 20;

/** Some rows of `links.tsv`. Each piece is overwritten by the next. */
export function* linkRows({ pairs }: Links, sourceTitles: TitleList, targetTitles: TitleList): Iterable<Uint8Array> {
  let bytes = new Uint8Array(Math.min(PIECE, 32 * pairs.length));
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
    bytes[at++] = 9;
    at = copyBytes(targets, targetTitles.bounds[target], targetTitles.bounds[target + 1], view, at);
    bytes[at++] = 10;
  }
  yield bytes.subarray(0, at);
}
