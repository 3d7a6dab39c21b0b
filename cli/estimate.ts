// The `estimate` command: its flags, and the estimate as text. The model is loaded only when the command runs.
import { type Command, Option } from "commander";
import { RANK_OPTIONS } from "../functions/base/options.ts";
import { formatCount, groupDigits } from "../functions/base/wording.ts";
import type { Bill } from "../library/estimate/bill.ts";
import type { Estimate } from "../library/estimate/estimate.ts";
import { ESTIMATE_GROUPS, ESTIMATE_OPTIONS } from "../library/estimate/options.ts";
import { addGroupedFlags } from "./flags.ts";
import { escapeControls, formatTable } from "./print.ts";
import { duration, size } from "./progress.ts";

const EXAMPLES = `
Examples:
  dumprank estimate --format edges --bytes 20g --pages 4e7 --links 1.5e9
      Estimate from a description of the input.
  dumprank estimate enwiki-latest-pages-articles.xml.bz2 --concurrency 1000
      Estimate from a sample of a dump.
  dumprank estimate wiki:all --contact you@example.org
      Estimate all Wikipedias from the sizes that the dump server lists.`;

function formatDollars(dollars: number): string {
  return `$${dollars.toFixed(dollars < 0.1 ? 4 : 2)}`;
}

function billRow(
  name: string,
  { invocations, transitions, reads, writes, bytesRead, bytesWritten, seconds, dollars }: Bill,
): string[] {
  const counts = [invocations, transitions, reads, writes].map(groupDigits);
  return [...counts, size(bytesRead), size(bytesWritten), seconds.toFixed(1), dollars.toFixed(4), name];
}

function estimateText({ input, stack, plan, steps, total, dollars }: Estimate): string {
  const redirects = input.redirects > 0 ? `${formatCount(input.redirects, "redirect")}, ` : "";
  const splits = plan.splits > 0 ? `${formatCount(plan.splits, "split")} of up to ${size(plan.splitSize)}, ` : "";
  const wikis = input.wikis ? `${formatCount(input.wikis, "wiki")}, ` : "";
  const joins = plan.batches > 0 ? `${formatCount(plan.batches, "task")} to join in memory, ` : "";
  const header = [
    "invocations",
    "transitions",
    "S3 reads",
    "S3 writes",
    "read",
    "written",
    "seconds",
    "dollars",
    "step",
  ];
  return [
    `Input: ${input.bytes > 0 ? `${size(input.bytes)} of ` : ""}${input.format}; ${wikis}${formatCount(input.pages, "page")}, ${redirects}${formatCount(input.links, "link")}, going by ${input.basis}`,
    `Stack: ${groupDigits(stack.memorySize)} MB, ${formatCount(stack.concurrency, "task")} at once`,
    `Plan: ${splits}${joins}${formatCount(plan.partitions, "partition")}, ${formatCount(plan.shards, "shard")}, about ${formatCount(plan.rounds, "round")}`,
    "",
    "Estimated for each step:",
    formatTable([header, ...steps.map((bill) => billRow(bill.step, bill)), billRow("all", total)]),
    `Estimate: ${duration(total.seconds)} and ${formatDollars(total.dollars)} (Lambda ${formatDollars(dollars.lambda)}, Step Functions ${formatDollars(dollars.stepFunctions)}, S3 requests ${formatDollars(dollars.s3)}).`,
    "It starts with the input in S3, takes us-east-1 prices, and comes from a model that has not been checked on AWS.\n",
  ].join("\n");
}

async function run(inputs: string[], { json, ...flags }: { json?: true }): Promise<void> {
  const estimate = await (await import("../library/estimate/estimate.ts")).estimate(inputs, flags);
  process.stdout.write(json ? `${JSON.stringify(estimate, null, 2)}\n` : estimateText(estimate));
  for (const warning of estimate.warnings) process.stderr.write(`warning: ${escapeControls(warning)}\n`);
}

export function addEstimateCommand(program: Command): void {
  const command = program
    .command("estimate")
    .description("estimate the plan, time and cost of a ranking on AWS")
    .argument(
      "[input...]",
      "any input that rank takes, except a pipe; or none, if --format, --bytes, --pages and --links describe it",
    )
    .addHelpText("after", EXAMPLES)
    .action(run);
  addGroupedFlags(command, { ...ESTIMATE_OPTIONS, ...RANK_OPTIONS }, ESTIMATE_GROUPS);
  command.addOption(new Option("--json", "print the estimate as JSON").helpGroup(`${ESTIMATE_GROUPS.output}:`));
}
