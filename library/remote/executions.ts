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
import { counted, quoted } from "../../functions/base/wording.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { digestOf, isFresh, today } from "./reuse.ts";
import type { Stack } from "./stack.ts";

/** Step Functions takes 256 KiB, and the first state wraps the input. */
const MOST_INPUT_BYTES = 250_000;
const LONGEST_PAUSE_MS = 30_000;

export interface Request {
  inputs: Input[];
  options: object;
  mirror?: string;
  contact?: string;
}

export interface Listed {
  name: string;
  status: ExecutionStatus;
  started: Date;
  stopped?: Date;
}

export interface Execution extends Listed {
  /** Names the work files, which an execution may take over from an earlier one. */
  run: string;
  /** The folder of the results, once it has succeeded. */
  results?: string;
  error?: string;
  cause?: string;
}

function arnOf(stack: Stack, name: string): string {
  return `${stack.stateMachineArn.replace(":stateMachine:", ":execution:")}:${name}`;
}

async function find(stack: Stack, name: string): Promise<Execution | undefined> {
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

export async function describe(stack: Stack, name: string): Promise<Execution> {
  const execution = /^[^\s<>{}[\]?*"#%\\^|~`$&,;:/]{1,80}$/.test(name) ? await find(stack, name) : undefined;
  if (execution) return execution;
  throw new BadInput(
    `the stack ${stack.name} has no execution ${quoted(name)}.\n\`dumprank status --stack ${stack.name}\` lists them.`,
  );
}

/** As `describe`, for one that is known to exist: Step Functions may deny for a moment that a new one does. */
export async function describeKnown(stack: Stack, name: string): Promise<Execution> {
  for (let pause = 250; pause < LONGEST_PAUSE_MS; pause *= 2) {
    const execution = await find(stack, name);
    if (execution) return execution;
    await sleep(pause);
  }
  return describe(stack, name);
}

/** The newest first. */
export async function list(stack: Stack, most: number, statusFilter?: ExecutionStatus): Promise<Listed[]> {
  const listed: Listed[] = [];
  const request = { stateMachineArn: stack.stateMachineArn, statusFilter };
  for await (const { executions = [] } of paginateListExecutions({ client: stack.stepFunctions }, request)) {
    for (const { name = "", status = "RUNNING", startDate = new Date(), stopDate } of executions) {
      listed.push({ name, status, started: startDate, stopped: stopDate });
    }
    if (listed.length >= most) break;
  }
  return listed.slice(0, most);
}

function canResume(execution: Execution): boolean {
  return execution.status !== "SUCCEEDED" && execution.error !== "BadInput" && isFresh(execution.run);
}

/**
 * The executions of one request are named DIGEST-1, DIGEST-2…, and Step Functions gives a name out once. So the same
 * request joins an execution that is running, takes over the work of one that failed, and never shares work files with
 * another that runs.
 */
export async function startOrJoin(
  stack: Stack,
  request: Request,
): Promise<{ name: string; how: "Started" | "Resumed" | "Joined" }> {
  const bytes = Buffer.byteLength(JSON.stringify(request));
  if (bytes > MOST_INPUT_BYTES) {
    throw new BadInput(
      `the ${counted(request.inputs.length, "input")} and the options take ${counted(bytes, "byte")}, and an execution takes ${counted(MOST_INPUT_BYTES, "byte")}.\nGive a folder in place of its files, and --personalize in place of --from.`,
    );
  }
  const digest = digestOf([stack.version, request]);
  let earlier: Execution | undefined;
  for (let attempt = 1; ; attempt++) {
    const name = `${digest}-${attempt}`;
    const execution = await find(stack, name);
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

export async function stop(stack: Stack, name: string): Promise<void> {
  await stack.stepFunctions.send(
    new StopExecutionCommand({ executionArn: arnOf(stack, name), cause: "dumprank cancel" }),
  );
}
