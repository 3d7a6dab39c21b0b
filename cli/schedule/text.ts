// Formats the schedule's histories as text, for `dumprank history`.
import { groupDigits } from "../../functions/base/wording.ts";
import type { History, Latest, Run } from "../../functions/schedule/history.ts";
import { escapeControls, formatTable } from "../print.ts";

interface StoredSeries {
  history: History;
  latest: Latest | undefined;
}

function noteOf(run: Run, latest: Latest | undefined): string {
  if (run.date === latest?.date) return "latest";
  if (run.state === "running") return run.execution ?? "";
  return run.problem?.split("\n")[0] ?? (run.removed && run.pages !== undefined ? "no longer kept" : "");
}

/** Formats the runs of one series, newest first. */
export function historyText({ history, latest }: StoredSeries): string {
  const rows = history.runs.toReversed().map((run) => {
    const sizes = [run.pages, run.links, run.rounds].map((count) => (count === undefined ? "-" : groupDigits(count)));
    return [run.date, run.state, `${run.tries}`, ...sizes, noteOf(run, latest)];
  });
  const footer = [
    latest && `Latest: ${latest.results}`,
    history.checkProblem && `The last check failed: ${history.checkProblem.split("\n")[0]}`,
  ].flatMap((line) => (line ? [`${escapeControls(line)}\n`] : []));
  return (
    formatTable([["date", "state", "tries", "pages", "links", "rounds", "note"], ...rows]).replace(/ +$/gm, "") +
    footer.join("")
  );
}

/** Formats one row per series: the date of its latest published result, and the date and state of its newest run. */
export function overviewText(all: readonly StoredSeries[]): string {
  const rows = all.map(({ history: { name, runs }, latest }) => [
    latest?.date ?? "-",
    runs.at(-1)?.date ?? "-",
    runs.at(-1)?.state ?? "-",
    name,
  ]);
  return formatTable([["latest", "newest", "state", "name"], ...rows]);
}
