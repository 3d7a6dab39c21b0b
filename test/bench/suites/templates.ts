// What expanding templates costs in time, and in memory at the size of English Wikipedia.
import { manyTemplates, repeatedArticles } from "../inputs/templates.ts";
import { dumprank, medians } from "../measure.ts";
import { cost, figure, heading, row, whole } from "../table.ts";
import { measurePeaks } from "./lambdas.ts";

export async function templates({ sample }) {
  const dump = await repeatedArticles(sample(), 100);
  const runs = await medians(dumprank([dump]), dumprank([dump, "--templates", "expand"]));
  heading("`--templates`", "Pages", "Links", "Whole run", "Times the plain run");
  for (const run of runs) {
    const { options, pages, links } = run.summary;
    row(options.templates ?? "ignore", whole(pages), whole(links), cost(run), figure(run.seconds / runs[0].seconds));
  }
}

export async function templateMemory() {
  const inputs = [await manyTemplates(1e6, 2e5, 24e6)];
  await measurePeaks((rank) => rank({ inputs, results: "expanded", options: { templates: "expand" } }));
}
