// Starts, finds and stops a stack's executions.
import { setTimeout as sleep } from "node:timers/promises";
import {
  DescribeExecutionCommand,
  ExecutionAlreadyExists,
  ExecutionDoesNotExist,
  type ExecutionStatus,
  paginateListExecutions,
  StartExecutionCommand,
  StopExecutionCommand,
} from "@aws-sdk/client-sfn";
import { BadInput } from "../../functions/base/errors.ts";
import { formatCount, quoteInput } from "../../functions/base/wording.ts";
import type { RunRequest } from "../../functions/pipeline/state.ts";
import { digestOf, isFresh, today } from "./reuse.ts";
import type { Stack } from "./stack.ts";

/** Step Functions limits an input to 256 KiB, and the first state needs a margin because it wraps the input. */
const MAX_INPUT_BYTES = 250_000;
const MAX_BACKOFF_MS = 30_000;

/** The part of an execution's input that the user decides. `startOrJoin` adds the run's name. */
type StackRequest = Pick<RunRequest, "inputs" | "options" | "mirror" | "contact">;

export interface ExecutionListing {
  name: string;
  status: ExecutionStatus;
  started: Date;
  stopped?: Date;
}

export interface Execution extends ExecutionListing {
  /** The run's name, which selects its work files. An execution that resumes an earlier one has the same run. */
  run: string;
  /** The folder of the results, once it has succeeded. */
  results?: string;
  error?: string;
  cause?: string;
}

function arnOf(stack: Stack, name: string): string {
  return `${stack.stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
}

async function findExecution(stack: Stack, name: string): Promise<Execution | undefined> {
  try {
    const found = await stack.stepFunctions.send(new DescribeExecutionCommand({ executionArn: arnOf(stack, name) }));
    const { status = "RUNNING", startDate: started = new Date(), stopDate: stopped, error, cause } = found;
    const run: string = JSON.parse(found.input ?? "{}")?.run ?? name;
    const results: string | undefined = JSON.parse(found.output ?? "{}")?.results;
    return { name, status, started, stopped, run, results, error, cause };
  } catch (error) {
    if (error instanceof ExecutionDoesNotExist) return undefined;
    throw error;
  }
}

/** Returns the named execution, or throws `BadInput`. A name that Step Functions would refuse is not looked up. */
export async function describeExecution(stack: Stack, name: string): Promise<Execution> {
  const execution = /^[^\s<>{}[\]?*"#%\\^|~`$&,;:/]{1,80}$/.test(name) ? await findExecution(stack, name) : undefined;
  if (execution) return execution;
  throw new BadInput(
    `the stack ${stack.name} has no execution ${quoteInput(name)}.\n\`dumprank status --stack ${stack.name}\` lists them.`,
  );
}

/**
 * Like `describeExecution`, for an execution that is known to exist. Step Functions is eventually consistent and may
 * not find a new execution at first, so this retries.
 */
export async function describeKnownExecution(stack: Stack, name: string): Promise<Execution> {
  for (let pause = 250; pause < MAX_BACKOFF_MS; pause *= 2) {
    const execution = await findExecution(stack, name);
    if (execution) return execution;
    await sleep(pause);
  }
  return describeExecution(stack, name);
}

/** Lists up to `max` executions, newest first. */
export async function listExecutions(
  stack: Stack,
  max: number,
  statusFilter?: ExecutionStatus,
): Promise<ExecutionListing[]> {
  const listed: ExecutionListing[] = [];
  const request = { stateMachineArn: stack.stateMachineArn, statusFilter };
  for await (const { executions = [] } of paginateListExecutions({ client: stack.stepFunctions }, request)) {
    for (const { name = "", status = "RUNNING", startDate = new Date(), stopDate } of executions) {
      listed.push({ name, status, started: startDate, stopped: stopDate });
    }
    if (listed.length >= max) break;
  }
  return listed.slice(0, max);
}

/** Whether a new execution should reuse the work files of this one, which has ended. */
function canResume(execution: Execution): boolean {
  return execution.status !== "SUCCEEDED" && execution.error !== "BadInput" && isFresh(execution.run);
}

/**
 * Starts an execution for a request, or joins the one that is already running it.
 * The executions of one request are named DIGEST-1, DIGEST-2 and so on, and Step Functions allows each name only once.
 * So a repeated request joins a running execution or resumes the work of a failed one, and two running executions never
 * share work files.
 */
export async function startOrJoin(
  stack: Stack,
  request: StackRequest,
): Promise<{ name: string; how: "Started" | "Resumed" | "Joined" }> {
  const bytes = Buffer.byteLength(JSON.stringify(request));
  if (bytes > MAX_INPUT_BYTES) {
    throw new BadInput(
      `the ${formatCount(request.inputs.length, "input")} and the options take ${formatCount(bytes, "byte")}, and an execution takes ${formatCount(MAX_INPUT_BYTES, "byte")}.\nGive a folder in place of its files, and --personalize in place of --from.`,
    );
  }
  const digest = digestOf([stack.version, request]);
  let earlier: Execution | undefined;
  for (let attempt = 1; ; attempt++) {
    const name = `${digest}-${attempt}`;
    const execution = await findExecution(stack, name);
    if (!execution) {
      const resumed = earlier && canResume(earlier) ? earlier.run : undefined;
      const run = resumed ?? `${today()}-${name}`;
      const input = JSON.stringify({ ...request, run });
      try {
        await stack.stepFunctions.send(
          new StartExecutionCommand({ stateMachineArn: stack.stateMachineArn, name, input }),
        );
        return { name, how: resumed ? "Resumed" : "Started" };
      } catch (error) {
        if (error instanceof ExecutionAlreadyExists) return { name, how: "Joined" };
        throw error;
      }
    }
    if (execution.status === "RUNNING") return { name, how: "Joined" };
    earlier = execution;
  }
}

export async function stopExecution(stack: Stack, name: string): Promise<void> {
  await stack.stepFunctions.send(
    new StopExecutionCommand({ executionArn: arnOf(stack, name), cause: "dumprank cancel" }),
  );
}
