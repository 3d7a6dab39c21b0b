import { grouped } from "../../functions/base/wording.ts";
import type { History, Latest, Run } from "../../functions/schedule/history.ts";
import { shown, table } from "../print.ts";

interface Stored {
  history: History;
  latest: Latest | undefined;
}

function noteOf(run: Run, latest: Latest | undefined): string {
  if (run.date === latest?.date) return "latest";
  if (run.state === "running") return run.execution ?? "";
  return run.problem?.split("\n")[0] ?? (run.removed && run.pages !== undefined ? "no longer kept" : "");
}

/** The newest run first. */
export function historyText({ history, latest }: Stored): string {
  const rows = history.runs.toReversed().map((run) => {
    const sizes = [run.pages, run.links, run.rounds].map((count) => (count === undefined ? "-" : grouped(count)));
    return [run.date, run.state, `${run.tries}`, ...sizes, noteOf(run, latest)];
  });
  const ending = [
    latest && `Latest: ${latest.results}`,
    history.checkProblem && `The last check failed: ${history.checkProblem.split("\n")[0]}`,
  ].flatMap((line) => (line ? [`${shown(line)}\n`] : []));
  return (
    table([["date", "state", "tries", "pages", "links", "rounds", "note"], ...rows]).replace(/ +$/gm, "") +
    ending.join("")
  );
}

export function overviewText(all: readonly Stored[]): string {
  const rows = all.map(({ history: { name, runs }, latest }) => [
    latest?.date ?? "-",
    runs.at(-1)?.date ?? "-",
    runs.at(-1)?.state ?? "-",
    name,
  ]);
  return table([["latest", "newest", "state", "name"], ...rows]);
}
