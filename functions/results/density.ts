// Counts pages by score and in-links, for the report's charts. The report's script imports this file too.

/**
 * A sparse two-dimensional histogram of pages, with logarithmic bins. A score's bin is
 * floor(BINS_PER_DECADE * log10(score)), or null for a score of 0. An in-link count's bin is its bit length, so those
 * bins hold 0, 1, 2 to 3, 4 to 7, and so on.
 */
export type Density = [scoreBin: number | null, inLinksBin: number, pages: number][];

export const BINS_PER_DECADE = 5;

/** Adds the pages from row `first` to `counts` until a score is below `minScore`, and returns that row's index. */
function countInLinks(
  pages: Uint32Array,
  first: number,
  scores: Float64Array,
  minScore: number,
  inLinks: Uint32Array,
  counts: Uint32Array,
): number {
  let row = first;
  for (; row < pages.length && scores[pages[row]] >= minScore; row++) counts[32 - Math.clz32(inLinks[pages[row]])]++;
  return row;
}

/** Builds the histogram of `pages`, which must be sorted by score, highest first. */
export function densityOf(pages: Uint32Array, scores: Float64Array, inLinks: Uint32Array): Density {
  const density: Density = [];
  for (let row = 0; row < pages.length; ) {
    const first = scores[pages[row]];
    const bin = first > 0 ? Math.floor(BINS_PER_DECADE * Math.log10(first)) : null;
    const minScore = bin === null ? 0 : Math.min(first, Math.max(Number.MIN_VALUE, 10 ** (bin / BINS_PER_DECADE)));
    const counts = new Uint32Array(33);
    row = countInLinks(pages, row, scores, minScore, inLinks, counts);
    for (let bits = 0; bits < counts.length; bits++) if (counts[bits] > 0) density.push([bin, bits, counts[bits]]);
  }
  return density;
}

/** Adds histograms cell by cell. Repeated cells within one histogram are merged too. */
export function addDensities(densities: readonly Density[]): Density {
  const cells = new Map<string, Density[number]>();
  for (const [score, inLinks, pages] of densities.flat()) {
    cells.set(`${score} ${inLinks}`, [score, inLinks, pages + (cells.get(`${score} ${inLinks}`)?.[2] ?? 0)]);
  }
  return [...cells.values()];
}
