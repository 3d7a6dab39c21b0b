// `npm run bench`: see docs/performance.md.
import { availableParallelism, cpus, totalmem } from "node:os";
import { Argument, program } from "commander";
import { settings } from "./measure.ts";
import { installPrograms } from "./peers.ts";
import * as experiments from "./suites/experiments.ts";
import * as formats from "./suites/formats.ts";
import * as graphFiles from "./suites/graph-files.ts";
import { lambdas } from "./suites/lambdas.ts";
import * as peers from "./suites/peers.ts";
import * as scale from "./suites/scale.ts";
import * as sql from "./suites/sql.ts";
import * as templates from "./suites/templates.ts";

const SUITES = { ...peers, ...formats, ...graphFiles, ...sql, ...templates, ...scale, ...experiments, lambdas };
const USUAL = ["example", "bz2", "edges"];

program
  .name("npm run bench --")
  .addArgument(new Argument("[name...]").choices([...Object.keys(SUITES), "all"]).default(USUAL))
  .option("--sample <path>", "a few MB of a real dump, as XML or bz2, for the benchmarks that need article text")
  .option("--graph <path...>", "real graphs, for `rounds`", [])
  .option("--articles <count>", "the size of the wiki for `enwiki` and `lambdas`", Number, 7_000_000)
  .option("--runs <count>", "runs for each median", Number, settings.runs)
  .parse();
const { sample, graph, articles, runs } = program.opts();
const [names] = program.processedArgs;
settings.runs = runs;

class NoSample extends Error {}

function requireSample() {
  if (!sample) throw new NoSample();
  return sample;
}

installPrograms();
console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB, Node.js ${process.version}`,
);
for (const name of names.includes("all") ? Object.keys(SUITES) : names) {
  console.log(`\n## ${name}`);
  try {
    await SUITES[name]({ sample: requireSample, graphs: graph, articles });
  } catch (error) {
    if (!(error instanceof NoSample)) throw error;
    console.log("Skipped: it needs real article text. Give a small dump with --sample PATH.");
  }
}
