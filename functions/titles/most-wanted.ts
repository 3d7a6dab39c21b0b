/** The summary lists this many of the missing pages that the most pages link to. */
const MAX_WANTED = 50;

/** Given the number of links to each missing title, returns the titles with the most, in descending order. */
export function mostWanted(links: Uint32Array): { id: number; links: number }[] {
  const wanted: { id: number; links: number }[] = [];
  for (let id = 0, threshold = 0; id < links.length; id++) {
    if (links[id] <= threshold) continue;
    wanted.splice(wanted.findLastIndex((other) => other.links >= links[id]) + 1, 0, { id, links: links[id] });
    if (wanted.length > MAX_WANTED) threshold = wanted.pop()?.links ?? 0;
  }
  return wanted;
}
