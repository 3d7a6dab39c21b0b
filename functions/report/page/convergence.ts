// Draws the section that plots the error bound after each round.
import * as Plot from "@observablehq/plot";
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { chart, logAxis, PRIMARY_COLOUR, SECONDARY_COLOUR } from "./chart.ts";
import { section } from "./dom.ts";
import { formatSignificant } from "./numbers.ts";

export function convergenceSection({ convergence, rounds, errorBound, options }: ReportData): HTMLElement {
  const points = convergence
    .filter(([, bound]) => bound > 0)
    .map(([round, bound]) => ({
      round,
      exponent: Math.log10(bound),
      text: `Round ${groupDigits(round)}\nerror at most ${formatSignificant(bound, 2)}`,
    }));
  if (points.length === 0) return section("convergence", "Convergence", "No round was run.");
  const toleranceLine = options.tolerance === undefined ? [] : [Math.log10(options.tolerance)];
  const lead = `After ${formatCount(rounds, "round")}, the scores as probabilities are within ${formatSignificant(errorBound, 2)} of the exact ones, all errors added up.`;
  const position = { x: "round", y: "exponent" };
  const plot = chart("The error bound after each round, on a log scale.", 280, (width) => ({
    x: {
      label: "Round",
      labelArrow: "none",
      domain: [0, rounds],
      ticks: Math.min(rounds, width / 70),
      tickFormat: ",d",
      tickSize: 0,
      tickPadding: 7,
    },
    y: {
      ...logAxis("Error bound", [...points.map(({ exponent }) => exponent), ...toleranceLine], 8),
      grid: true,
      insetTop: 12,
      insetBottom: 8,
    },
    marks: [
      Plot.ruleY(toleranceLine, { stroke: SECONDARY_COLOUR, strokeDasharray: "4 3" }),
      Plot.text(toleranceLine, {
        y: Plot.identity,
        text: () => "tolerance",
        frameAnchor: "left",
        dx: 4,
        dy: -9,
        fill: SECONDARY_COLOUR,
      }),
      Plot.line(points, { ...position, stroke: PRIMARY_COLOUR, strokeWidth: 2 }),
      Plot.dot(points.length > 60 ? points.slice(-1) : points, { ...position, r: 3, fill: PRIMARY_COLOUR }),
      Plot.tip(points, Plot.pointerX({ ...position, title: "text" })),
    ],
  }));
  return section("convergence", "Convergence", lead, plot);
}
