// Leaves the error that ended a task in the store, for `diagnose`. Each pass through the state machine has its own
// folder of notes, and none is deleted: a call that is repeated or late finds what the first found, and misleads nobody.

import type { RunState } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import type { StepName } from "../../pipeline/step-table.ts";
import { writePack } from "../../store/pack.ts";
import type { Store } from "../../store/store.ts";

export interface Failure {
  step: StepName | "tasks";
  name: string;
  message: string;
}

export function newPass(): string {
  return Math.random().toString(36).slice(2);
}

/** Lambda gives a function's error as JSON; any other cause is plain text. */
function errorIn(cause: string): { errorType?: string; errorMessage?: string } {
  try {
    return JSON.parse(cause) ?? {};
  } catch {
    return {};
  }
}

/** What a Catch put into the position. A Map's own error says nothing, so there the cause's name counts. */
export function caughtAt({ caught = {} }: RunState): Failure {
  const [[step, { Error: name, Cause = "" }]] = Object.entries(caught);
  const { errorType = name, errorMessage = Cause } = errorIn(Cause);
  return { step: step as Failure["step"], name: step === "tasks" ? errorType : name, message: String(errorMessage) };
}

function notesFolder({ work, pass }: RunState): string {
  return `${work}failures/${pass}/`;
}

export async function noteKeys(state: RunState, store: Store): Promise<string[]> {
  const keys: string[] = [];
  for await (const { key } of store.list(notesFolder(state))) keys.push(key);
  return keys;
}

export const step: ControlStep = {
  async steer(state, { store }) {
    const failure = caughtAt(state);
    const key = `${notesFolder(state)}${failure.step}-${String(state.task ?? 0).padStart(9, "0")}.pack`;
    await writePack(store, key, [], () => failure);
    return state;
  },
};
