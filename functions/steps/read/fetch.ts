// Copies the dumps that `wiki:` inputs name into the store, over as many calls as that takes, and then gives `survey`
// the request again with their files in those inputs' place. An embedded run has done the same into its cache.
import type { MirrorEnvironment } from "../../base/deployment.ts";
import { RunFailed } from "../../base/errors.ts";
import { parseRankOptions } from "../../base/options.ts";
import { copyDump, inputsOf } from "../../dumps/copy.ts";
import { type Dump, findDump } from "../../dumps/find.ts";
import { AskedToWait, type Mirror } from "../../dumps/mirror.ts";
import { isWikiInput, parseWikiInput } from "../../dumps/name.ts";
import { DUMPS_FOLDER, takeTurn } from "../../dumps/turns.ts";
import type { Input } from "../../inputs/survey.ts";
import type { RunState } from "../../pipeline/state.ts";
import type { ControlStep, StepContext } from "../../pipeline/step.ts";
import { TAKEN } from "../../store/lease.ts";
import type { RunRequest } from "./survey.ts";

/** No new piece is begun with less time left, and one that is under way is given up at half of it. */
const MARGIN_MS = 90_000;
/** A longer `Retry-After` is spent in a Wait state, which costs nothing. */
const PATIENCE_MS = 1000;
const POLL_SECONDS = 30;
/** Each is 9 events of the execution's 25,000. Behind other copies they last about 17 hours. */
const MOST_WAITS = 2000;
const MOST_STALLS = 6;
const LONGEST_WAIT_SECONDS = 86_400;

/** The message between this step's calls. */
export interface Fetching {
  request: Omit<RunRequest, "inputs"> & { inputs: Input[] };
  /** By address. Once found, a dump stays the one to copy. */
  dumps?: Record<string, Dump>;
  /** Until the next call. */
  seconds?: number;
  waits?: number;
  /** The bytes so far, and the turns in a row that have added none. */
  copied?: number;
  stalls?: number;
}

/** Notes in `at` how far it comes, and returns whether every dump is whole. */
async function copyAll(state: Required<Fetching>, mirror: Mirror, { store, timeLeft }: StepContext): Promise<boolean> {
  const { format } = parseRankOptions(state.request.options ?? {});
  for (const { address } of state.request.inputs) {
    if (isWikiInput(address)) state.dumps[address] ??= await findDump(mirror, parseWikiInput(address), format);
  }
  const mustPause = (nextMs: number): boolean => timeLeft() < MARGIN_MS + nextMs;
  let earlier = 0;
  for (const dump of Object.values(state.dumps)) {
    let own = 0;
    const onBytes = (copied: number): void => {
      own = copied;
      if (earlier + own > state.copied) [state.copied, state.stalls] = [earlier + own, 0];
    };
    if (!(await copyDump(dump, { mirror, store, folder: DUMPS_FOLDER, mustPause, onBytes }))) return false;
    earlier += own;
  }
  return true;
}

function waiting(state: Required<Fetching>, seconds: number, why: string): Fetching {
  if (state.stalls < MOST_STALLS && state.waits < MOST_WAITS && seconds <= LONGEST_WAIT_SECONDS) {
    return { ...state, seconds: Math.max(1, Math.ceil(seconds)), waits: state.waits + 1 };
  }
  const names = state.request.inputs.map(({ address }) => address).filter(isWikiInput);
  throw new RunFailed(`${names.join(", ")} cannot be copied: ${why}\nRun again later, or try another --mirror.`);
}

async function fetchDumps(given: Fetching, context: StepContext): Promise<Fetching | RunRequest> {
  const state = { dumps: {}, seconds: 0, waits: 0, copied: 0, stalls: 0, ...given };
  const environment = process.env as MirrorEnvironment;
  const { mirror = environment.DUMPRANK_MIRROR, contact = environment.DUMPRANK_CONTACT } = state.request;
  const timeLeftMs = context.timeLeft();
  const signal =
    timeLeftMs < Infinity ? AbortSignal.timeout(Math.max(0, Math.floor(timeLeftMs - MARGIN_MS / 2))) : undefined;
  const turn = { settings: { mirror, contact }, store: context.store, timeLeftMs, signal, patienceMs: PATIENCE_MS };
  try {
    const whole = await takeTurn({ kind: "copy", ...turn }, (server) => {
      state.stalls++;
      return copyAll(state, server, context);
    });
    if (whole === TAKEN)
      return waiting(state, Math.min(POLL_SECONDS, 1.5 ** state.waits), "other copies leave it no turn.");
    if (whole) {
      const filesOf = (input: Input): Input[] =>
        isWikiInput(input.address)
          ? inputsOf(state.dumps[input.address], DUMPS_FOLDER, (key) => `store:${key}`)
          : [input];
      return { ...state.request, inputs: state.request.inputs.flatMap(filesOf) };
    }
  } catch (error) {
    if (error instanceof AskedToWait) return waiting(state, (error.until - Date.now()) / 1000, error.message);
    if (!signal?.aborted || !(error instanceof Error && /^(Abort|Timeout)Error$/.test(error.name))) throw error;
  }
  // Longer than those who wait for a turn, so that a large wiki lets a small one through.
  return waiting(state, POLL_SECONDS + 5, "the server is too slow, or cannot send the rest of a file.");
}

export const step: ControlStep = {
  steer: (state, context) => fetchDumps(state as unknown as Fetching, context) as unknown as Promise<RunState>,
};
