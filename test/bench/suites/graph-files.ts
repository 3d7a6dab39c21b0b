// The speed of each parser of graph files, and of the libraries that two of them stand in for.
import { statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { WRITERS } from "../../formats/graph-files/writers.ts";
import { links as anchors, reply } from "../../formats/warc/write.ts";
import { made } from "../inputs/files.ts";
import { Graph } from "../inputs/graph.ts";
import { dumprank, medians, runOnce, stage } from "../measure.ts";
import { cost, figure, heading, megabytes, row, whole } from "../table.ts";

/** A large graph for Gephi or NetworkX has about 50,000 links. */
const LINKS = Number(process.env.BENCH_LINKS ?? 500_000);
const LIBRARY = fileURLToPath(new URL("../peers/parse-with-library.mjs", import.meta.url));

const FORMATS = [
  ...["graphml", "gexf", "gml", "dot", "pajek", "json", "json array", "gdf", "dimacs", "metis", "tgf", "sif"],
  ...["ntriples", "matrix", "dense-mtx", "jsonl", "parquet", "xlsx", "warc"],
];

function graphOf(pages, links, directed) {
  const model = new Graph(pages, links);
  const labels = Array.from({ length: pages }, (_, page) => `Page number ${page}`);
  const all = labels.flatMap((_, page) => model.targetsOf(page).map((target) => [page, target, 1 + (target % 9)]));
  return { directed, labels, links: directed ? all : all.filter(([source, target]) => source > target) };
}

function crawlOf({ labels, links }) {
  const addresses = labels.map(() => []);
  for (const [source, target] of links) addresses[source].push(`/${target}`);
  const prose = "<p>Some words between the links.</p>".repeat(20);
  return Buffer.concat(addresses.map((some, page) => reply(`/${page}`, anchors(...some) + prose)));
}

function fileOf(name, links) {
  const { write, extension, lacks = [] } = WRITERS[name] ?? { write: crawlOf, extension: "warc" };
  // A matrix has a cell for every pair of pages, so it gets ten cells for each link of the other formats.
  const isDense = name === "matrix" || name === "dense-mtx";
  const pages = Math.round(isDense ? Math.sqrt(10 * links) : links / 10);
  return made(`${name.replace(" ", "-")}-${links}.${extension}`, function* () {
    yield Buffer.from(write(graphOf(pages, 10 * pages, !lacks.includes("direction")))).toString("latin1");
  });
}

const speedOf = (path, seconds) => figure(statSync(path).size / 1e6 / seconds);

/** A workbook and a crawl are parsed while they are unpacked, so that step counts too. */
const parseSeconds = (run) => stage(run, "parse").seconds + (stage(run, "unpack")?.seconds ?? 0);

async function parsers() {
  heading("Format", "File", "Links", "Whole run", "MB/s", "MB/s in `unpack` and `parse`");
  for (const name of FORMATS) {
    const path = await fileOf(name, LINKS);
    const [run] = await medians(dumprank([path, "--threads", 1]));
    const speeds = [run.seconds, parseSeconds(run)].map((seconds) => speedOf(path, seconds));
    row(name, megabytes(statSync(path).size), whole(run.summary.links), cost(run), ...speeds);
  }
}

async function libraries() {
  heading("Format", "File", "dumprank, whole run", "Library", "The library, parsing only");
  // @ts-graphviz/ast builds a tree of the whole file, so it gets a smaller one.
  for (const [name, library, links] of [
    ["dot", "@ts-graphviz/ast", LINKS / 10],
    ["ntriples", "n3", LINKS],
  ]) {
    const path = await fileOf(name, links);
    const runs = [await dumprank([path, "--threads", 1])(), await runOnce([process.execPath, LIBRARY, name, path])];
    const [ours, theirs] = runs.map((run) => `${cost(run)}, ${speedOf(path, run.seconds)} MB/s`);
    row(name, megabytes(statSync(path).size), ours, library, theirs);
  }
}

export async function graphFiles() {
  await parsers();
  await libraries();
}
