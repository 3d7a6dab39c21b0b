// What the commands `history`, `check`, `release` and `retry` do.
import pMap from "p-map";
import { listSeriesNames, readLatest, requireHistory } from "../../functions/schedule/history.ts";
import type { ScheduleCommand } from "../../functions/schedule/settings.ts";
import { sendScheduleCommand } from "../../library/remote/schedule.ts";
import { withStack } from "../../library/remote/stack.ts";
import { escapeControls } from "../print.ts";
import { historyText, overviewText } from "./text.ts";

/** Prints the runs of one series, or an overview of all series. */
export function history(stackName: string, name: string | undefined): Promise<void> {
  return withStack(stackName, async ({ store }) => {
    const read = async (seriesName: string) => ({
      history: await requireHistory(store, seriesName),
      latest: await readLatest(store, seriesName),
    });
    process.stdout.write(
      name === undefined
        ? overviewText(await pMap(await listSeriesNames(store), read, { concurrency: 8 }))
        : historyText(await read(name)),
    );
  });
}

/** Has the schedule's Lambda function carry out a command, and prints its reply. */
export function send(stackName: string, command: ScheduleCommand): Promise<void> {
  return withStack(stackName, async (stack) => {
    const lines = await sendScheduleCommand(stack, command);
    if (lines.length === 0) process.stderr.write(`${stackName} has no wikis to check. Deploy it with -c wikis=NAME.\n`);
    for (const line of lines) process.stdout.write(`${escapeControls(line)}\n`);
  });
}
