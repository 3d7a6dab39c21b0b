// Keeps what is costly to load from one task of a step to the next, in a worker thread or a warm Lambda.
import type { StepName } from "./step-table.ts";

let kept: { step: StepName; key: string; value: unknown } | undefined;

/**
 * Lends `use` the value that was last loaded for `key`, or loads it. The key must name all that the value depends on.
 * A value is kept only after a success, and is never lent twice at once.
 */
export async function withWarm<Value, Result>(
  step: StepName,
  key: string,
  load: () => Promise<Value>,
  use: (value: Value) => Promise<Result>,
): Promise<Result> {
  const warm = kept?.key === key ? (kept.value as Value) : undefined;
  kept = undefined;
  const value = warm ?? (await load());
  const result = await use(value);
  kept = { step, key, value };
  return result;
}

/** How long an idle thread holds on to a value from `linger`. */
const LINGER_MS = 1000;

let lingering: { step: StepName; value: unknown; timer: NodeJS.Timeout } | undefined;

/**
 * Keeps a task's objects from the garbage collector until the step's next task has made its own. A collection tends to
 * end between two tasks. If it finds no object of a class alive, V8 discards the code that it has optimised for them.
 */
export function linger(step: StepName, value: unknown): void {
  stopLingering();
  lingering = { step, value, timer: setTimeout(stopLingering, LINGER_MS).unref() };
}

function stopLingering(): void {
  clearTimeout(lingering?.timer);
  lingering = undefined;
}

/** Frees the memory when a task of another step begins. */
export function releaseUnless(step: StepName): void {
  if (kept?.step !== step) kept = undefined;
  if (lingering?.step !== step) stopLingering();
}
