// An interpreter for the part of the Amazon States Language in ../language.ts. docs/architecture.md says why no library
// serves.
import { setTimeout as sleep } from "node:timers/promises";
import type { Machine, MapState, Retrier, TaskState, Template, Test } from "../language.ts";

/** What the interpreter needs from its caller. */
export interface Host {
  /** The execution's name. */
  name: string;
  /** Runs a Task state. Retry and Catch match what it throws by the error's name. */
  call(input: unknown): Promise<unknown>;
  /** Called on entering a state. `execution` is the same object for all states of one execution or one Map item. */
  entered?(name: string, input: unknown, execution: object): void;
  /** Waits before a retry, and in a Wait state. */
  wait?(seconds: number): Promise<void>;
  signal?: AbortSignal;
}

/** An error by its name in the States Language, with the cause that a Catch would pass on. */
export class StateError extends Error {
  constructor(
    override readonly name: string,
    cause: string,
  ) {
    super(cause);
  }
}

/** Returns the value at a path such as `$.a.b`, or undefined. */
function find(data: unknown, path: string): unknown {
  const fields = path.split(".").slice(1);
  return fields.reduce((value, field) => (value instanceof Object ? Reflect.get(value, field) : undefined), data);
}

/** As `find`, but a missing value is an error, as it is in Step Functions. */
function select(data: unknown, path: string): unknown {
  const value = find(data, path);
  if (value === undefined) throw new Error(`the path ${path} selects nothing`);
  return value;
}

/** Returns a copy of `data` that has `value` at the path with these fields. */
function insert(data: unknown, [field, ...rest]: string[], value: unknown): unknown {
  return field === undefined ? value : { ...(data as object), [field]: insert(find(data, `$.${field}`), rest, value) };
}

/** Evaluates `Parameters` or an `ItemSelector`. A path that starts with `$$` selects from the context object. */
function fillTemplate(template: Template, data: unknown, context: object): object {
  const entries = Object.entries(template).map(([key, value]) => {
    if (typeof value === "object") return [key, fillTemplate(value, data, context)];
    if (!key.endsWith(".$")) return [key, value];
    return [key.slice(0, -2), select(String(value).startsWith("$$") ? context : data, String(value))];
  });
  return Object.fromEntries(entries);
}

function testHolds(test: Test, data: unknown): boolean {
  if ("IsPresent" in test) return (find(data, test.Variable) !== undefined) === test.IsPresent;
  const value = select(data, test.Variable);
  if ("BooleanEquals" in test) return value === test.BooleanEquals;
  return value === ("NumericEquals" in test ? test.NumericEquals : test.StringEquals);
}

function matches({ ErrorEquals }: { ErrorEquals: string[] }, error: StateError): boolean {
  return ErrorEquals.includes(error.name) || ErrorEquals.includes("States.ALL");
}

async function runTask(state: TaskState, data: unknown, host: Host): Promise<unknown> {
  const input = fillTemplate(state.Parameters, data, { Execution: { Name: host.name } });
  const retries = new Map<Retrier, number>();
  for (;;) {
    try {
      return await host.call(input);
    } catch (thrown) {
      host.signal?.throwIfAborted();
      const { name, message } = thrown instanceof Error ? thrown : new Error(String(thrown));
      const error = new StateError(name, JSON.stringify({ errorType: name, errorMessage: message }));
      const retrier = state.Retry.find((candidate) => matches(candidate, error));
      const retried = (retrier && retries.get(retrier)) ?? 0;
      if (!retrier || retried >= retrier.MaxAttempts) throw error;
      retries.set(retrier, retried + 1);
      const { IntervalSeconds = 1, BackoffRate = 2, MaxDelaySeconds = Infinity, JitterStrategy } = retrier;
      const longest = Math.min(MaxDelaySeconds, IntervalSeconds * BackoffRate ** retried);
      const seconds = JitterStrategy ? longest * Math.random() : longest;
      await (host.wait?.(seconds) ?? sleep(seconds * 1000, undefined, { signal: host.signal }));
    }
  }
}

/** After a failure no further item starts, and those under way finish first. */
async function runMap(state: MapState, data: unknown, host: Host): Promise<unknown> {
  const items = select(data, state.ItemsPath) as unknown[];
  const failures: unknown[] = [];
  let next = 0;
  async function work(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      const input = fillTemplate(state.ItemSelector, data, { Map: { Item: { Value: items[next++] } } });
      await interpret(state.ItemProcessor, input, host).catch((error: unknown) => failures.push(error));
    }
  }
  // A MaxConcurrency of 0 sets no limit.
  const width = Math.min(items.length, (select(data, state.MaxConcurrencyPath) as number) || Infinity);
  await Promise.all(Array.from({ length: width }, work));
  if (failures.length === 0) return data;
  const [failure] = failures;
  throw failure instanceof StateError
    ? new StateError("States.ExceedToleratedFailureThreshold", failure.message)
    : failure;
}

/** Returns the execution's output. A Fail state, or an error that nothing catches, is thrown as a `StateError`. */
export async function interpret(machine: Machine, input: unknown, host: Host): Promise<unknown> {
  const execution = {};
  let data = input;
  for (let name = machine.StartAt; ; ) {
    host.signal?.throwIfAborted();
    host.entered?.(name, data, execution);
    const state = machine.States[name];
    if (state.Type === "Succeed") return select(data, state.OutputPath ?? "$");
    if (state.Type === "Fail") {
      throw new StateError(state.Error, state.CausePath ? String(select(data, state.CausePath)) : (state.Cause ?? ""));
    }
    if (state.Type === "Choice") {
      name = state.Choices.find((test) => testHolds(test, data))?.Next ?? state.Default;
      continue;
    }
    if (state.Type === "Wait") {
      const seconds = select(data, state.SecondsPath) as number;
      await (host.wait?.(seconds) ?? sleep(seconds * 1000, undefined, { signal: host.signal }));
      name = state.Next;
      continue;
    }
    try {
      data = await (state.Type === "Task" ? runTask(state, data, host) : runMap(state, data, host));
      name = state.Next;
    } catch (error) {
      const catcher = error instanceof StateError && state.Catch?.find((candidate) => matches(candidate, error));
      if (!catcher) throw error;
      data = insert(data, catcher.ResultPath.split(".").slice(1), { Error: error.name, Cause: error.message });
      name = catcher.Next;
    }
  }
}
