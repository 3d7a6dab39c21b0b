// Every option of a ranking, declared once. The flags, `--help`, the validation, the types and the manual's tables are
// all derived from these declarations.
import * as z from "zod/mini";
import { BadInput } from "./errors.ts";
import { FORMAT_NAMES } from "./format-names.ts";
import { LIMITS } from "./limits.ts";
import {
  bytes,
  flagOf,
  type Given,
  integer,
  number,
  type OptionDeclaration,
  oneOf,
  parseOptions,
  positive,
  preprocess,
  splitAtCommas,
  text,
  toggle,
  type Values,
  type ValueType,
} from "./option-parsing.ts";

/** The headings under which `--help` and the manual list the options, in this order. */
export const OPTION_GROUPS = {
  output: "Output",
  input: "Reading the input",
  wiki: "Wikis and sites",
  table: "Tables (CSV, TSV, edge lists)",
  graph: "Building the graph",
  ranking: "Ranking",
  stopping: "When to stop",
  resources: "Resources",
} as const;

type Group = keyof typeof OPTION_GROUPS;
type Declaration = OptionDeclaration<unknown, never, Group> | OptionDeclaration<unknown, unknown, Group>;

const namespaces: ValueType<number[] | "all", number[] | string> = {
  argument: "0,14|all",
  expected: "namespace numbers such as 0,14, or all",
  schema: preprocess(
    (given) => (given === "all" ? given : splitAtCommas(given)),
    z.union([z.literal("all"), z.array(integer(0).schema).check(z.minLength(1))]),
  ),
};

const columns: ValueType<string[], (string | number)[] | string> = {
  argument: "S,T[,W]",
  expected: "two or three different columns, by name or by number from 1, such as 1,2 or from,to,weight",
  schema: preprocess(
    (given) => (Array.isArray(given) ? given.map(String) : splitAtCommas(given)),
    z.array(z.string().check(z.regex(/^(?!0+$)./))).check(
      z.minLength(2),
      z.maxLength(3),
      z.refine((names) => new Set(names).size === names.length),
    ),
  ),
};

const weights: ValueType<string, string | number> = {
  argument: "NAME|N",
  expected: "a name, or a column's number from 1",
  schema: preprocess(
    (given) => (typeof given === "number" ? String(given) : given),
    z.string().check(z.regex(/^(?!0+$)./)),
  ),
};

const EXPORTS = ["links", "csv", "jsonl", "parquet", "sitelinks"] as const;
export type Export = (typeof EXPORTS)[number];

const exports: ValueType<Export[], Export[] | string> = {
  argument: "LIST",
  expected: `any of ${EXPORTS.join(", ")}, with commas between`,
  schema: preprocess(splitAtCommas, z.array(z.enum(EXPORTS))),
};

const wikiNames: ValueType<string[], string[] | string> = {
  argument: "WIKIS",
  expected: "database names with commas between, such as enwiki,dewiki",
  schema: preprocess(splitAtCommas, z.array(z.string().check(z.regex(/^[\w-]+$/))).check(z.minLength(1))),
};

const titles: ValueType<string[], string[] | string> = {
  argument: "TITLE",
  expected: "a title",
  schema: preprocess((given) => (typeof given === "string" ? [given] : given), z.array(text("").schema)),
};

