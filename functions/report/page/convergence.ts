import * as Plot from "@observablehq/plot";
import { counted, grouped } from "../../base/wording.ts";
import type { ReportData } from "../data.ts";
import { chart, INK, logAxis, SECOND_INK } from "./chart.ts";
import { section } from "./dom.ts";
import { significant } from "./numbers.ts";

export function convergenceSection({ convergence, rounds, errorBound, options }: ReportData): HTMLElement {
  const points = convergence
    .filter(([, bound]) => bound > 0)
    .map(([round, bound]) => ({
      round,
      exponent: Math.log10(bound),
      text: `Round ${grouped(round)}\nerror at most ${significant(bound, 2)}`,
    }));
  if (points.length === 0) return section("convergence", "Convergence", "No round was run.");
  const goal = options.tolerance === undefined ? [] : [Math.log10(options.tolerance)];
  const lead = `After ${counted(rounds, "round")}, the scores as probabilities are within ${significant(errorBound, 2)} of the exact ones, all errors added up.`;
  const place = { x: "round", y: "exponent" };
  const drawn = chart("The error bound after each round, on a log scale.", 280, (width) => ({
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
      ...logAxis("Error bound", [...points.map(({ exponent }) => exponent), ...goal], 8),
      grid: true,
      insetTop: 12,
      insetBottom: 8,
    },
    marks: [
      Plot.ruleY(goal, { stroke: SECOND_INK, strokeDasharray: "4 3" }),
      Plot.text(goal, {
        y: Plot.identity,
        text: () => "tolerance",
        frameAnchor: "left",
        dx: 4,
        dy: -9,
        fill: SECOND_INK,
      }),
      Plot.line(points, { ...place, stroke: INK, strokeWidth: 2 }),
      Plot.dot(points.length > 60 ? points.slice(-1) : points, { ...place, r: 3, fill: INK }),
      Plot.tip(points, Plot.pointerX({ ...place, title: "text" })),
    ],
  }));
  return section("convergence", "Convergence", lead, drawn);
}
