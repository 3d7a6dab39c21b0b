// This build beside another one, such as the last release's.
import { articleDump } from "../inputs/articles.ts";
import { xmlDump } from "../inputs/dumps.ts";
import { dumprank, inTurns } from "../measure.ts";
import { cost, figure, heading, row, whole } from "../table.ts";

const start = () => heading("Input", "This build", "The baseline", "Ratio", "Runs");

async function compare(name, path, build, runs) {
  const [ours, theirs] = await inTurns(runs, dumprank([path]), dumprank([path], { build }));
  for (const count of ["pages", "links"]) {
    if (ours.summary[count] !== theirs.summary[count]) throw new Error(`the builds find different ${count} in ${path}`);
  }
  row(name, cost(ours), cost(theirs), `${figure(ours.seconds / theirs.seconds)}×`, ours.runs);
}

export async function baselineBz2({ baseline, sample, small }) {
  const build = baseline();
  start();
  for (const size of small ? [400] : [400, 1000])
    await compare(`bz2 of ${size} MB of articles`, await articleDump(sample(), size, "xml.bz2"), build, 5);
}

export async function baselineWiki({ baseline, articles }) {
  const build = baseline();
  start();
  await compare(`the generated wiki, ${whole(articles)} articles`, await xmlDump(articles, ""), build, 3);
}
