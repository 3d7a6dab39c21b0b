// Builds the data that is embedded in `report.html`. Lists and texts are shortened, so that the file stays under 2 MB
// for any run.
import { isWeighted } from "../base/options.ts";
import { formatCount, groupDigits } from "../base/wording.ts";
import type { Changes, PageList } from "../results/changes.ts";
import type { RankedPage } from "../results/columns.ts";
import { addDensities, type Density } from "../results/density.ts";
import type { Summary, WikiSummary } from "../results/summary.ts";
import { isWikipedia, siteOfWikimediaDatabase } from "../wiki/database-site.ts";
import { MAX_TEXT_LENGTH } from "./text-length.ts";

/** The maximum number of pages that a report lists. */
export const MAX_TOP_PAGES = 10_000;

const MAX_DATA_BYTES = 1_500_000;
const MAX_LIST_ITEMS = 20;
const MAX_PLOTTED_ROUNDS = 500;
const MAX_SCORE_BINS = 60;

/**
 * One of the top pages. Its rank is its index in the list plus 1. Only an item has the last three elements, of which
 * `labelWiki` is an index into the report's `wikis`.
 */
type TopPage = [
  title: string,
  score: number,
  inLinks: number,
  outLinks: number,
  label?: string,
  wikis?: number,
  labelWiki?: number,
];

/** One of the wikis of a ranking by item, with what is needed to link to its articles. */
export type ReportWiki = WikiSummary & NonNullable<Summary["wiki"]>;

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
  weighted: boolean;
  wikis?: ReportWiki[];
  inputs: string[];
  inputBytes: number;
  skipped: string[];
  /** The histogram with coarser score bins: bin b covers the original bins from b up to b + `binWidth`. */
  density: Density;
  binWidth: number;
  changes?: Changes;
  /** For each item in `changes` that is still ranked, the index in `wikis` of the wiki that gave its label. */
  changedLabelWikis?: Record<string, number | undefined>;
  top: TopPage[];
  /** The steps, by the names that `stages` uses. */
  steps: Record<string, StepInfo>;
}

/** What a report is made from. */
export interface ReportInput {
  summary: Summary;
  density: Density;
  top: RankedPage[];
  /** The pipeline's steps by name. The caller passes them in, because this folder must not import the pipeline. */
  steps: Record<string, StepInfo>;
  changes?: Changes;
  /** In a ranking by item, the index in the summary's `wikis` of the wiki that gave each shown item its label. */
  labelWikis?: ReadonlyMap<string, number>;
}

