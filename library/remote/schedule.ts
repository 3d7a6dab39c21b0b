// Sends a command to a stack's schedule. The schedule's Lambda function carries it out, so the user needs no permission
// to write results.
import { InvokeCommand, LambdaClient } from "@aws-sdk/client-lambda";
import { BadInput, RunFailed } from "../../functions/base/errors.ts";
import { SCHEDULE_OUTPUTS, type ScheduleCommand, type ScheduleReply } from "../../functions/schedule/settings.ts";
import { clientSettings } from "../../functions/store/s3-client.ts";
import type { Stack } from "./stack.ts";

/** The function sends nothing until it returns, which may take its full 15 minutes. */
const SOCKET_TIMEOUT_MS = 930_000;

/** Invokes the schedule's function, and returns the lines of its reply. */
export async function sendScheduleCommand(stack: Stack, command: ScheduleCommand): Promise<string[]> {
  const lambda = new LambdaClient(clientSettings(SOCKET_TIMEOUT_MS));
  const { Payload } = await lambda.send(
    new InvokeCommand({ FunctionName: stack.output(SCHEDULE_OUTPUTS.function), Payload: JSON.stringify(command) }),
  );
  const reply: ScheduleReply | { errorMessage: string } = JSON.parse(Payload?.transformToString() ?? "{}");
  if ("said" in reply) return reply.said;
  if ("refused" in reply) throw new BadInput(reply.refused);
  throw new RunFailed(`the schedule of ${stack.name} failed: ${reply.errorMessage}`);
}
