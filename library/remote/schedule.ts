// Gives a stack's schedule an order. Its function carries it out, and so a command needs no right to write results.
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import { type Answer, SCHEDULE_OUTPUTS, type ScheduleCommand } from "../../functions/schedule/settings.ts";
import { clientSettings } from "../../functions/store/s3-client.ts";
import type { Stack } from "./stack.ts";

/** The function says nothing until it ends, which may take all of its 15 minutes. */
const SILENCE_MS = 930_000;

/** Returns what the function says, line by line. */
export async function sendOrder(stack: Stack, order: ScheduleCommand): Promise<string[]> {
  const settings = clientSettings();
  const lambda = new LambdaClient({
    ...settings,
    requestHandler: { ...settings.requestHandler, socketTimeout: SILENCE_MS },
  });
  const { Payload } = await lambda.send(
    new InvokeCommand({ FunctionName: stack.output(SCHEDULE_OUTPUTS.function), Payload: JSON.stringify(order) }),
  );
  const answer: Answer | { errorMessage: string } = JSON.parse(Payload?.transformToString() ?? "{}");
  if ("said" in answer) return answer.said;
  if ("refused" in answer) throw new BadInput(answer.refused);
  throw new RunFailed(`the schedule of ${stack.name} failed: ${answer.errorMessage}`);
}
