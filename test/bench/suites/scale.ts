// Growth with the input, up to English Wikipedia's size.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { articleDump } from "../inputs/articles.ts";
import { xmlDump } from "../inputs/dumps.ts";
import { starList } from "../inputs/edges.ts";
import { numberOf, Wiki } from "../inputs/wiki.ts";
import { dumprank, medians, OUT } from "../measure.ts";
import { readScores } from "../scores.ts";
import { cost, figure, heading, megabytes, row, time, whole } from "../table.ts";

const DAMPING = 0.85;

async function ranksOf(articles) {
  const ranks = { scores: new Float64Array(articles), inLinks: new Uint32Array(articles), rows: 0 };
  await readScores(join(OUT, "ranks.tsv"), (title, score, inLinks) => {
    const page = numberOf(title);
    ranks.scores[page] = score;
    ranks.inLinks[page] = inLinks;
    ranks.rows++;
  });
  if (ranks.rows !== articles) throw new Error(`${ranks.rows} pages were ranked, of ${articles}`);
  return ranks;
}

/**
 * Makes the links again from the seed, and pushes the scores along them once. Scores that move by r are within
 * r / (1 - d) of the exact ones.
 */
function provenError({ scores, inLinks }) {
  const { graph } = new Wiki(scores.length);
  const [inflow, counts] = [new Float64Array(scores.length), new Uint32Array(scores.length)];
  let dangling = 0;
  for (let page = 0; page < scores.length; page++) {
    const targets = graph.targetsOf(page);
    if (targets.length === 0) dangling += scores[page];
    for (const target of targets) {
      inflow[target] += scores[page] / targets.length;
      counts[target]++;
    }
  }
  const wrong = counts.findIndex((count, page) => count !== inLinks[page]);
  if (wrong >= 0) throw new Error(`page ${wrong} has ${counts[wrong]} in-links, and was ranked with ${inLinks[wrong]}`);
  const teleported = (1 - DAMPING + DAMPING * dangling) / scores.length;
  const moved = inflow.reduce((sum, flow, page) => sum + Math.abs(DAMPING * flow + teleported - scores[page]), 0);
  if (!(moved / (1 - DAMPING) <= 1e-6)) throw new Error(`the scores are only within ${moved / (1 - DAMPING)}`);
  return moved / (1 - DAMPING);
}

export async function enwiki({ articles }) {
  const path = await xmlDump(articles, "");
  heading("Options", "Links", "Splits", "Shards", "Rounds", "dumprank", "Error, checked apart", "L1 to the first");
  let first: Float64Array;
  for (const options of [[], ["--memory", "2g"]]) {
    const run = await dumprank([path, ...options])();
    const { links, splits, shards, rounds } = run.summary;
    const ranks = await ranksOf(articles);
    first ??= ranks.scores;
    const distance = ranks.scores.reduce((sum, score, page) => sum + Math.abs(score - first[page]), 0);
    const checks = [provenError(ranks), distance].map((number) => number.toExponential(1));
    row(options.join(" ") || "none", whole(links), splits, shards, rounds, cost(run), ...checks);
  }
  rmSync(OUT, { recursive: true });
}

export async function size({ sample }) {
  heading("Input", "Size", "Links", "dumprank", "Times the last");
  const series = {
    "bz2 of articles": [100, 1000].map((size) => () => articleDump(sample(), size, "xml.bz2")),
    "generated wiki": [7000, 70_000, 700_000].map((articles) => () => xmlDump(articles, "")),
  };
  for (const [name, inputs] of Object.entries(series)) {
    let last: { seconds: number };
    for (const input of inputs) {
      const [run] = await medians(dumprank([await input()]));
      const {
        links,
        inputs: [{ bytes }],
      } = run.summary;
      row(name, megabytes(bytes), whole(links), cost(run), last ? figure(run.seconds / last.seconds) : "");
      last = run;
    }
  }
}

export async function stragglers() {
  heading("A million more links", "One shard", "4 shards");
  for (const [kind, name] of Object.entries({ none: "among all pages", in: "to one page", out: "from one page" })) {
    const path = await starList(kind);
    const runs = await medians(...[1, 4].map((shards) => dumprank([path, "--shards", shards, "--iterations", 20])));
    row(name, ...runs.map(time));
  }
}
