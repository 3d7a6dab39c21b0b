// Now that the pages are numbered, this step chooses the grid of shards and bands that divides the links into blocks.
// For a personalised ranking it also looks up the pages to teleport to.

import { sum } from "../../base/arrays.ts";
import { BadInput } from "../../base/errors.ts";
import { isWeighted } from "../../base/options.ts";
import { quoteInput } from "../../base/wording.ts";
import { loadFormat } from "../../formats/registry.ts";
import { readWholeFile } from "../../inputs/source.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/fan-out.ts";
import { noPagesError } from "../../pipeline/no-pages.ts";
import type { GraphOutline, SurveyedRequest } from "../../pipeline/receipts.ts";
import { buildBytes, gridFor, parseBytes, roundBytes } from "../../pipeline/sizing.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { titleIndexOf } from "../../pipeline/titles.ts";
import { exportTasksOf, rangesOf } from "../../pipeline/write-tasks.ts";
import type { Section } from "../../store/pack.ts";

/** Describes the links as `route` receives them. */
async function outlineOf(task: Task, { stored, options }: SurveyedRequest): Promise<Omit<GraphOutline, "mirrors">> {
  const weighted = isWeighted(options);
  const byItem = options.byItem === true;
  if (stored) {
    const { format, site, pageStarts, grid, links, undirectedLinks } = stored.manifest;
    return {
      format,
      site,
      pageStarts,
      size: grid.size,
      links,
      weighted,
      byItem,
      selfLinks: options.selfLinks ?? "keep",
      routes: grid.bands,
      undirectedLinks,
      joined: false,
    };
  }
  const { format, site, splits, batches } = await task.result("plan");
  if (batches.length > 0) {
    const { wikis, pageStarts, routes } = await task.result("combine");
    const links = sum(wikis.map((wiki) => wiki.links));
    const selfLinks = options.selfLinks ?? "drop";
    return {
      format,
      site,
      pageStarts,
      size: pageStarts[pageStarts.length - 1],
      links,
      weighted,
      byItem,
      selfLinks,
      routes: routes.length,
      joined: true,
      undirectedLinks: undefined,
    };
  }
  const { links, undirectedLinks, pageStarts: numberedStarts } = await task.result("gather");
  const { pageStarts, redirectLinks } = numberedStarts
    ? { pageStarts: numberedStarts, redirectLinks: 0 }
    : await task.result("follow");
  return {
    format,
    site,
    pageStarts,
    size: pageStarts[pageStarts.length - 1],
    links: links + redirectLinks,
    weighted,
    byItem,
    selfLinks: options.selfLinks ?? ((await loadFormat(format)).labelsArePages ? "keep" : "drop"),
    routes: splits + (redirectLinks > 0 ? 1 : 0),
    joined: false,
    numbered: numberedStarts !== undefined,
    undirectedLinks: undirectedLinks === 0 ? undefined : undirectedLinks === links ? "all" : "some",
  };
}

/** Applies `--undirected`. A stored graph whose links all go both ways is left as it is. */
function withMirroring(outline: Omit<GraphOutline, "mirrors">, { options, stored }: SurveyedRequest): GraphOutline {
  if (!options.undirected || (stored && outline.undirectedLinks === "all")) return { ...outline, mirrors: false };
  const routes = outline.joined ? 2 * outline.routes : outline.routes;
  return { ...outline, routes, links: 2 * outline.links, mirrors: true, undirectedLinks: "all" };
}

/**
 * Turns `--from` or `--personalize` into page numbers and weights. Weights are scaled so that their sum cannot
 * overflow.
 */
async function teleportSections(
  task: Task,
  { options, name, contact }: SurveyedRequest,
  outline: GraphOutline,
): Promise<Section[]> {
  const { from = [], personalize } = options;
  const file = personalize?.replace(/.*[/\\]/, "") ?? "";
  const rows: { title: string; weight: number; line?: number }[] = personalize
    ? (await import("../../inputs/teleports.ts")).readTeleports(
        await readWholeFile(personalize, task.store, contact),
        file,
        options.encoding,
      )
    : [...new Set(from)].map((title) => ({ title, weight: 1 }));
  if (!personalize && rows.length === 0) return [];
  const largest = rows.reduce((max, { weight }) => Math.max(max, weight), 0);
  if (largest === 0)
    throw new BadInput(
      `${file} has no page with a weight above zero, so there is nowhere to teleport to.\nGive one a weight.`,
    );

  const titleIndex = await titleIndexOf(task, outline);
  const pages = await titleIndex.find(rows.map(({ title }) => title));
  const unknown = rows[pages.indexOf(-1)];
  if (unknown) {
    const near = await titleIndex.suggest(unknown.title);
    throw new BadInput(
      `${personalize ? `${file}, at line ${unknown.line},` : "--from"} names ${quoteInput(unknown.title)}, and ${name} has no page of that title.\n` +
        (near.length > 0 ? `Did you mean ${near.map(quoteInput).join(" or ")}?` : "Check its spelling."),
    );
  }
  // Two --from titles may mean the same page, which then counts once. In a file, the weights of such rows add up.
  const teleports = personalize ? pages : [...new Set(pages)];
  return [
    ["teleportPages", Uint32Array.from(teleports)],
    ["teleportWeights", Float64Array.from(teleports, (_, row) => rows[row].weight / largest)],
  ];
}

export const step: WorkStep<"shard"> = {
  async run(task) {
    const request = await task.result("survey");
    const outline = withMirroring(await outlineOf(task, request), request);
    if (outline.size === 0) throw noPagesError(request);
    const grid = gridFor(outline, request.options.shards, task.capacity, task.state.shrinks.shards);
    return {
      sections: await teleportSections(task, request, outline),
      result: { ...outline, grid, dangling: request.options.dangling },
    };
  },

  async nextState(graph, state, task) {
    const { capacity } = task;
    const { grid, routes, links, size, pageStarts } = graph;
    const partitions = pageStarts.length - 1;
    const ranges = rangesOf(graph, state.shrinks);
    const exports = exportTasksOf(await task.result("survey"), graph, state.shrinks).length;
    return withFanOuts(
      { ...state, sharded: grid.shards > 1 },
      {
        routes: fanOutOf(routes, parseBytes(links / routes), capacity),
        bands: fanOutOf(grid.bands, buildBytes(graph, grid), capacity),
        shards: fanOutOf(grid.shards, roundBytes(graph, grid), capacity),
        partitions: fanOutOf(partitions, parseBytes((2 * size) / partitions), capacity),
        ranges: fanOutOf(ranges, parseBytes((2 * size) / ranges), capacity),
        exports: fanOutOf(exports, roundBytes(graph, grid), capacity),
        one: fanOutOf(1, 0, capacity),
      },
    );
  },
};
