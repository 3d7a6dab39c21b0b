// Everything that calls the schedule: the daily rule, an upload, the end of one of its executions, and commands.
// Any of them may come twice, late, or at the same time as another.
import { BadInput } from "../base/errors.ts";
import { advance, nameOfResults } from "./advance.ts";
import { check } from "./check.ts";
import { readHistory, requireHistory } from "./history.ts";
import { release, retry } from "./orders.ts";
import { withSeries } from "./series.ts";
import type { Outcome, Services } from "./services.ts";
import type { Answer, ScheduleCommand } from "./settings.ts";
import { contentOf, dateOf, deliveryOf } from "./uploads.ts";

export type Call =
  | ScheduleCommand
  | { "detail-type": "Scheduled Event" }
  | { "detail-type": "Step Functions Execution Status Change"; detail: Outcome & { name: string; input?: string } }
  | { Records: { Sns: { Message: string } }[] };

interface Upload {
  eventTime: string;
  s3: { object: { key: string; sequencer?: string } };
}

async function uploaded({ eventTime, s3: { object } }: Upload, services: Services): Promise<void> {
  // An event has its key as a form would send it.
  const delivery = deliveryOf(decodeURIComponent(object.key.replaceAll("+", " ")));
  if (!delivery) return;
  const { name, source } = delivery;
  const event = `${eventTime} ${object.sequencer}`;
  await withSeries(name, services, async (series) => {
    const { runs } = series.history;
    const content = await contentOf(source, services.store);
    const last = runs.at(-1);
    const repeated = runs.some((run) => run.source === source && run.upload?.event === event);
    const unchanged = last?.source === source && last.upload?.content === content && last.state !== "failed";
    if (content && !repeated && !unchanged) {
      series.add({ date: dateOf(new Date(eventTime), source, runs), source, upload: { event, content } });
    }
    await advance(series);
  });
}

async function obey(order: ScheduleCommand, services: Services): Promise<Answer> {
  if (order.order === "check") return { said: await check(services) };
  try {
    await requireHistory(services.store, order.name);
    const act = { release, retry }[order.order];
    return { said: [await withSeries(order.name, services, (series) => act(series, order.date))] };
  } catch (error) {
    if (error instanceof BadInput) return { refused: error.message };
    throw error;
  }
}

export async function handle(call: Call, services: Services): Promise<Answer> {
  if ("order" in call) return obey(call, services);
  if ("Records" in call) {
    // S3's test message, which it sends when the notification is set up, has no records.
    const uploads = call.Records.flatMap(({ Sns }): Upload[] => JSON.parse(Sns.Message).Records ?? []);
    for (const upload of uploads) await uploaded(upload, services);
  } else if ("detail" in call && call["detail-type"] === "Step Functions Execution Status Change") {
    const name = nameOfResults(String(JSON.parse(call.detail.input ?? "{}")?.results));
    if (name && (await readHistory(services.store, name))) {
      await withSeries(name, services, (series) => advance(series, { ended: call.detail }));
    }
  } else return { said: await check(services) };
  return { said: [] };
}
