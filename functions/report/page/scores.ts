// Draws the two charts of all pages' scores: a histogram, and a heat map of score against in-links.
import * as Plot from "@observablehq/plot";
import { formatCount, groupDigits } from "../../base/wording.ts";
import { addDensities, BINS_PER_DECADE, type Density } from "../../results/density.ts";
import type { ReportData } from "../data.ts";
import { chart, logAxis, PRIMARY_COLOUR, SECONDARY_COLOUR } from "./chart.ts";
import { section } from "./dom.ts";
import { formatCompact, formatSignificant } from "./numbers.ts";

const HEIGHT = 250;
/** The heat map marks this many of the top pages with a dot. */
const TOP_PAGE_DOTS = 10;
/** The exponent at which bars start. It is below log10(1), so that a bar of one page is visible. */
const BAR_BASELINE = -0.3;

/** A histogram cell: the pages with a score from 10^`low` up to 10^`high`, whose in-link count has `bitLength` bits. */
interface Cell {
  low: number;
  high: number;
  bitLength: number;
  pages: number;
}

/** Converts a histogram to cells. Pages with a score of 0 are left out, since a log scale cannot show them. */
function cellsOf(density: Density, binWidth: number): Cell[] {
  return density.flatMap(([bin, bitLength, pages]) =>
    bin === null ? [] : { low: bin / BINS_PER_DECADE, high: (bin + binWidth) / BINS_PER_DECADE, bitLength, pages },
  );
}

function describeCell({ low, high, pages }: Cell): string {
  return `${formatCount(pages, "page")}\nscore ${formatSignificant(10 ** low, 2)} to ${formatSignificant(10 ** high, 2)}`;
}

function edgesOf(cells: readonly Cell[]): number[] {
  return cells.flatMap(({ low, high }) => [low, high]);
}

export function distributionSection(data: ReportData): HTMLElement {
  const bars = cellsOf(addDensities([data.density.map(([bin, , pages]) => [bin, 0, pages])]), data.binWidth);
  const zeros = data.pages - bars.reduce((total, { pages }) => total + pages, 0);
  const lead = `How many pages have which score, on log scales.${zeros > 0 ? ` Not drawn: ${formatCount(zeros, "page")} with a score of 0.` : ""}`;
  if (bars.length === 0) return section("distribution", "Score distribution", lead);
  const fullest = bars.reduce((a, b) => (b.pages > a.pages ? b : a));
  const heightOf = ({ pages }: Cell): number => Math.log10(pages);
  const y = logAxis("Pages", [0, heightOf(fullest)], 7);
  const plot = chart(`Histogram of scores. The tallest bar: ${describeCell(fullest)}.`, HEIGHT, (width) => ({
    x: logAxis("Score", edgesOf(bars), width / 60),
    y: { ...y, domain: [BAR_BASELINE, Math.max(1, heightOf(fullest))], grid: true },
    marks: [
      Plot.rect(bars, {
        x1: "low",
        x2: "high",
        y1: BAR_BASELINE,
        y2: heightOf,
        fill: PRIMARY_COLOUR,
        insetLeft: 0.5,
        insetRight: 0.5,
      }),
      Plot.ruleY([BAR_BASELINE], { strokeOpacity: 0.5 }),
      Plot.tip(bars, Plot.pointerX({ x: ({ low, high }: Cell) => (low + high) / 2, y: heightOf, title: describeCell })),
    ],
  }));
  return section("distribution", "Score distribution", lead, plot);
}

/**
 * Returns the x position of an in-link count n. The bin of bit length d spans d to d + 1 on the axis, so n spans
 * log2(n) + 1 to log2(n + 1) + 1, and its position is the middle of that.
 */
function inLinksToX(inLinks: number): number {
  return inLinks > 0 ? Math.log2(inLinks * (inLinks + 1)) / 2 + 1 : 0.5;
}

function describeInLinksBin(bitLength: number): string {
  return bitLength < 2
    ? formatCount(bitLength, "in-link")
    : `${groupDigits(2 ** (bitLength - 1))} to ${groupDigits(2 ** bitLength - 1)} in-links`;
}

export function inLinksSection(data: ReportData): HTMLElement {
  const heading = "Score against in-links";
  const cells = cellsOf(data.density, data.binWidth);
  if (cells.length === 0) return section("in-links", heading, "No page has a score.");
  const dots = data.top
    .slice(0, TOP_PAGE_DOTS)
    .filter(([, score]) => score > 0)
    .map(([title, score, inLinks, , label]) => ({
      x: inLinksToX(inLinks),
      y: Math.log10(score),
      text: `${label === undefined ? title : `${label} (${title})`}\nscore ${formatSignificant(score)}\n${formatCount(inLinks, "in-link")}`,
    }));
  const middles = cells.map((cell) => ({
    x: cell.bitLength + 0.5,
    y: (cell.low + cell.high) / 2,
    text: `${describeCell(cell)}\n${describeInLinksBin(cell.bitLength)}`,
  }));
  const end = Math.max(4, ...cells.map(({ bitLength }) => bitLength + 1));
  const fullest = Math.max(...cells.map(({ pages }) => pages));
  const counts = end < 8 ? [0, 1, 2, 5, 10, 20, 50] : [0, ...Array.from({ length: 10 }, (_, power) => 10 ** power)];
  const ticks = new Map(
    counts.filter((count) => inLinksToX(count) <= end).map((count) => [inLinksToX(count), formatCompact(count)]),
  );
  const lead = `Stronger cells hold more pages, up to ${groupDigits(fullest)}. Dots are the top pages.`;
  const plot = chart("Heat map of all pages by score and in-links, on log scales.", HEIGHT, () => ({
    x: {
      label: "In-links",
      labelArrow: "none",
      domain: [0, end],
      ticks: [...ticks.keys()],
      tickFormat: (x: number) => ticks.get(x),
      tickSize: 0,
      tickPadding: 7,
    },
    y: { ...logAxis("Score", edgesOf(cells), 6), grid: true },
    opacity: { type: "log", domain: [1, Math.max(2, fullest)], range: [0.22, 1] },
    marks: [
      Plot.rect(cells, {
        x1: "bitLength",
        x2: ({ bitLength }: Cell) => bitLength + 1,
        y1: "low",
        y2: "high",
        fill: PRIMARY_COLOUR,
        fillOpacity: "pages",
        inset: 0.3,
      }),
      Plot.dot(dots, { x: "x", y: "y", r: 3.5, fill: SECONDARY_COLOUR, stroke: "var(--card)", strokeWidth: 1 }),
      Plot.tip([...dots, ...middles], Plot.pointer({ x: "x", y: "y", title: "text" })),
    ],
  }));
  return section("in-links", heading, lead, plot);
}
