/** The summary lists this many of the missing pages that the most pages link to. */
export const MAX_WANTED = 50;

interface Wanted {
  id: number;
  links: number;
}

/** Inserts a title after those with as many links. Returns the links that a title must exceed to stay in the list. */
function insert(wanted: Wanted[], title: Wanted): number {
  wanted.splice(wanted.findLastIndex((other) => other.links >= title.links) + 1, 0, title);
  if (wanted.length > MAX_WANTED) wanted.pop();
  return wanted[MAX_WANTED - 1]?.links ?? 0;
}

/** Given the number of links to each missing title, returns the titles with the most, in descending order. */
export function mostWanted(links: Uint32Array): Wanted[] {
  const wanted: Wanted[] = [];
  for (let id = 0, threshold = 0; id < links.length; id++)
    if (links[id] > threshold) threshold = insert(wanted, { id, links: links[id] });
  return wanted;
}