/** The options that decide the result. The steps receive them, and `summary.json` records them in this order. */
export const RANK_OPTIONS = {
  format: {
    ...oneOf("auto", ...FORMAT_NAMES),
    group: "input",
    fallback: "auto",
    description: "the input's format; auto detects it from the content",
  },
  damping: {
    ...number("D", "above 0 and below 1", (d) => d > 0 && d < 1),
    group: "ranking",
    fallback: 0.85,
    description: "the probability of following a link rather than teleporting",
  },
  tolerance: {
    ...positive("T"),
    group: "stopping",
    defaultText: "1e-6",
    description: "stop once the L1 distance to the exact probability vector is proven to be at most T",
  },
  iterations: {
    ...integer(1),
    group: "stopping",
    description: "instead of --tolerance, run exactly N rounds of plain power iteration from the uniform vector",
  },
  untilChange: {
    ...positive("X"),
    group: "stopping",
    description:
      "instead of --tolerance, run plain power iteration until a round changes the scores by less than X (L1)",
  },
  maxIterations: {
    ...integer(1),
    group: "stopping",
    fallback: 1000,
    description: "fail if the run has not converged after N rounds",
  },
  dangling: {
    ...oneOf("redistribute", "ignore", "prune", "backlink"),
    group: "ranking",
    fallback: "redistribute",
    description:
      "for a page without out-links: redistribute its score like a teleport, ignore it so that its score leaks, prune it, or backlink it to the pages that link to it",
  },
  missing: {
    ...oneOf("drop", "keep"),
    group: "graph",
    fallback: "drop",
    description: "drop a link to a page that the dump lacks, or keep it and make its target a page",
  },
  duplicates: {
    ...oneOf("once", "count"),
    group: "graph",
    fallback: "once",
    description: "take a repeated link once, or count each repeat; weights add up either way",
  },
  selfLinks: {
    ...oneOf("drop", "keep"),
    group: "graph",
    defaultText: "drop for wikis, sites and crawls, else keep",
    description: "drop or keep a page's links to itself",
  },
  redirects: {
    ...oneOf("follow", "keep"),
    group: "wiki",
    fallback: "follow",
    description: "follow a redirect to its final target, or keep it as a page with one link",
  },
  namespaces: {
    ...namespaces,
    group: "wiki",
    fallback: [0] as number[],
    description: "the namespaces whose pages are ranked; 0 is articles, 14 is categories",
  },
  templates: {
    ...oneOf("ignore", "expand"),
    group: "wiki",
    defaultText: "ignore",
    description: "in an XML dump, count the links as they are written, or expand templates first, as MediaWiki does",
  },
  byItem: {
    ...toggle,
    group: "wiki",
    description: "rank Wikidata items in place of pages, which joins several wikis into one graph; wiki:all implies it",
  },
  labels: {
    ...wikiNames,
    group: "wiki",
    defaultText: "enwiki",
    description:
      "with --by-item, label each item with its title in the first of these wikis that has it, else in the largest",
  },
  htmlLinks: {
    ...oneOf("content", "all"),
    group: "wiki",
    fallback: "content",
    description: "which links of an HTML page count; content leaves out sidebar, header, footer and navigation",
  },
  undirected: { ...toggle, group: "graph", description: "make every link go both ways" },
  weights: {
    ...weights,
    group: "graph",
    description: "the column or attribute that holds the links' weights, by name or by number from 1",
  },
  nodes: {
    ...text("FILE"),
    group: "graph",
    description: "a list of pages, with an id and perhaps a label in each row; each is ranked, with links or without",
  },
  reverse: { ...toggle, group: "graph", fallback: false, description: "reverse the direction of every link" },
  scale: {
    ...oneOf("probability", "pages"),
    group: "output",
    fallback: "probability",
    description: "make the scores sum to 1, or to the number of pages",
  },
  columns: {
    ...columns,
    group: "table",
    defaultText: "by the header's names, else 1,2",
    description: "the source, target and optional weight columns, by header name or by number from 1",
  },
  header: {
    ...oneOf("auto", "yes", "no"),
    group: "table",
    fallback: "auto",
    description: "whether the first row names the columns",
  },
  separator: {
    ...oneOf("auto", "comma", "semicolon", "tab", "pipe", "space"),
    group: "table",
    fallback: "auto",
    description: "the character between cells",
  },
  encoding: {
    ...text("NAME"),
    group: "input",
    defaultText: "detected from the content",
    description: "the input's character encoding, such as shift_jis",
  },
  from: {
    ...titles,
    group: "ranking",
    repeatable: true,
    description: "personalised PageRank: teleport only to this page; repeat the flag for several pages",
  },
  personalize: {
    ...text("FILE"),
    group: "ranking",
    description: "like --from, for the pages in FILE: one title per line, optionally with a tab and a weight",
  },
  allowPartial: {
    ...toggle,
    group: "input",
    fallback: false,
    description: "rank what can be read of a truncated or damaged input, instead of failing",
  },
  shards: {
    ...integer(1, LIMITS.shards),
    group: "resources",
    defaultText: "by the graph's size",
    description: "divide the graph into N shards; above 1, each round runs as map and reduce tasks",
  },
  splitSize: {
    ...bytes("1k"),
    group: "resources",
    defaultText: "by the input's size",
    description: "how much input one task parses, such as 64m",
  },
  export: {
    ...exports,
    group: "output",
    fallback: [] as Export[],
    description: `extra files to write, separated by commas: any of ${EXPORTS.join(", ")}`,
  },
} as const satisfies Record<string, Declaration>;

