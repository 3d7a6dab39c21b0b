// Encodes `sitelinks.tsv`, which has a row of item, wiki and title for each page that stands behind a ranked item.
import { copyBytes, type TitleList, viewOf } from "../titles/title-list.ts";

const TAB = 9;
const LINE_FEED = 10;
const COLON = 0x3a;
/** An item takes at most a "Q" and ten digits. A tab and a line feed make up the rest of what a row adds to a sitelink. */
const MAX_ADDED_BYTES = 13;

/**
 * Returns the rows for sitelinks such as "dewiki:Meer". `targets` has each one's index into `items` and `alive`, and an
 * item that is not alive gets no rows.
 */
export function encodeSitelinkRows(
  { bounds, bytes }: TitleList,
  targets: Uint32Array,
  items: TitleList,
  alive: Uint8Array,
): Uint8Array {
  const rows = new Uint8Array(bytes.length + MAX_ADDED_BYTES * targets.length);
  const [view, sitelinkBytes, itemBytes] = [rows, bytes, items.bytes].map(viewOf);
  let at = 0;
  for (let i = 0; i < targets.length; i++) {
    const item = targets[i];
    if (!alive[item]) continue;
    at = copyBytes(itemBytes, items.bounds[item], items.bounds[item + 1], view, at);
    rows[at++] = TAB;
    const wikiStart = at;
    at = copyBytes(sitelinkBytes, bounds[i], bounds[i + 1], view, at);
    rows[rows.indexOf(COLON, wikiStart)] = TAB;
    rows[at++] = LINE_FEED;
  }
  return rows.subarray(0, at);
}
