// With the pages numbered, decides how the links are cut into blocks, and finds the pages to teleport to.
import { BadInput } from "../../base/errors.ts";
import type { FormatName } from "../../base/format-names.ts";
import { quoted } from "../../base/wording.ts";
import { loadFormat } from "../../formats/registry.ts";
import type { Grid } from "../../graph/grid.ts";
import { readWhole } from "../../inputs/source.ts";
import { buildBytes, type GraphSize, gridFor, parseBytes, roundBytes } from "../../pipeline/sizing.ts";
import { fanOutOf, withFanOuts } from "../../pipeline/state.ts";
import type { WorkStep } from "../../pipeline/step.ts";
import type { Task } from "../../pipeline/task.ts";
import { openGraphPart } from "../../results/manifest.ts";
import { TitleIndex } from "../../results/title-index.ts";
import { Pack, type Section } from "../../store/pack.ts";
import type { Site } from "../../wiki/site.ts";
import type { SurveyedRequest } from "../read/survey.ts";

/** What the later steps know of the graph, whether it was parsed or stored. */
interface Outline extends GraphSize {
  format: FormatName;
  site?: Site;
  pageStarts: number[];
  selfLinks: "drop" | "keep";
  /** How many parts the links come in. */
  routes: number;
}

export interface Sharding extends Outline {
  grid: Grid;
  dangling: string;
}

export function noPages({ name, options }: SurveyedRequest, why = "it has none"): BadInput {
  const wider = options.namespaces === "all" ? "" : ", or try --namespaces all if it is a wiki's";
  return new BadInput(`${name} yields no page to rank: ${why}.\nCheck that it is the right input${wider}.`);
}

async function outlineOf(task: Task, { stored, options }: SurveyedRequest): Promise<Outline> {
  const weighted = options.columns?.length === 3;
  if (stored) {
    const { format, site, pageStarts, grid, links } = stored.manifest;
    return {
      format,
      site,
      pageStarts,
      size: grid.size,
      links,
      weighted,
      selfLinks: options.selfLinks ?? "keep",
      routes: grid.bands,
    };
  }
  const [{ format, site, splits }, { links }, { pageStarts, redirectLinks }] = await Promise.all([
    task.result("plan"),
    task.result("gather"),
    task.result("follow"),
  ]);
  return {
    format,
    site,
    pageStarts,
    size: pageStarts[pageStarts.length - 1],
    links: links + redirectLinks,
    weighted,
    selfLinks: options.selfLinks ?? ((await loadFormat(format)).labelsArePages ? "keep" : "drop"),
    routes: splits + (redirectLinks > 0 ? 1 : 0),
  };
}

export async function titleIndexOf(task: Task, outline?: Outline): Promise<TitleIndex> {
  const { pageStarts, site } = outline ?? (await task.result("shard"));
  const { stored } = await task.result("survey");
  const open = (partition: number): Promise<Pack<unknown>> =>
    stored
      ? openGraphPart(stored.address, "titles", partition, task.store)
      : Pack.open(task.store, task.key("number", partition, "titles"));
  return new TitleIndex(open, pageStarts, site);
}

async function teleportSections(task: Task, { options, name }: SurveyedRequest, outline: Outline): Promise<Section[]> {
  const { from = [], personalize } = options;
  const file = personalize?.replace(/.*[/\\]/, "") ?? "";
  const rows: { title: string; weight: number; line?: number }[] = personalize
    ? (await import("../../inputs/teleports.ts")).readTeleports(
        await readWhole(personalize, task.store),
        file,
        options.encoding,
      )
    : [...new Set(from)].map((title) => ({ title, weight: 1 }));
  if (!personalize && rows.length === 0) return [];
  const largest = rows.reduce((most, { weight }) => Math.max(most, weight), 0);
  if (largest === 0)
    throw new BadInput(
      `${file} has no page with a weight above zero, so there is nowhere to teleport to.\nGive one a weight.`,
    );

  const titleIndex = await titleIndexOf(task, outline);
  const pages = await titleIndex.find(rows.map(({ title }) => title));
  const unknown = rows[pages.indexOf(-1)];
  if (unknown) {
    const near = await titleIndex.near(unknown.title);
    throw new BadInput(
      `${personalize ? `${file}, at line ${unknown.line},` : "--from"} names ${quoted(unknown.title)}, and ${name} has no page of that title.\n` +
        (near.length > 0 ? `Did you mean ${near.map(quoted).join(" or ")}?` : "Check its spelling."),
    );
  }
  // Two --from titles may mean one page, which then counts once. A file's rows add up.
  const teleports = personalize ? pages : [...new Set(pages)];
  return [
    ["teleportPages", Uint32Array.from(teleports)],
    ["teleportWeights", Float64Array.from(teleports, (_, row) => rows[row].weight / largest)],
  ];
}

export const step: WorkStep<Sharding> = {
  async make(task) {
    const request = await task.result("survey");
    const outline = await outlineOf(task, request);
    if (outline.size === 0) throw noPages(request);
    const grid = gridFor(outline, request.options.shards, task.capacity, task.state.shrinks.shards);
    return {
      sections: await teleportSections(task, request, outline),
      result: { ...outline, grid, dangling: request.options.dangling },
    };
  },

  nextState(graph, { state, capacity }) {
    const { grid, routes, links, size, pageStarts, dangling } = graph;
    const partitions = pageStarts.length - 1;
    return withFanOuts(
      { ...state, dangling, sharded: grid.shards > 1 },
      {
        routes: fanOutOf(routes, parseBytes(links / routes), capacity),
        builds: fanOutOf(grid.bands, buildBytes(graph, grid), capacity),
        shards: fanOutOf(grid.shards, roundBytes(graph, grid), capacity),
        partitions: fanOutOf(partitions, parseBytes((2 * size) / partitions), capacity),
        one: fanOutOf(1, 0, capacity),
      },
    );
  },
};