/** Truncates text to `MAX_TEXT_LENGTH` code units and an ellipsis, without splitting a surrogate pair. */
export function truncateText(text: string): string {
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH).replace(/[\ud800-\udbff]$/, "")}…` : text;
}

/** Removes credentials and query strings from web addresses. They may hold secrets, and reports get shared. */
function redactAddresses(text: string): string {
  return text.replace(/(https?:\/\/)(?:[^\s/]*@)?([^\s?]*)(?:\?\S*)?/gi, "$1$2");
}

function truncateList(items: readonly string[]): string[] {
  const first = items.slice(0, MAX_LIST_ITEMS);
  return items.length > MAX_LIST_ITEMS ? [...first, `and ${groupDigits(items.length - MAX_LIST_ITEMS)} more`] : first;
}

function truncateChanges({ risers, fallers, added, vanished, ...counts }: Changes): Changes {
  const first = <Page>({ count, pages }: PageList<Page>): PageList<Page> => ({
    count,
    pages: pages.slice(0, MAX_LIST_ITEMS),
  });
  return { ...counts, risers: first(risers), fallers: first(fallers), added: first(added), vanished: first(vanished) };
}

/** Returns the titles that the report shows in its lists of changes. */
export function changedTitles(changes: Changes | undefined): string[] {
  if (!changes) return [];
  const { risers, fallers, added, vanished } = truncateChanges(changes);
  return [risers, fallers, added, vanished].flatMap(({ pages }) => pages.map(({ title }) => title));
}

function toTopPage({ title, score, inLinks, outLinks, label, wikis }: RankedPage, labelWiki?: number): TopPage {
  const page: [string, number, number, number] = [truncateText(title), Number(score.toPrecision(6)), inLinks, outLinks];
  return label === undefined ? page : [...page, truncateText(label), wikis, labelWiki];
}

function toReportWiki(wiki: WikiSummary): ReportWiki {
  const { language, pageAddress } = siteOfWikimediaDatabase(wiki.name);
  return { ...wiki, language, pageAddress };
}

/** Merges score bins until about `MAX_SCORE_BINS` are left. Personalised scores can span hundreds of powers of ten. */
function coarsenBins(density: Density): Pick<ReportData, "density" | "binWidth"> {
  const bins = [...new Set(density.flatMap(([bin]) => bin ?? []))];
  const binWidth = Math.max(1, Math.ceil((Math.max(...bins) - Math.min(...bins) + 1) / MAX_SCORE_BINS));
  const wider: Density = density.map(([bin, ...rest]) => [bin && binWidth * Math.floor(bin / binWidth), ...rest]);
  return { density: addDensities([wider]), binWidth };
}

/** Returns the report's title: the number of wikis, the one wiki's name, or else the first input's file name. */
export function reportTitle({ wiki, wikis = [], inputs }: Summary): string {
  if (wikis.length === 1) return truncateText(wikis[0].name);
  if (wikis.length > 1)
    return formatCount(wikis.length, wikis.every(({ name }) => isWikipedia(name)) ? "Wikipedia" : "wiki");
  const file = redactAddresses(inputs[0]?.name ?? "").replace(/^.*[/\\](?=.)/s, "");
  return truncateText(wiki?.name || (inputs.length > 1 ? `${file} and ${groupDigits(inputs.length - 1)} more` : file));
}

/**
 * Serialises to JSON with every string truncated. "<" is escaped, so that no text can close the script element. The top
 * pages are already truncated, and a replacer would make their many values several times slower.
 */
function toScriptJson({ top, ...rest }: ReportData): string {
  const json = JSON.stringify(rest, (_, item) => (typeof item === "string" ? truncateText(item) : item));
  return `${json.slice(0, -1)},"top":${JSON.stringify(top)}}`.replaceAll("<", "\\u003c");
}

/** Returns a run's `ReportData` as the content of a script element. It drops top pages until the JSON fits. */
export function reportJson({ summary, density, top, changes, steps, labelWikis }: ReportInput): string {
  const { inputs, skipped, notes, warnings, options, convergence, files, start, ...rest } = summary;
  const shortenAndRedact = (texts: string[]): string[] => truncateList(texts).map(redactAddresses);
  const stride = Math.ceil(convergence.length / MAX_PLOTTED_ROUNDS);
  const data: ReportData = {
    ...rest,
    name: reportTitle(summary),
    weighted: isWeighted(options),
    wikis: summary.wikis?.map(toReportWiki),
    inputs: shortenAndRedact(inputs.map(({ name }) => name)),
    inputBytes: inputs.reduce((total, { bytes }) => total + bytes, 0),
    skipped: shortenAndRedact(skipped.map(({ name, why }) => `${name}: ${why}`)),
    notes: shortenAndRedact(notes),
    warnings: shortenAndRedact(warnings),
    options: {
      ...options,
      from: options.from && truncateList(options.from),
      personalize: options.personalize?.replace(/\?.*/s, "").replace(/^.*[/\\]/s, ""),
    },
    convergence: convergence.filter((_, index) => index % stride === 0 || index === convergence.length - 1),
    ...coarsenBins(density),
    changes: changes && truncateChanges(changes),
    changedLabelWikis:
      labelWikis && Object.fromEntries(changedTitles(changes).map((item) => [item, labelWikis.get(item)])),
    top: top.map((page) => toTopPage(page, labelWikis?.get(page.title))),
    steps: Object.fromEntries(
      Object.entries(steps).map(([name, { description, inRound }]) => [name, { description, inRound }]),
    ),
  };
  for (;;) {
    const json = toScriptJson(data);
    const fractionThatFits = MAX_DATA_BYTES / Buffer.byteLength(json);
    if (fractionThatFits >= 1 || data.top.length === 0) return json;
    data.top.length = Math.floor(0.9 * fractionThatFits * data.top.length);
  }
}
