// The first step. It checks the execution's input, looks at every input file, and names the run's work folder after a
// hash of everything that decides the result. A run that is started again thus finds the work that it has already done.

import { createHash } from "node:crypto";
import packageJson from "../../../package.json" with { type: "json" };
import { NO_INPUTS_MESSAGE, WORK_VERSION } from "../../base/deployment.ts";
import { BadInput } from "../../base/errors.ts";
import { type Options, parseRankOptions } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { isWikiInput } from "../../dumps/wiki-input.ts";
import { resolveAddress } from "../../inputs/address.ts";
import { readWholeFile } from "../../inputs/source.ts";
import { type Input, survey } from "../../inputs/survey.ts";
import { roundingAllowance } from "../../pagerank/convergence.ts";
import { fanOutOf } from "../../pipeline/fan-out.ts";
import { currentWorkKey } from "../../pipeline/progress.ts";
import type { SurveyedRequest } from "../../pipeline/receipts.ts";
import { readShrinks } from "../../pipeline/shrinks.ts";
import { NO_SHRINKS, type RunRequest, startOfFetch, startOfPass } from "../../pipeline/state.ts";
import type { ControlStep } from "../../pipeline/step.ts";
import { requireWithinLimit } from "../../pipeline/stream-limit.ts";
import { Task } from "../../pipeline/task.ts";
import { inheritOptions } from "../../results/inherit-options.ts";
import { readManifest } from "../../results/manifest.ts";
import { writeJson } from "../../store/json.ts";
import type { Store } from "../../store/store.ts";

/** The memory that a task of `unpack` is planned to take. */
const UNPACK_BYTES = 256 * 2 ** 20;

/** Returns the inputs in their long form. Anyone can start an execution with any JSON, so nothing is taken on trust. */
function inputsOf(request: RunRequest): Input[] {
  const given: unknown[] = Array.isArray(request?.inputs) ? request.inputs : [];
  const inputs = given.map((input) => (typeof input === "string" ? { address: input, name: input } : (input as Input)));
  if (
    inputs.length === 0 ||
    inputs.some((input) => typeof input?.address !== "string" || typeof input.name !== "string")
  ) {
    throw new BadInput(NO_INPUTS_MESSAGE);
  }
  const unknown = Object.keys(request).find(
    (field) => !["inputs", "options", "run", "results", "previous", "mirror", "contact", "Comment"].includes(field),
  );
  if (unknown)
    throw new BadInput(`the execution's input has a field ${quoteInput(unknown)}.\nOptions go inside "options".`);
  return inputs;
}

function checkTolerance({ tolerance, damping }: Options): void {
  const smallest = 2 * roundingAllowance(damping);
  if (tolerance === undefined || tolerance >= smallest) return;
  throw new BadInput(
    `--tolerance ${tolerance} is below what double precision can prove at a damping of ${damping}.\n` +
      `Give at least ${(1.1 * smallest).toExponential(1)}.`,
  );
}

/** Returns the stored graph if the input is a folder of results. */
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

async function versionOfResults(address: string, runStore: Store): Promise<string> {
  const { store, key } = await resolveAddress(`${address.replace(/\/$/, "")}/ranks.tsv`, runStore);
  const entry = await store.stat(key);
  if (!entry) throw new BadInput(`${address} has no ranks.tsv to start from.\nLeave "previous" out, or correct it.`);
  return entry.version;
}

export const step: ControlStep<"survey"> = {
  async control(request, context, execution) {
    const inputs = inputsOf(request);
    const run = String(request.run ?? execution).replace(/[^\w.-]|^\./gu, "_");
    const given = parseRankOptions(request.options ?? {});
    checkTolerance(given);
    if (inputs.some(({ address }) => isWikiInput(address))) {
      // `fetch` copies these dumps into the store, and then sends the request back here with their files as inputs.
      return startOfFetch({ ...request, inputs }, run);
    }
    const task = new Task("survey", { work: "", shrinks: NO_SHRINKS, round: 1 }, context);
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
    if (given.personalize) hash.update(await readWholeFile(given.personalize, store));
    if (request.previous) hash.update(await versionOfResults(request.previous, store));

    const work = `work/${run}/${hash.digest("hex").slice(0, 16)}/`;
    const shrinks = await readShrinks(store, work);
    await task.finish({ result: surveyed }, `${work}survey/0.pack`);
    await writeJson(store, currentWorkKey(run), { work });
    return startOfPass({
      work,
      shrinks,
      stored: stored !== undefined,
      dangling: surveyed.options.dangling,
      fanOuts: { streams: fanOutOf(surveyed.survey.streams.length, UNPACK_BYTES, context.capacity) },
      repairs: 0,
    });
  },
};
