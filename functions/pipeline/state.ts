// The JSON messages that pass between the states of the state machine. Step Functions limits a message to 256 KiB, so
// these hold only counts and flags, and everything larger is in the store.
import type { Options } from "../base/options.ts";
import type { Dump } from "../dumps/find.ts";
import type { Input } from "../inputs/survey.ts";
import type { FanOut, FanOuts } from "./fan-out.ts";
import type { MapStepName, Shrinkable, StepName } from "./step-table.ts";

/** An execution's input: what to rank, and with which options. */
export interface RunRequest {
  inputs: (string | Input)[];
  options?: object;
  /** A run with the same name, inputs and options as an earlier one goes on from that one's last finished task. */
  run?: string;
  /** The folder of the store where the results go. */
  results?: string;
  /** The address of earlier results, to start from and to compare with. */
  previous?: string;
  /** The dump server for `wiki:` inputs, and the contact for the User-Agent of every web request. */
  mirror?: string;
  contact?: string;
  /** Remarks for the summary on how the dumps of `wiki:` inputs were chosen. The download sets them. */
  notes?: string[];
  /** Ends the execution after `join`, without results. That leaves the graphs of the listed wikis for a later one. */
  joinOnly?: true;
}

/** The state while `fetch` copies the dumps of `wiki:` inputs. It ends by sending `survey` a new request. */
export interface FetchState {
  request: Omit<RunRequest, "inputs"> & { inputs: Input[] };
  /** The run's name, and a random name for this execution of it. A ranking by item stores its progress under them. */
  run: string;
  attempt: string;
  /** In any other ranking, the dump that each `wiki:` address was found to mean, even if a newer one has appeared. */
  dumps: Record<string, Dump>;
  /** How long to wait before the next call. */
  seconds: number;
  /** How often the execution has waited. */
  waits: number;
  /** The bytes copied so far. */
  copied: number;
  /** How many calls in a row have had a connection to the server and copied nothing. */
  stalls: number;
}

/** How often each kind of task has been shrunk to a quarter of its size. */
export type Shrinks = Record<Shrinkable, number>;

export const NO_SHRINKS: Shrinks = { splits: 0, partitions: 0, shards: 0 };

/** All that is needed to find a run's work files. */
export interface WorkLocation {
  /** The run's folder in the store. */
  work: string;
  shrinks: Shrinks;
  /** The round in progress, counted from 1. */
  round: number;
}

/** What every state after `survey` has. */
export interface PassState extends WorkLocation {
  /** A random name for this pass through the state machine. A new pass starts after each repair or shrinking. */
  pass: string;
}

/** The state of the top-level execution, from `survey` to `publish`. */
export interface RunState extends PassState {
  /** The input is the stored graph of an earlier run. */
  stored: boolean;
  dangling: Options["dangling"];
  /** The execution ends after `join`. */
  joinOnly: boolean;
  /** The tasks of each Map. A step adds an entry as soon as it knows the count. */
  fanOuts: FanOuts;
  /** The step that has just returned has paused, and must be called again. */
  again: boolean;
  /** The bytes to parse, which `plan` sets for the progress display. */
  inputBytes: number;
  /** Templates are expanded. `plan` sets it. */
  expands: boolean;
  /** All labels are numeric. `gather` sets it. */
  numbered: boolean;
  /** Not every title is a page. `tally` sets it. */
  declaresPages: boolean;
  /** The graph has several shards. `shard` sets it. */
  sharded: boolean;
  /** The last round is done. `locate` sets it. */
  converged: boolean;
  /** How many files `publish` has verified, joined from their parts and copied, in its earlier calls. */
  verified: number;
  joined: number;
  copied: number;
  /** The store's token for the file that `publish` has joined in part. */
  token?: string;
  /** How often damaged work files have been made again. */
  repairs: number;
}

/** The state of one item of a Map. */
export interface ItemState extends PassState {
  /** The number of the task to run, counted from 0. */
  task: number;
  /** How many tasks the whole Map has. */
  count: number;
  /** The task has paused, or this item has another task to run. */
  again?: boolean;
}

/** The state of the child execution that runs the rounds of the sharded loop. */
export interface RoundState extends PassState {
  fanOuts: { shards: FanOut };
  /** This execution is to run another round. */
  again?: boolean;
  /** The error bound after the last round, for the progress display. */
  errorBound?: number;
}

/** What a Catch adds to a state: the error, under the name of the step that failed, or under `tasks` for a whole Map. */
export interface Caught {
  caught: Partial<Record<StepName | "tasks", { Error: string; Cause?: string }>>;
}

/** The output of an execution that succeeded. */
export interface PublishedState extends WorkLocation {
  again: false;
  /** The folder of the store that holds the results. */
  results: string;
}

/** The state that leads to a Fail state. */
export interface FailedState {
  failure: { name: "BadInput" | "RunFailed"; message: string };
}

/** Anything that a step can return. */
export type ExecutionState = RunRequest | FetchState | RunState | ItemState | RoundState | PublishedState | FailedState;

/** The steps outside a Map that are given something other than a `RunState`. */
interface SpecialInputs {
  survey: RunRequest;
  fetch: FetchState;
  check: RoundState;
  note: (ItemState | RoundState) & Caught;
  diagnose: (RunRequest | FetchState | RunState) & Caught;
}

/** The state that a step is given. */
export type InputOf<Name extends StepName> = Name extends keyof SpecialInputs
  ? SpecialInputs[Name]
  : Name extends MapStepName
    ? ItemState
    : RunState;

/** What a Task state sends to a Lambda or a worker thread. Only `survey` is sent the execution's name. */
export type Message = { [Name in StepName]: { step: Name; state: InputOf<Name>; execution?: string } }[StepName];

function newPassName(): string {
  return Math.random().toString(36).slice(2);
}

/** Returns the state in which `fetch` is first called. */
export function startOfFetch(request: FetchState["request"], run: string): FetchState {
  return { request, run, attempt: newPassName(), dumps: {}, seconds: 0, waits: 0, copied: 0, stalls: 0 };
}

/** Returns the state in which a pass through the state machine starts. */
export function startOfPass(
  run: Pick<RunState, "work" | "shrinks" | "stored" | "dangling" | "joinOnly" | "fanOuts" | "repairs">,
): RunState {
  const { work, shrinks, stored, dangling, joinOnly, fanOuts, repairs } = run;
  const unknownSoFar = {
    inputBytes: 0,
    expands: false,
    numbered: false,
    declaresPages: false,
    sharded: false,
    converged: false,
    verified: 0,
    joined: 0,
    copied: 0,
  };
  return {
    work,
    shrinks,
    round: 1,
    pass: newPassName(),
    stored,
    dangling,
    joinOnly,
    fanOuts,
    repairs,
    again: false,
    ...unknownSoFar,
  };
}
