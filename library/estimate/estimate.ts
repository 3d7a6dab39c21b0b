// Estimates the plan, time and cost of a ranking on AWS, without running it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { flagOf, parseOptions } from "../../functions/base/option-parsing.ts";
import { type GivenOptions, type Options, parseRankOptions } from "../../functions/base/options.ts";
import { groupDigits } from "../../functions/base/wording.ts";
import { isAllWikipedias, isWikiInput } from "../../functions/dumps/wiki-input.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { capacityOf, type Sizes, TIMEOUT_SECONDS } from "../../functions/lambda/sizes.ts";
import type { Capacity } from "../../functions/pipeline/sizing.ts";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { isOverLimit } from "../../functions/pipeline/stream-limit.ts";
import { sortInputs } from "../../functions/pipeline/wiki-inputs.ts";
import { fitsInMemory } from "../../functions/wiki-graphs/join-size.ts";
import { addressOf, pipeOf } from "../addresses.ts";
import { PRICES } from "./aws.ts";
import { type Bill, Billing, type StepBill } from "./bill.ts";
import { profileByItem } from "./by-item.ts";
import { workOf } from "./cost-models.ts";
import { joinWork } from "./join-models.ts";
import { ESTIMATE_OPTIONS, type EstimateOptions, type GivenEstimateOptions } from "./options.ts";
import { type Plan, planOf } from "./plan.ts";
import { describedProfile, type Profile, storedProfile, type WikiProfile, withGivenCounts } from "./profile.ts";
import { sampledProfile } from "./sample.ts";
import { SamplingStore } from "./sampling-store.ts";
import { withDescribedWikis, withJoinChosen } from "./sql.ts";
import { EXPANSION_WARNING } from "./template-models.ts";
import { visitsOf } from "./walk.ts";
import { remoteWiki } from "./wiki.ts";

export interface Estimate {
  /** Nothing below was measured on AWS. */
  estimate: true;
  input: Pick<Profile, "format" | "pages" | "redirects" | "links" | "basis"> & {
    bytes: number;
    /** The number of wikis in a ranking by item. */
    wikis?: number;
  };
  stack: Sizes;
  plan: Pick<Plan, "splits" | "splitSize" | "partitions" | "shards" | "bands" | "rounds"> & {
    /** The number of tasks that join SQL in memory. A plan has either these or splits. */
    batches: number;
  };
  steps: StepBill[];
  total: Bill;
  dollars: Record<"lambda" | "stepFunctions" | "s3", number>;
  warnings: string[];
}

function inputOf(name: string): Input {
  if (pipeOf(name))
    throw new BadInput("a pipe has no size to estimate from.\nName a file, or describe the input with --bytes.");
  return { name, address: addressOf(name) };
}

async function profileOfDescription(given: EstimateOptions, options: Options): Promise<Profile> {
  if (given.wikis !== undefined && !options.byItem) {
    throw new BadInput("--wikis describes a ranking of Wikidata items.\nAdd --by-item, or leave it out.");
  }
  const profile = await describedProfile(given, options);
  if (!options.byItem) return profile;
  if (profile.format === "sql") return withDescribedWikis(profile, given.wikis ?? 1, options);
  throw new BadInput(`--by-item takes SQL dumps, and not ${profile.format}.\nGive --format sql.`);
}

/** `explicit` holds the ranking's options as they were given, without defaults. */
async function profileOfInputs(
  names: readonly string[],
  given: EstimateOptions,
  options: Options,
  explicit: object,
): Promise<Profile> {
  const describing = (["bytes", "compression", "textBytes", "wikis"] as const).find(
    (name) => given[name] !== undefined,
  );
  if (describing)
    throw new BadInput(`${flagOf(describing)} describes an input that is not at hand.\nLeave it out, or the input.`);
  const store = new SamplingStore(mkdtempSync(join(tmpdir(), "dumprank-estimate-")));
  try {
    const addresses = names.filter(isWikiInput);
    const inputs = names.filter((name) => !isWikiInput(name)).map(inputOf);
    const gaps: string[] = [];
    if (!options.byItem) {
      for (const address of addresses) inputs.push(...(await remoteWiki(address, options, given, store, gaps)).files);
    }
    const sorted = await sortInputs(inputs, options, explicit, store);
    if (sorted.stored && names.length === 1) return storedProfile(sorted.stored.manifest);
    const profile = options.byItem
      ? await profileByItem(addresses, sorted, options, given, store)
      : await sampledProfile(inputs, options, store, options.nodes && inputOf(options.nodes).address, given.contact);
    const fileNames = new Set([...profile.streams, ...profile.texts].map(({ name }) => name));
    return {
      ...profile,
      warnings: [...gaps, ...profile.warnings],
      folders: sorted.data.filter(({ name }) => !fileNames.has(name)).length,
    };
  } finally {
    rmSync(store.root, { recursive: true, force: true });
  }
}

