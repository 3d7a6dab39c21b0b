// Checks the execution's input, looks at every input, and names the run's folder after all that decides the result.
import { createHash } from "node:crypto";
import packageJson from "../../../package.json" with { type: "json" };
import { NO_INPUTS } from "../../base/deployment.ts";
import { BadInput } from "../../base/errors.ts";
import { type Options, parseRankOptions } from "../../base/options.ts";
import { quoted } from "../../base/wording.ts";
import { isWikiInput } from "../../dumps/name.ts";
import { readWhole, resolveAddress } from "../../inputs/source.ts";
import { type Input, type Survey, survey } from "../../inputs/survey.ts";
import { roundingAllowance } from "../../pagerank/convergence.ts";
import { readShrinks } from "../../pipeline/shrinks.ts";
import { fanOutOf, type RunState } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { requireWithinLimit } from "../../pipeline/stream-limit.ts";
import { Task } from "../../pipeline/task.ts";
import { inheritOptions, type Manifest, readManifest } from "../../results/manifest.ts";
import { writeJson } from "../../store/json.ts";
import type { Store } from "../../store/store.ts";
import { newPass } from "../recover/note.ts";

/** Raise it when a work file changes its form, so that no run resumes into files that it would misread. */
const WORK_VERSION = 2;
const UNPACK_BYTES = 256 * 2 ** 20;

/** An execution's input. */
export interface RunRequest {
  inputs: (string | Input)[];
  options?: object;
  /** A run of the same name, inputs and options goes on from the last finished task. */
  run?: string;
  /** The folder of the store where the results go. */
  results?: string;
  /** The address of earlier results, to start from and to compare with. */
  previous?: string;
  /** For `wiki:` inputs. */
  mirror?: string;
  contact?: string;
}

export interface SurveyedRequest {
  /** The inputs, as messages name them. */
  name: string;
  options: Options;
  survey: Survey;
  /** In place of inputs to parse. */
  stored?: { address: string; manifest: Manifest };
  results: string;
  previous?: string;
}

function inputsOf(request: RunRequest): Input[] {
  const given: unknown[] = Array.isArray(request?.inputs) ? request.inputs : [];
  const inputs = given.map((input) => (typeof input === "string" ? { address: input, name: input } : (input as Input)));
  if (
    inputs.length === 0 ||
    inputs.some((input) => typeof input?.address !== "string" || typeof input.name !== "string")
  ) {
    throw new BadInput(NO_INPUTS);
  }
  const unknown = Object.keys(request).find(
    (field) => !["inputs", "options", "run", "results", "previous", "mirror", "contact", "Comment"].includes(field),
  );
  if (unknown)
    throw new BadInput(`the execution's input has a field ${quoted(unknown)}.\nOptions go inside "options".`);
  return inputs;
}

function checkTolerance({ tolerance, damping }: Options): void {
  const least = 2 * roundingAllowance(damping);
  if (tolerance === undefined || tolerance >= least) return;
  throw new BadInput(
    `--tolerance ${tolerance} is below what double precision can prove at a damping of ${damping}.\n` +
      `Give at least ${(1.1 * least).toExponential(1)}.`,
  );
}

async function findStored(inputs: Input[], store: Store): Promise<SurveyedRequest["stored"]> {
  for (const { address, name } of inputs) {
    const manifest = await readManifest(address, name, store);
    if (manifest && inputs.length > 1) {
      throw new BadInput(
        `${name} is a folder of results, whose graph cannot be joined with other inputs.\nGive it alone.`,
      );
    }
    if (manifest) return { address, manifest };
  }
  return undefined;
}

async function versionOfResults(address: string, own: Store): Promise<string> {
  const { store, key } = await resolveAddress(`${address.replace(/\/$/, "")}/ranks.tsv`, own);
  const entry = await store.stat(key);
  if (!entry) throw new BadInput(`${address} has no ranks.tsv to start from.\nLeave "previous" out, or correct it.`);
  return entry.version;
}

export const step: ControlStep = {
  async steer(state, context, execution) {
    const request = state as unknown as RunRequest;
    const inputs = inputsOf(request);
    const run = String(request.run ?? execution).replace(/[^\w.-]|^\./gu, "_");
    const given = parseRankOptions(request.options ?? {});
    checkTolerance(given);
    // `fetch` sends the request back here once their files are in the store.
    if (inputs.some(({ address }) => isWikiInput(address)))
      return { request: { ...request, inputs } } as unknown as RunState;
    const task = new Task("survey", { work: "", shrinks: { splits: 0, partitions: 0, shards: 0 }, round: 1 }, context);
    const { store } = task;

    const stored = await findStored(inputs, store);
    const name =
      inputs.length > 3
        ? `${inputs[0].name} and ${inputs.length - 1} more`
        : inputs.map((input) => input.name).join(", ");
    const surveyed: SurveyedRequest = {
      name,
      options: stored ? inheritOptions(given, request.options ?? {}, stored.manifest, name) : given,
      survey: await survey(stored ? [] : inputs, given, store),
      stored,
      results: String(request.results ?? `results/${run}`).replace(/\/*$/, "/"),
      previous: request.previous,
    };
    if (context.timeLeft() < Infinity) surveyed.survey.streams.forEach(requireWithinLimit);
    const hash = createHash("sha256").update(
      JSON.stringify([packageJson.version, WORK_VERSION, context.capacity.memory, inputs, surveyed]),
    );
    if (given.personalize) hash.update(await readWhole(given.personalize, store));
    if (request.previous) hash.update(await versionOfResults(request.previous, store));

    const work = `work/${run}/${hash.digest("hex").slice(0, 16)}/`;
    const position: RunState = {
      work,
      shrinks: await readShrinks(store, work),
      pass: newPass(),
      round: 1,
      stored: stored !== undefined,
      fanOuts: { streams: fanOutOf(surveyed.survey.streams.length, UNPACK_BYTES, context.capacity) },
    };
    await task.finish({ result: surveyed }, `${work}survey/0.pack`);
    await writeJson(store, `work/${run}/current.json`, { work });
    return position;
  },
};
