// `npm run bench`: see docs/performance.md.
import { availableParallelism, cpus, totalmem } from "node:os";
import { Argument, Option, program } from "commander";
import { settings } from "./measure.ts";
import { installPrograms } from "./peers.ts";
import * as baselines from "./suites/baseline.ts";
import * as cores from "./suites/cores.ts";
import * as experiments from "./suites/experiments.ts";
import * as formats from "./suites/formats.ts";
import * as graphFiles from "./suites/graph-files.ts";
import { lambdas } from "./suites/lambdas.ts";
import * as peers from "./suites/peers.ts";
import * as scale from "./suites/scale.ts";
import * as sql from "./suites/sql.ts";
import * as templates from "./suites/templates.ts";

const SUITES = {
  ...peers,
  ...formats,
  ...graphFiles,
  ...sql,
  ...templates,
  ...scale,
  ...cores,
  ...baselines,
  ...experiments,
  lambdas,
};
const USUAL = ["example", "bz2", "edges"];

program
  .name("npm run bench --")
  .addArgument(new Argument("[name...]").choices([...Object.keys(SUITES), "all"]).default(USUAL))
  .option("--sample <path>", "a few MB of a real dump, as XML or bz2, for the benchmarks that need article text")
  .option("--graph <path...>", "real graphs, for `rounds`", [])
  .option("--articles <count>", "the size of the wiki for `enwiki`, `baselineWiki` and `lambdas`", Number, 7_000_000)
  .option("--baseline <folder>", "another checkout, already built, for `baselineBz2` and `baselineWiki`")
  .addOption(
    new Option("--peers <which>", "for `edges` and `largeEdges`").choices(["all", "fastest", "slow"]).default("all"),
  )
  .option("--small", "leave the largest inputs out of `cores`, `threadMemory` and `baselineBz2`")
  .option("--runs <count>", "runs for each median (default: 3, and more for close comparisons)", Number)
  .parse();
const options = program.opts();
const [names] = program.processedArgs;
settings.runs = options.runs;

class MissingOption extends Error {}

/** Returns a function that gives an option's value, or skips the rest of the benchmark if there is none. */
function required(value, advice) {
  return () => {
    if (!value) throw new MissingOption(advice);
    return value;
  };
}

const given = {
  ...options,
  graphs: options.graph,
  sample: required(options.sample, "it needs real article text. Give a small dump with --sample PATH."),
  baseline: required(options.baseline, "it needs another build. Give its checkout with --baseline FOLDER."),
};

installPrograms();
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`,
);
for (const name of names.includes("all") ? Object.keys(SUITES) : names) {
  console.log(`\n## ${name}`);
  try {
    await SUITES[name](given);
  } catch (error) {
    if (!(error instanceof MissingOption)) throw error;
    console.log(`Skipped: ${error.message}`);
  }
}
