import pMap from "p-map";
import { knownNames, readLatest, requireHistory } from "../../functions/schedule/history.ts";
import type { ScheduleCommand } from "../../functions/schedule/settings.ts";
import { sendOrder } from "../../library/remote/schedule.ts";
import { withStack } from "../../library/remote/stack.ts";
import { shown } from "../print.ts";
import { historyText, overviewText } from "./text.ts";

export function history(stackName: string, name: string | undefined): Promise<void> {
  return withStack(stackName, async ({ store }) => {
    const read = async (one: string) => ({
      history: await requireHistory(store, one),
      latest: await readLatest(store, one),
    });
    process.stdout.write(
      name === undefined
        ? overviewText(await pMap(await knownNames(store), read, { concurrency: 8 }))
        : historyText(await read(name)),
    );
  });
}

export function order(stackName: string, given: ScheduleCommand): Promise<void> {
  return withStack(stackName, async (stack) => {
    const said = await sendOrder(stack, given);
    if (said.length === 0) process.stderr.write(`${stackName} has no wikis to check. Deploy it with -c wikis=NAME.\n`);
    for (const line of said) process.stdout.write(`${shown(line)}\n`);
  });
}
