// The first step. It checks the execution's input, looks at every input file, and names the run's work folder after a
// hash of everything that decides the result. A run that is started again thus finds the work that it has already done.

import { createHash } from "node:crypto";
import packageJson from "../../../package.json" with { type: "json" };
import { type MirrorEnvironment, NO_INPUTS_MESSAGE, WORK_VERSION } from "../../base/deployment.ts";
import { BadInput } from "../../base/errors.ts";
import { type Options, parseRankOptions } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { isAllWikipedias, isWikiInput, parseWikiInput } from "../../dumps/wiki-input.ts";
import { isWikiList } from "../../dumps/wiki-list.ts";
import { refuseWikidataXml } from "../../dumps/wikidata.ts";
import { resolveAddress } from "../../inputs/address.ts";
import { readWholeFile } from "../../inputs/source.ts";
import { withSqlInPlace } from "../../inputs/sql-gzip.ts";
import { type Input, type Survey, survey } from "../../inputs/survey.ts";
import { roundingAllowance } from "../../pagerank/convergence.ts";
import { fanOutOf } from "../../pipeline/fan-out.ts";
import { currentWorkKey } from "../../pipeline/progress.ts";
import type { SurveyedRequest } from "../../pipeline/receipts.ts";
import { readShrinks } from "../../pipeline/shrinks.ts";
import { leavesSqlInPlace } from "../../pipeline/sql-in-place.ts";
import { NO_SHRINKS, type RunRequest, startOfFetch, startOfPass } from "../../pipeline/state.ts";
import type { ControlStep, StepContext } from "../../pipeline/step.ts";
import { requireWithinLimit } from "../../pipeline/stream-limit.ts";
import { Task } from "../../pipeline/task.ts";
import { sortInputs, withOptionsOfResults } from "../../pipeline/wiki-inputs.ts";
import { inheritOptions } from "../../results/inherit-options.ts";
import { writeJson } from "../../store/json.ts";
import type { Store } from "../../store/store.ts";

/** The memory that a task of `unpack` is planned to take. */
const UNPACK_BYTES = 256 * 2 ** 20;
const FIELDS = ["inputs", "options", "run", "results", "previous", "mirror", "contact", "notes", "joinOnly", "Comment"];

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
  const unknown = Object.keys(request).find((field) => !FIELDS.includes(field));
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

/** Refuses options that make sense only by item, or only without it. */
function checkByItem({ byItem, labels, export: exports, weights, nodes }: Options): void {
  if (byItem && (weights ?? nodes) !== undefined)
    throw new BadInput(`${weights ? "--weights" : "--nodes"} does not apply to a ranking by item.\nLeave it out.`);
  const flag = labels ? "--labels" : exports.includes("sitelinks") ? "--export sitelinks" : undefined;
  if (flag && !byItem)
    throw new BadInput(`${flag} is for a ranking of Wikidata items.\nAdd --by-item, or leave it out.`);
}

/** Decides whether gzipped SQL is parsed where it lies, and refuses on a stack what one Lambda could not read in time. */
function planStreams(found: Survey, options: Options, { capacity, timeLeft }: StepContext): Survey {
  const onStack = timeLeft() < Infinity;
  if (onStack) found.streams.forEach(requireWithinLimit);
  return leavesSqlInPlace(found, options, { memory: capacity.memory, onStack }) ? withSqlInPlace(found) : found;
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
    const impliesByItem = inputs.some(({ address }) => isWikiList(address) || isAllWikipedias(address));
    const explicit = impliesByItem ? { ...request.options, byItem: true } : (request.options ?? {});
    const given = parseRankOptions(explicit);
    checkTolerance(given);
    if (inputs.some(({ address }) => isWikiInput(address))) {
      checkByItem(given);
      for (const { address } of inputs)
        if (isWikiInput(address)) refuseWikidataXml(parseWikiInput(address).wiki, given);
      // `fetch` copies these dumps into the store, and then sends the request back here with their files as inputs.
      return startOfFetch({ ...request, inputs, options: explicit }, run);
    }
    const task = new Task("survey", { work: "", shrinks: NO_SHRINKS, round: 1 }, context);
    const { store } = task;

    const sorted = await sortInputs(inputs, given, explicit, store);
    const { data, others, stored, wikis, failures, notes } = sorted;
    const name =
      inputs.length > 3
        ? `${inputs[0].name} and ${inputs.length - 1} more`
        : inputs.map((input) => input.name).join(", ");
    const options = stored
      ? inheritOptions(given, explicit, stored.manifest, name)
      : withOptionsOfResults(given, sorted);
    checkByItem(options);
    const contact = request.contact ?? (process.env as MirrorEnvironment).DUMPRANK_CONTACT;
    const nodes = stored ? undefined : given.nodes;
    const found = planStreams(await survey(data, given, store, nodes, contact), given, context);
    const surveyed: SurveyedRequest = {
      name,
      options,
      survey: { ...found, inputs: [...found.inputs, ...others] },
      wikis,
      failures,
      notes: [...[request.notes ?? []].flat().map(String), ...notes],
      stored,
      results: String(request.results ?? `results/${run}`).replace(/\/*$/, "/"),
      previous: request.previous,
      contact,
    };

    // A run that a server has refused can be resumed with a contact.
    const withoutContact = (key: string, value: unknown): unknown => (key === "contact" ? undefined : value);
    const hash = createHash("sha256").update(
      JSON.stringify([packageJson.version, WORK_VERSION, context.capacity.memory, inputs, surveyed], withoutContact),
    );
    if (given.personalize) hash.update(await readWholeFile(given.personalize, store, contact));
    if (request.previous) hash.update(await versionOfResults(request.previous, store));

    const work = `work/${run}/${hash.digest("hex").slice(0, 16)}/`;
    const shrinks = await readShrinks(store, work);
    await task.finish({ result: surveyed }, `${work}survey/0.pack`);
    await writeJson(store, currentWorkKey(run), { work });
    return startOfPass({
      work,
      shrinks,
      stored: stored !== undefined,
      dangling: options.dangling,
      joinOnly: request.joinOnly === true,
      fanOuts: { streams: fanOutOf(surveyed.survey.streams.length, UNPACK_BYTES, context.capacity) },
      repairs: 0,
    });
  },
};
