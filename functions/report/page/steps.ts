// Draws the timeline of the steps, beside a table of their measurements.
import * as Plot from "@observablehq/plot";
import { formatCount, groupDigits } from "../../base/wording.ts";
import type { Stage } from "../../results/summary.ts";
import type { ReportData } from "../data.ts";
import { chart, PRIMARY_COLOUR } from "./chart.ts";
import { type Column, element, section, table } from "./dom.ts";
import { formatBytes, formatDuration } from "./numbers.ts";

/** These heights must match those of the table's rows in style.css, so that each bar lines up with its row. */
const ROW_HEIGHT = 26;
const HEAD_HEIGHT = 30;

const COLUMNS: Column[] = [
  ["Step", "text"],
  ["Tasks", "number"],
  ["Time", "number"],
  ["Read", "number"],
  ["Written", "number"],
];

/** Returns the time from the start of the run to the latest end of a stage. */
export function elapsedSeconds(stages: readonly Stage[]): number {
  return Math.max(0, ...stages.map(({ start, seconds }) => start + seconds));
}

export function stepsSection({ stages, steps }: ReportData): HTMLElement {
  const total = (of: (stage: Stage) => number): number => stages.reduce((sum, stage) => sum + of(stage), 0);
  const end = Math.max(0.001, elapsedSeconds(stages));
  const [unit, unitName] = end > 7200 ? [3600, "h"] : end > 180 ? [60, "min"] : [1, "s"];
  // The steps of a round alternate, so each also gets a pale bar that lasts until the first stage after the loop.
  const roundStages = stages.filter((stage) => steps[stage.name]?.inRound);
  const afterLoop = stages[stages.indexOf(roundStages[roundStages.length - 1]) + 1];
  const loopEnd = afterLoop?.start ?? end;
  const lead =
    `${formatCount(
      total(({ tasks }) => tasks),
      "task",
    )} read ${formatBytes(total(({ bytesRead }) => bytesRead))} ` +
    `and wrote ${formatBytes(total(({ bytesWritten }) => bytesWritten))}. A bar starts with its step's first task, and is as long as the step was busy.` +
    (roundStages.length > 0 ? " The steps of a round take turns within their pale bars." : "");
  const bar = { y: "name", x1: ({ start }: Stage) => start / unit, fill: PRIMARY_COLOUR, insetTop: 6, insetBottom: 6 };
  const plot = chart(
    "Timeline of the steps. The table has its figures.",
    HEAD_HEIGHT + ROW_HEIGHT * stages.length,
    (width) => ({
      marginTop: HEAD_HEIGHT,
      marginBottom: 0,
      marginLeft: 60,
      marginRight: 20,
      x: {
        axis: "top",
        label: null,
        domain: [0, end / unit],
        ticks: Math.min(8, width / 110),
        tickFormat: (time: number) => `${time} ${unitName}`,
        tickSize: 0,
        tickPadding: 9,
        grid: true,
      },
      y: { label: null, domain: stages.map((stage) => stage.name), padding: 0, tickSize: 0, tickPadding: 8 },
      marks: [
        Plot.barX(roundStages, { ...bar, x2: loopEnd / unit, fillOpacity: 0.2 }),
        // The negative inset makes even the shortest step's bar two pixels long.
        Plot.barX(stages, {
          ...bar,
          x2: ({ start, seconds }: Stage) => (start + seconds) / unit,
          insetRight: -2,
          rx: 1,
        }),
      ],
    }),
  );
  const rows = stages.map((stage) => [
    element("span", {}, `${stage.name} `, element("small", {}, steps[stage.name]?.description)),
    groupDigits(stage.tasks),
    formatDuration(stage.seconds),
    formatBytes(stage.bytesRead),
    formatBytes(stage.bytesWritten),
  ]);
  return section("steps", "Steps", lead, element("div", { class: "timeline" }, plot, table(COLUMNS, rows)));
}
