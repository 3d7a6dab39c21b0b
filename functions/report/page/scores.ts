// The two charts of all pages' scores.
import * as Plot from "@observablehq/plot";
import { counted, grouped } from "../../base/wording.ts";
import { addDensities, BINS_A_DECADE, type Density } from "../../results/density.ts";
import type { ReportData } from "../data.ts";
import { chart, INK, logAxis, SECOND_INK } from "./chart.ts";
import { section } from "./dom.ts";
import { compact, significant } from "./numbers.ts";

const HEIGHT = 250;
const DOTS = 10;
/** Where bars start, so that a bar of one page has a height. */
const FLOOR = -0.3;

/** Scores from 10^`low` up to 10^`high`, and in-links of so many binary digits. */
interface Cell {
  low: number;
  high: number;
  digits: number;
  pages: number;
}

/** The cells of pages with a score. */
function cellsOf(density: Density, binWidth: number): Cell[] {
  return density.flatMap(([bin, digits, pages]) =>
    bin === null ? [] : { low: bin / BINS_A_DECADE, high: (bin + binWidth) / BINS_A_DECADE, digits, pages },
  );
}

function about({ low, high, pages }: Cell): string {
  return `${counted(pages, "page")}\nscore ${significant(10 ** low, 2)} to ${significant(10 ** high, 2)}`;
}

function edgesOf(cells: readonly Cell[]): number[] {
  return cells.flatMap(({ low, high }) => [low, high]);
}

export function distributionSection(data: ReportData): HTMLElement {
  const bars = cellsOf(addDensities([data.density.map(([bin, , pages]) => [bin, 0, pages])]), data.binWidth);
  const zeros = data.pages - bars.reduce((total, { pages }) => total + pages, 0);
  const lead = `How many pages have which score, on log scales.${zeros > 0 ? ` Not drawn: ${counted(zeros, "page")} with a score of 0.` : ""}`;
  if (bars.length === 0) return section("distribution", "Score distribution", lead);
  const fullest = bars.reduce((a, b) => (b.pages > a.pages ? b : a));
  const heightOf = ({ pages }: Cell): number => Math.log10(pages);
  const y = logAxis("Pages", [0, heightOf(fullest)], 7);
  const drawn = chart(`Histogram of scores. The tallest bar: ${about(fullest)}.`, HEIGHT, (width) => ({
    x: logAxis("Score", edgesOf(bars), width / 60),
    y: { ...y, domain: [FLOOR, Math.max(1, heightOf(fullest))], grid: true },
    marks: [
      Plot.rect(bars, { x1: "low", x2: "high", y1: FLOOR, y2: heightOf, fill: INK, insetLeft: 0.5, insetRight: 0.5 }),
      Plot.ruleY([FLOOR], { strokeOpacity: 0.5 }),
      Plot.tip(bars, Plot.pointerX({ x: ({ low, high }: Cell) => (low + high) / 2, y: heightOf, title: about })),
    ],
  }));
  return section("distribution", "Score distribution", lead, drawn);
}

/** A number of in-links on the axis, where the bin of d digits spans d to d + 1: the middle of its share of that. */
function placeOf(inLinks: number): number {
  return inLinks > 0 ? Math.log2(inLinks * (inLinks + 1)) / 2 + 1 : 0.5;
}

function inLinksOf(digits: number): string {
  return digits < 2
    ? counted(digits, "in-link")
    : `${grouped(2 ** (digits - 1))} to ${grouped(2 ** digits - 1)} in-links`;
}

export function inLinksSection(data: ReportData): HTMLElement {
  const heading = "Score against in-links";
  const cells = cellsOf(data.density, data.binWidth);
  if (cells.length === 0) return section("in-links", heading, "No page has a score.");
  const dots = data.top
    .slice(0, DOTS)
    .filter(([, score]) => score > 0)
    .map(([title, score, inLinks]) => ({
      x: placeOf(inLinks),
      y: Math.log10(score),
      text: `${title}\nscore ${significant(score)}\n${counted(inLinks, "in-link")}`,
    }));
  const middles = cells.map((cell) => ({
    x: cell.digits + 0.5,
    y: (cell.low + cell.high) / 2,
    text: `${about(cell)}\n${inLinksOf(cell.digits)}`,
  }));
  const end = Math.max(4, ...cells.map(({ digits }) => digits + 1));
  const fullest = Math.max(...cells.map(({ pages }) => pages));
  const counts = end < 8 ? [0, 1, 2, 5, 10, 20, 50] : [0, ...Array.from({ length: 10 }, (_, power) => 10 ** power)];
  const ticks = new Map(
    counts.filter((count) => placeOf(count) <= end).map((count) => [placeOf(count), compact(count)]),
  );
  const lead = `Stronger cells hold more pages, up to ${grouped(fullest)}. Dots are the top pages.`;
  const drawn = chart("Heat map of all pages by score and in-links, on log scales.", HEIGHT, () => ({
    x: {
      label: "In-links",
      labelArrow: "none",
      domain: [0, end],
      ticks: [...ticks.keys()],
      tickFormat: (place: number) => ticks.get(place),
      tickSize: 0,
      tickPadding: 7,
    },
    y: { ...logAxis("Score", edgesOf(cells), 6), grid: true },
    opacity: { type: "log", domain: [1, Math.max(2, fullest)], range: [0.22, 1] },
    marks: [
      Plot.rect(cells, {
        x1: "digits",
        x2: ({ digits }: Cell) => digits + 1,
        y1: "low",
        y2: "high",
        fill: INK,
        fillOpacity: "pages",
        inset: 0.3,
      }),
      Plot.dot(dots, { x: "x", y: "y", r: 3.5, fill: SECOND_INK, stroke: "var(--card)", strokeWidth: 1 }),
      Plot.tip([...dots, ...middles], Plot.pointer({ x: "x", y: "y", title: "text" })),
    ],
  }));
  return section("in-links", heading, lead, drawn);
}
