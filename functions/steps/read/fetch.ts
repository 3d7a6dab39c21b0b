// Copies the dumps that `wiki:` inputs name into the store, over as many calls as that takes. It then sends `survey` the
// request again, with the dumps' files in place of those inputs. In a ranking by item, a wiki list takes the place
// of each. Only a stack runs this step: an embedded run downloads into its cache before the state machine starts.

import type { MirrorEnvironment } from "../../base/deployment.ts";
import { RunFailed } from "../../base/errors.ts";
import { parseRankOptions } from "../../base/options.ts";
import { copyDump, inputsOf } from "../../dumps/copy.ts";
import { dumpFormatOf, findDump } from "../../dumps/find.ts";
import { notesOnGaps, withWholeDump } from "../../dumps/gaps.ts";
import { AskedToWait, type Mirror } from "../../dumps/mirror.ts";
import { DUMPS_FOLDER, takeTurn } from "../../dumps/turns.ts";
import { copyWikis } from "../../dumps/wiki-copies.ts";
import { isWikiInput, parseWikiInput } from "../../dumps/wiki-input.ts";
import type { Input } from "../../inputs/survey.ts";
import type { FetchState, RunRequest } from "../../pipeline/state.ts";
import type { ControlStep, StepContext } from "../../pipeline/step.ts";
import { LEASE_TAKEN } from "../../store/lease.ts";

/** No piece of a file is started with less time left than this. One under way is abandoned when half of it is left. */
const MARGIN_MS = 90_000;
/** The Lambda sleeps through a `Retry-After` up to this long. A longer one is spent in a Wait state, which is free. */
const MAX_SLEEP_MS = 1000;
const POLL_SECONDS = 30;
/** A wait adds 9 events to the execution's history, which holds 25,000. This many waits for a turn last 17 hours. */
const MAX_WAITS = 2000;
const MAX_STALLS = 6;
const MAX_WAIT_SECONDS = 86_400;

/** Copies as much as time allows, and records its progress in `state`. Once all is copied, it returns the new request. */
type Copy = (state: FetchState, mirror: Mirror, context: StepContext) => Promise<RunRequest | undefined>;

const copyAsFiles: Copy = async (state, mirror, { store, timeLeft }) => {
  const { format } = parseRankOptions(state.request.options ?? {});
  for (const { address } of state.request.inputs) {
    if (isWikiInput(address)) state.dumps[address] ??= await findDump(mirror, parseWikiInput(address), format);
  }
  const mustPause = (nextMs: number): boolean => timeLeft() < MARGIN_MS + nextMs;
  let earlier = 0;
  for (const [address, found] of Object.entries(state.dumps)) {
    let current = 0;
    const onBytes = (copied: number): void => {
      current = copied;
      if (earlier + current > state.copied) [state.copied, state.stalls] = [earlier + current, 0];
    };
    const wanted = { format, isPinned: parseWikiInput(address).date !== undefined };
    const isCopied = await withWholeDump(mirror, found, wanted, (dump) => {
      // The bytes of a dump that was given up no longer count, or its replacement would seem to make no progress.
      if (dump !== found) [state.dumps[address], state.copied, state.stalls] = [dump, earlier, 0];
      return copyDump(dump, { mirror, store, folder: DUMPS_FOLDER, mustPause, onBytes });
    });
    if (!isCopied) return undefined;
    earlier += current;
  }
  const filesOf = (input: Input): Input[] =>
    isWikiInput(input.address) ? inputsOf(state.dumps[input.address], DUMPS_FOLDER, (key) => `store:${key}`) : [input];
  const notes = notesOnGaps(Object.values(state.dumps));
  return { ...state.request, inputs: state.request.inputs.flatMap(filesOf), notes };
};

const copyAsLists: Copy = async (state, mirror, { store, timeLeft }) => {
  const { request, run, attempt } = state;
  const options = parseRankOptions(request.options ?? {});
  // This throws for a format without items, before anything is downloaded.
  dumpFormatOf(options);
  const lists = await copyWikis(mirror, {
    store,
    run,
    attempt,
    options,
    addresses: request.inputs.map(({ address }) => address).filter(isWikiInput),
    mustPause: (nextMs) => timeLeft() < MARGIN_MS + nextMs,
    onProgress: () => {
      state.stalls = 0;
    },
  });
  if (!lists) return undefined;
  const inputs = request.inputs.map(({ name, address }) => ({ name, address: lists.get(address) ?? address }));
  return { ...request, inputs };
};

/** Returns the state that makes the execution wait and call again, or throws if it has waited too often or too long. */
function waitOrFail(state: FetchState, seconds: number, why: string): FetchState {
  if (state.stalls < MAX_STALLS && state.waits < MAX_WAITS && seconds <= MAX_WAIT_SECONDS) {
    return { ...state, seconds: Math.max(1, Math.ceil(seconds)), waits: state.waits + 1 };
  }
  const names = state.request.inputs.map(({ address }) => address).filter(isWikiInput);
  throw new RunFailed(`${names.join(", ")} cannot be copied: ${why}\nRun again later, or try another --mirror.`);
}

async function fetchDumps(given: FetchState, context: StepContext): Promise<FetchState | RunRequest> {
  const state = structuredClone(given);
  const environment = process.env as MirrorEnvironment;
  const { mirror = environment.DUMPRANK_MIRROR, contact = environment.DUMPRANK_CONTACT } = state.request;
  const timeLeftMs = context.timeLeft();
  const signal =
    timeLeftMs < Infinity ? AbortSignal.timeout(Math.max(0, Math.floor(timeLeftMs - MARGIN_MS / 2))) : undefined;
  const turn = { settings: { mirror, contact }, store: context.store, timeLeftMs, signal, maxWaitMs: MAX_SLEEP_MS };
  const copy = parseRankOptions(state.request.options ?? {}).byItem ? copyAsLists : copyAsFiles;
  try {
    const request = await takeTurn({ kind: "copy", ...turn }, (server) => {
      state.stalls++;
      return copy(state, server, context);
    });
    if (request === LEASE_TAKEN)
      return waitOrFail(state, Math.min(POLL_SECONDS, 1.5 ** state.waits), "other copies leave it no turn.");
    if (request) return request;
  } catch (error) {
    if (error instanceof AskedToWait) return waitOrFail(state, (error.until - Date.now()) / 1000, error.message);
    if (!signal?.aborted || !(error instanceof Error && /^(Abort|Timeout)Error$/.test(error.name))) throw error;
  }
  // This copy waits longer than those that poll for a turn, so that a large wiki lets a small one go in between.
  return waitOrFail(state, POLL_SECONDS + 5, "the server is too slow, or cannot send the rest of a file.");
}

export const step: ControlStep<"fetch"> = { control: fetchDumps };
