// What the report's page is given, cut down so that the file stays under 2 MB whatever the run.
import { grouped } from "../base/wording.ts";
import type { Changes, Listed } from "../results/changes.ts";
import type { RankedPage } from "../results/columns.ts";
import { addDensities, type Density } from "../results/density.ts";
import type { Summary } from "../results/summary.ts";

/** The most pages that a report lists. */
export const TOP_PAGES = 10_000;
/** Longer text is cut, and ends in "…". No wiki's title is as long. */
export const LONGEST_TEXT = 400;

const DATA_BYTES = 1_500_000;
const LIST_ITEMS = 20;
const ROUNDS = 500;
const SCORE_BINS = 60;

/** Its rank is its place in the list. */
export type TopPage = [title: string, score: number, inLinks: number, outLinks: number];

/** What the report shows of one step of the pipeline. */
export interface StepInfo {
  /** A few words on what the step does. */
  description: string;
  /** Whether the step runs once in every round. */
  inRound: boolean;
}

/** The JSON that is embedded in `report.html`, from which the page's script draws everything. */
export interface ReportData
  extends Pick<
    Summary,
    | "pages"
    | "links"
    | "danglingPages"
    | "prunedPages"
    | "rounds"
    | "errorBound"
    | "scoreSum"
    | "partial"
    | "format"
    | "wiki"
    | "shards"
    | "options"
    | "notes"
    | "warnings"
    | "dropped"
    | "wanted"
    | "convergence"
    | "stages"
  > {
  name: string;
  inputs: string[];
  inputBytes: number;
  skipped: string[];
  /** Each score bin stands for `binWidth` of them, from its own on. */
  density: Density;
  binWidth: number;
  changes?: Changes;
  top: TopPage[];
  /** The steps, by the names that `stages` uses. */
  steps: Record<string, StepInfo>;
}

export interface Run {
  summary: Summary;
  density: Density;
  top: RankedPage[];
  /** The pipeline's steps by name. The caller passes them in, because this folder must not import the pipeline. */
  steps?: Record<string, StepInfo>;
  changes?: Changes;
}

export function clipped(text: string): string {
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** A report is passed around, and an address may hold a password or a signature. */
function withoutSecrets(text: string): string {
  return text.replace(/(https?:\/\/)(?:[^\s/]*@)?([^\s?]*)(?:\?\S*)?/gi, "$1$2");
}

function few(items: readonly string[]): string[] {
  const first = items.slice(0, LIST_ITEMS);
  return items.length > LIST_ITEMS ? [...first, `and ${grouped(items.length - LIST_ITEMS)} more`] : first;
}

function fewChanges({ risers, fallers, added, vanished, ...counts }: Changes): Changes {
  const first = <Page>({ count, pages }: Listed<Page>): Listed<Page> => ({ count, pages: pages.slice(0, LIST_ITEMS) });
  return { ...counts, risers: first(risers), fallers: first(fallers), added: first(added), vanished: first(vanished) };
}

/** Personalised scores can span hundreds of powers of ten. */
function fewBins(density: Density): Pick<ReportData, "density" | "binWidth"> {
  const bins = [...new Set(density.flatMap(([bin]) => bin ?? []))];
  const binWidth = Math.max(1, Math.ceil((Math.max(...bins) - Math.min(...bins) + 1) / SCORE_BINS));
  const wider: Density = density.map(([bin, ...rest]) => [bin && binWidth * Math.floor(bin / binWidth), ...rest]);
  return { density: addDensities([wider]), binWidth };
}

export function nameOf({ wiki, inputs }: Summary): string {
  const file = withoutSecrets(inputs[0]?.name ?? "").replace(/^.*[/\\](?=.)/s, "");
  return clipped(wiki?.name || (inputs.length > 1 ? `${file} and ${grouped(inputs.length - 1)} more` : file));
}

/** Without "<", no text can end the script element that holds it. */
function scriptJson(value: unknown): string {
  const json = JSON.stringify(value, (_, item) => (typeof item === "string" ? clipped(item) : item));
  return json.replaceAll("<", "\\u003c");
}

/** A `ReportData`, as the content of a script element. */
export function reportJson({ summary, density, top, changes, steps = {} }: Run): string {
  const { inputs, skipped, notes, warnings, options, convergence, files, start, ...rest } = summary;
  const said = (texts: string[]): string[] => few(texts).map(withoutSecrets);
  const stride = Math.ceil(convergence.length / ROUNDS);
  const data: ReportData = {
    ...rest,
    name: nameOf(summary),
    inputs: said(inputs.map(({ name }) => name)),
    inputBytes: inputs.reduce((total, { bytes }) => total + bytes, 0),
    skipped: said(skipped.map(({ name, why }) => `${name}: ${why}`)),
    notes: said(notes),
    warnings: said(warnings),
    options: {
      ...options,
      from: options.from && few(options.from),
      personalize: options.personalize?.replace(/\?.*/s, "").replace(/^.*[/\\]/s, ""),
    },
    convergence: convergence.filter((_, index) => index % stride === 0 || index === convergence.length - 1),
    ...fewBins(density),
    changes: changes && fewChanges(changes),
    top: top.map(({ title, score, inLinks, outLinks }) => [title, Number(score.toPrecision(6)), inLinks, outLinks]),
    steps: Object.fromEntries(
      Object.entries(steps).map(([name, { description, inRound }]) => [name, { description, inRound }]),
    ),
  };
  for (;;) {
    const json = scriptJson(data);
    const share = DATA_BYTES / Buffer.byteLength(json);
    if (share >= 1 || data.top.length === 0) return json;
    data.top.length = Math.floor(0.9 * share * data.top.length);
  }
}
