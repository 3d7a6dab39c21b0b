// Estimates the plan, time and cost of a ranking on AWS, without running it.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sum } from "../../functions/base/arrays.ts";
import { BadInput } from "../../functions/base/errors.ts";
import { flagOf, parseOptions } from "../../functions/base/option-parsing.ts";
import { type GivenOptions, type Options, parseRankOptions } from "../../functions/base/options.ts";
import { groupDigits } from "../../functions/base/wording.ts";
import { isWikiInput } from "../../functions/dumps/wiki-input.ts";
import type { Input } from "../../functions/inputs/survey.ts";
import { capacityOf, type Sizes, TIMEOUT_SECONDS } from "../../functions/lambda/sizes.ts";
import { STEPS } from "../../functions/pipeline/step-table.ts";
import { isOverLimit } from "../../functions/pipeline/stream-limit.ts";
import { readManifest } from "../../functions/results/manifest.ts";
import { addressOf, pipeOf } from "../addresses.ts";
import { PRICES } from "./aws.ts";
import { type Bill, Billing, type StepBill } from "./bill.ts";
import { workOf } from "./cost-models.ts";
import { ESTIMATE_OPTIONS, type EstimateOptions, type GivenEstimateOptions } from "./options.ts";
import { type Plan, planOf } from "./plan.ts";
import { describedProfile, type Profile, storedProfile, withGivenCounts } from "./profile.ts";
import { sampledProfile } from "./sample.ts";
import { SamplingStore } from "./sampling-store.ts";
import { visitsOf } from "./walk.ts";
import { wikiInputs } from "./wiki.ts";

export interface Estimate {
  /** Nothing below was measured on AWS. */
  estimate: true;
  input: Pick<Profile, "format" | "pages" | "redirects" | "links" | "basis"> & { bytes: number };
  stack: Sizes;
  plan: Pick<Plan, "splits" | "splitSize" | "partitions" | "shards" | "bands" | "rounds">;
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

async function profileOf(names: readonly string[], given: EstimateOptions, options: Options): Promise<Profile> {
  if (names.length === 0) return describedProfile(given, options);
  const describing = (["bytes", "compression", "textBytes"] as const).find((name) => given[name] !== undefined);
  if (describing)
    throw new BadInput(`${flagOf(describing)} describes an input that is not at hand.\nLeave it out, or the input.`);
  const store = new SamplingStore(mkdtempSync(join(tmpdir(), "dumprank-estimate-")));
  try {
    const inputs: Input[] = [];
    for (const name of names) {
      inputs.push(...(isWikiInput(name) ? await wikiInputs(name, options.format, given, store) : [inputOf(name)]));
    }
    const stored = inputs.length === 1 && (await readManifest(inputs[0].address, names[0], store));
    return withGivenCounts(stored ? storedProfile(stored) : await sampledProfile(inputs, options, store), given);
  } finally {
    rmSync(store.root, { recursive: true, force: true });
  }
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
    ...late.map(
      ({ step, longestTaskSeconds }) =>
        `a task of the step ${step} would take ${groupDigits(Math.round(longestTaskSeconds))} s, and a Lambda is stopped after ${TIMEOUT_SECONDS} s.`,
    ),
  ];
}

/** Estimates a ranking of the inputs. If there are none, the options in `given` must describe one. */
export async function estimate(
  inputs: readonly string[],
  given: GivenOptions & GivenEstimateOptions = {},
): Promise<Estimate> {
  const part = (own: boolean): object =>
    Object.fromEntries(Object.entries(given).filter(([name]) => Object.hasOwn(ESTIMATE_OPTIONS, name) === own));
  const [own, options] = [parseOptions(ESTIMATE_OPTIONS, part(true)), parseRankOptions(part(false))];
  if (inputs.includes("")) throw new BadInput("an input is missing.\nName a file, a folder or an address.");
  const stack = { memorySize: own.memorySize, concurrency: own.concurrency };
  const capacity = capacityOf(stack);
  const profile = await profileOf(inputs, own, options);
  const plan = await planOf(profile, options, capacity, own.rounds);

  const works = workOf(profile, plan, options);
  const billing = new Billing(plan, stack);
  const steps = [...(await visitsOf(profile, plan, options, capacity))].map(([step, visits]) => {
    if (works[step].length === 0) throw new Error(`library/estimate/cost-models.ts has no model of the step ${step}`);
    return billing.of(step, works[step], visits);
  });
  const { step: _, longestTaskSeconds: __, ...total } = steps[0];
  for (const count of Object.keys(total) as (keyof Bill)[]) total[count] = sum(steps.map((bill) => bill[count]));

  const { format, pages, redirects, links, basis, streams, texts } = profile;
  const bytes = sum([...streams, ...texts.filter(({ where }) => "source" in where)].map(({ size }) => size));
  const { splits, splitSize, partitions, shards, bands, rounds } = plan;
  return {
    estimate: true,
    input: { format, bytes, pages, redirects, links, basis },
    stack,
    plan: { splits, splitSize, partitions, shards, bands, rounds },
    steps,
    total,
    dollars: {
      lambda: total.gigabyteSeconds * PRICES.gigabyteSecond + total.invocations * PRICES.invocation,
      stepFunctions: total.transitions * PRICES.transition,
      s3: total.reads * PRICES.read + total.writes * PRICES.write,
    },
    warnings: [
      ...inputs.filter(isWikiInput).map((name) => `copying ${name} from its server comes on top of this.`),
      ...warningsOf(profile, steps),
    ],
  };
}
