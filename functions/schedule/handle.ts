// Dispatches the events that invoke the schedule: the periodic rule, an upload, the end of one of its executions, and a
// user's command. Any of them may arrive twice, late, or at the same time as another.
import { BadInput } from "../base/errors.ts";
import { advance, seriesNameOf } from "./advance.ts";
import { check } from "./check.ts";
import { release, retry } from "./commands.ts";
import { readHistory, requireHistory } from "./history.ts";
import { withSeries } from "./series.ts";
import type { ExecutionOutcome, Services } from "./services.ts";
import type { ScheduleCommand, ScheduleReply } from "./settings.ts";
import { deliveryDate, deliveryOf, fingerprintOf } from "./uploads.ts";

export type ScheduleEvent =
  | ScheduleCommand
  | { "detail-type": "Scheduled Event" }
  | {
      "detail-type": "Step Functions Execution Status Change";
      detail: ExecutionOutcome & { name: string; input?: string };
    }
  | { Records: { Sns: { Message: string } }[] };

interface UploadEvent {
  eventTime: string;
  s3: { object: { key: string; sequencer?: string } };
}

/** Adds a run for an upload, unless the event is a duplicate or the content has not changed. */
async function handleUpload({ eventTime, s3: { object } }: UploadEvent, services: Services): Promise<void> {
  // S3 events encode the key as in an HTML form, with + for a space.
  const delivery = deliveryOf(decodeURIComponent(object.key.replaceAll("+", " ")));
  if (!delivery) return;
  const { name, source } = delivery;
  const event = `${eventTime} ${object.sequencer}`;
  await withSeries(name, services, async (series) => {
    const { runs } = series.history;
    const content = await fingerprintOf(source, services.store);
    const last = runs.at(-1);
    const repeated = runs.some((run) => run.source === source && run.upload?.event === event);
    const unchanged = last?.source === source && last.upload?.content === content && last.state !== "failed";
    if (content && !repeated && !unchanged) {
      series.add({ date: deliveryDate(new Date(eventTime), source, runs), source, upload: { event, content } });
    }
    await advance(series);
  });
}

async function handleCommand(command: ScheduleCommand, services: Services): Promise<ScheduleReply> {
  if (command.order === "check") return { said: await check(services) };
  try {
    await requireHistory(services.store, command.name);
    const act = { release, retry }[command.order];
    return { said: [await withSeries(command.name, services, (series) => act(series, command.date))] };
  } catch (error) {
    if (error instanceof BadInput) return { refused: error.message };
    throw error;
  }
}

export async function handle(event: ScheduleEvent, services: Services): Promise<ScheduleReply> {
  if ("order" in event) return handleCommand(event, services);
  if ("Records" in event) {
    // The test message that S3 sends when the notification is set up has no records.
    const uploads = event.Records.flatMap(({ Sns }): UploadEvent[] => JSON.parse(Sns.Message).Records ?? []);
    for (const upload of uploads) await handleUpload(upload, services);
  } else if ("detail" in event && event["detail-type"] === "Step Functions Execution Status Change") {
    const name = seriesNameOf(String(JSON.parse(event.detail.input ?? "{}")?.results));
    if (name && (await readHistory(services.store, name))) {
      await withSeries(name, services, (series) => advance(series, { ended: event.detail }));
    }
  } else return { said: await check(services) };
  return { said: [] };
}
