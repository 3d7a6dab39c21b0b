// dumprank beside other tools, on the same cores and files.
import { join } from "node:path";
import { articleDump } from "../inputs/articles.ts";
import { edgeList } from "../inputs/edges.ts";
import { HOME } from "../inputs/files.ts";
import { dumprank, inTurns, medians, runOnce } from "../measure.ts";
import { peer } from "../peers.ts";
import { agreement } from "../scores.ts";
import { cost, figure, heading, row, time } from "../table.ts";

const THEIRS = join(HOME, "peer.tsv");
const plainRounds = (count) => ["--iterations", count, "--dangling", "ignore"];

const start = () => heading("Work", "Peer", "dumprank", "The peer", "Ratio", "Runs", "L1 between them");

function report(work, name, ours, theirs, distance = "") {
  row(
    work,
    name,
    cost(ours),
    cost(theirs),
    `${figure(ours.seconds / theirs.seconds)}×`,
    `${ours.runs}, ${theirs.runs}`,
    distance,
  );
}

export async function bz2({ sample }) {
  start();
  for (const size of [200, 1000]) {
    const path = await articleDump(sample(), size, "xml.bz2");
    report(`bz2 of ${size} MB of XML`, "`lbzip2 -dc`", ...(await medians(dumprank([path]), ["lbzip2", "-dc", path])));
  }
}

/** The list is ranked beside the fastest peer in `runs` turns, and then beside the `slower` ones, unless they are left out. */
async function besideLibraries(work, path, runs, slower, { peers }) {
  start();
  if (peers !== "slow") {
    const [ours, theirs] = await inTurns(runs, dumprank([path]), peer("scipy", path, THEIRS));
    report(work, "polars and scipy", ours, theirs, await agreement(THEIRS, 3e-6));
  }
  if (peers === "fastest") return;
  const outs = slower.map((name) => `${THEIRS}-${name}`);
  const [ours, ...theirs] = await medians(
    dumprank([path]),
    ...slower.map((name, i) => peer(name.toLowerCase(), path, outs[i])),
  );
  for (const [i, name] of slower.entries()) report(work, name, ours, theirs[i], await agreement(outs[i], 3e-6));
}

export async function edges(given) {
  await besideLibraries("7.5 million links", await edgeList(685_000, 7.5e6), 15, ["igraph", "NetworKit"], given);
}

export async function largeEdges(given) {
  await besideLibraries("75 million links", await edgeList(6_850_000, 75e6), 5, ["igraph"], given);
}

export async function example() {
  start();
  report(
    "the example",
    "`node -e 0`",
    ...(await medians(dumprank(["examples/harbourwiki.xml"]), [process.execPath, "-e", "0"])),
  );
}

export async function mrjob() {
  const path = await edgeList(68_500, 750_000);
  const [ours, theirs] = await medians(dumprank([path, ...plainRounds(3)]), peer("mrjob", path, THEIRS, 3));
  start();
  report("750,000 links, 3 rounds", "mrjob", ours, theirs, await agreement(THEIRS, 1e-9, 1 / ours.summary.pages));
}

/** Spark's partition count is chosen on a tenth of the list, with two rounds. */
export async function spark({ sample }) {
  const small = await edgeList(68_500, 750_000);
  const trials = [];
  heading("Partitions", "PySpark");
  for (const partitions of [2, 4, 8]) {
    trials.push({ partitions, ...(await runOnce(peer("spark", small, THEIRS, 2, partitions))) });
    row(partitions, time(trials.at(-1)));
  }
  const [{ partitions }] = trials.sort((a, b) => a.seconds - b.seconds);
  start();
  // Regular expressions find nearly, but not quite, the links that MediaWiki does.
  for (const [work, path, allowed] of [
    ["7.5 million links, 10 rounds", await edgeList(685_000, 7.5e6), 1e-9],
    ["1000 MB of XML, 10 rounds", await articleDump(sample(), 1000, "xml"), 0.02],
  ]) {
    const [ours, theirs] = await medians(
      dumprank([path, ...plainRounds(10)]),
      peer("spark", path, THEIRS, 10, partitions),
    );
    report(work, "PySpark", ours, theirs, await agreement(THEIRS, allowed, 1 / ours.summary.pages));
  }
}