/** The options that say where a ranking runs, with which resources, and where its results go. */
export const RUN_OPTIONS = {
  out: { ...text("DIR"), group: "output", fallback: "dumprank-out", description: "the folder for the results" },
  top: { ...integer(0), group: "output", fallback: 20, description: "how many top pages to print" },
  threads: {
    ...integer(1, 1024),
    group: "resources",
    defaultText: "all cores",
    description: "the number of worker threads",
  },
  memory: {
    ...bytes("256m"),
    group: "resources",
    defaultText: "half the machine's",
    description: "the memory budget, such as 4g; a graph that needs more is ranked in shards",
  },
  mirror: {
    ...text("URL"),
    group: "wiki",
    defaultText: "Wikimedia",
    description: "the server that wiki: inputs are downloaded from",
  },
  contact: {
    ...text("EMAIL"),
    group: "wiki",
    description: "your address, sent in the User-Agent header of every web request",
  },
  deleteDumps: {
    ...toggle,
    group: "wiki",
    description: "delete the downloaded files of each wiki from the cache as soon as the run no longer needs them",
  },
  stack: {
    ...text("NAME"),
    group: "resources",
    description: "run on this deployed AWS stack instead of this machine, and download the results",
  },
} as const satisfies Record<string, Declaration>;

export type Options = Values<typeof RANK_OPTIONS>;
export type RunOptions = Values<typeof RUN_OPTIONS>;
export type GivenOptions = Given<typeof RANK_OPTIONS>;
export type GivenRunOptions = Given<typeof RUN_OPTIONS>;

/** Validates the options and fills in their defaults. The result has exactly one stop rule. */
export function parseRankOptions(given: object): Options {
  const options = parseOptions(RANK_OPTIONS, given);
  for (const exclusive of [["tolerance", "iterations", "untilChange"] as const, ["from", "personalize"] as const]) {
    const set = exclusive.filter((name) => options[name] !== undefined);
    if (set.length > 1) throw new BadInput(`${set.map(flagOf).join(" and ")} exclude each other.\nGive one of them.`);
  }
  if (options.weights !== undefined && options.columns?.length === 3)
    throw new BadInput("--weights and a third column in --columns both name the weights.\nGive one of them.");
  if (options.iterations === undefined && options.untilChange === undefined) options.tolerance ??= 1e-6;
  return options;
}

/** Returns the column or attribute that holds the weights, whichever option names it. */
export function weightName({ weights, columns }: Pick<Options, "weights" | "columns">): string | undefined {
  return weights ?? columns?.[2];
}

/** Says whether links have weights. Under `--by-item`, a link's weight is the number of wikis that have it. */
export function isWeighted(options: Pick<Options, "weights" | "columns" | "byItem">): boolean {
  return weightName(options) !== undefined || options.byItem === true;
}

export function parseRunOptions(given: object): RunOptions {
  return parseOptions(RUN_OPTIONS, given);
}