function lateWarning(what: string, seconds: number): string {
  return `${what} would take ${groupDigits(Math.round(seconds))} s, and a Lambda is stopped after ${TIMEOUT_SECONDS} s.`;
}

function warningsOf({ streams, warnings }: Profile, steps: readonly StepBill[]): string[] {
  const late = steps.filter(
    ({ step, longestTaskSeconds }) => longestTaskSeconds > TIMEOUT_SECONDS && !STEPS[step].pauses,
  );
  return [
    ...warnings,
    ...streams
      .filter(isOverLimit)
      .map(({ name }) => `${name} is over a stack's limit for one stream: it must be unpacked while it is uploaded.`),
    ...late.map(({ step, longestTaskSeconds }) => lateWarning(`a task of the step ${step}`, longestTaskSeconds)),
  ];
}

/** A task of `join` can pause between two wikis, but each wiki must fit one Lambda's time and memory. */
function joinWarnings(wiki: WikiProfile, seconds: number, { memory }: Capacity): string[] {
  const warnings = seconds > TIMEOUT_SECONDS ? [lateWarning(`the join of ${wiki.name}`, seconds)] : [];
  if (fitsInMemory(wiki.memory, memory)) return warnings;
  const [needed, given] = [wiki.memory, memory].map((bytes) => groupDigits(Math.ceil(bytes / 2 ** 20)));
  return [
    ...warnings,
    `the join of ${wiki.name} may take ${needed} MB, which is too much for a Lambda of ${given} MB: raise --memory-size.`,
  ];
}

/** Estimates a ranking of the inputs. If there are none, the options in `given` must describe one. */
export async function estimate(
  inputs: readonly string[],
  given: GivenOptions & GivenEstimateOptions = {},
): Promise<Estimate> {
  const part = (own: boolean): object =>
    Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(ESTIMATE_OPTIONS, name) === own));
  const explicit = inputs.some(isAllWikipedias) ? { ...part(false), byItem: true } : part(false);
  const [own, options] = [parseOptions(ESTIMATE_OPTIONS, part(true)), parseRankOptions(explicit)];
  if (inputs.includes("")) throw new BadInput("an input is missing.\nName a file, a folder or an address.");
  const stack = { memorySize: own.memorySize, concurrency: own.concurrency };
  const capacity = capacityOf(stack);
  const found =
    inputs.length === 0
      ? await profileOfDescription(own, options)
      : withGivenCounts(await profileOfInputs(inputs, own, options, explicit), own);
  const isOneWiki = found.format === "sql" && !found.stored && !found.wikis;
  const profile = isOneWiki ? withJoinChosen(found, options, capacity.memory) : found;
  const plan = await planOf(profile, options, capacity, own.rounds);

  const works = workOf(profile, plan, options);
  const billing = new Billing(plan, stack);
  const steps = [...(await visitsOf(profile, plan, options, capacity))].map(([step, visits]) => {
    if (works[step].length === 0) throw new Error(`library/estimate/cost-models.ts has no model of the step ${step}`);
    return billing.of(step, works[step], visits);
  });
  const { step: _, longestTaskSeconds: __, ...total } = steps[0];
  for (const count of Object.keys(total) as (keyof Bill)[]) total[count] = sum(steps.map((bill) => bill[count]));

  const { format, pages, redirects, links, basis, streams, texts, wikis = [] } = profile;
  const files = [
    ...streams,
    ...texts.filter(({ where }) => "source" in where),
    ...wikis.flatMap(({ kind, files }) => (kind === "listed" ? files : [])),
  ];
  const bytes = sum(files.map(({ size }) => size));
  const { splits, splitSize, batches, partitions, shards, bands, rounds } = plan;
  return {
    estimate: true,
    input: { format, bytes, pages, redirects, links, basis, wikis: options.byItem ? profile.wikis?.length : undefined },
    stack,
    plan: { splits, splitSize, batches: batches.length, partitions, shards, bands, rounds },
    steps,
    total,
    dollars: {
      lambda: total.gigabyteSeconds * PRICES.gigabyteSecond + total.invocations * PRICES.invocation,
      stepFunctions: total.transitions * PRICES.transition,
      s3: total.reads * PRICES.read + total.writes * PRICES.write,
    },
    warnings: [
      ...inputs.filter(isWikiInput).map((name) => `copying ${name} from its server comes on top of this.`),
      ...warningsOf(found, steps),
      ...(plan.expands ? [EXPANSION_WARNING] : []),
      ...wikis.flatMap((wiki) => joinWarnings(wiki, billing.secondsOf("join", joinWork([wiki], plan), 1), capacity)),
    ],
  };
}
