// All that the schedule knows of the world outside it.
import type { MirrorSettings } from "../dumps/mirror.ts";
import type { RunRequest } from "../pipeline/state.ts";
import type { Store } from "../store/store.ts";
import type { Notice } from "./history.ts";
import type { Settings } from "./settings.ts";

/** Of an execution, in Step Functions' words. */
export interface Outcome {
  status: string;
  error?: string;
  cause?: string;
}

export interface Services {
  store: Store;
  /** The names that messages give. */
  bucket: string;
  stack: string;
  settings: Settings;
  mirror: MirrorSettings;
  /** Does nothing if there is an execution of that name. */
  start(execution: string, request: RunRequest): Promise<void>;
  /** Undefined if there is no such execution. */
  outcomeOf(execution: string): Promise<Outcome | undefined>;
  send(name: string, notice: Notice): Promise<void>;
  measureStale(wikis: number): void;
  now(): Date;
  /** Milliseconds until the call is cut off. */
  timeLeft(): number;
}
