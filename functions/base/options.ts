// Every option of a ranking, declared once. The flags, the validation, the types and the docs' table follow from it.
import * as z from "zod/mini";
import { BadInput } from "./errors.ts";
import { FORMAT_NAMES } from "./format-names.ts";
import { LIMITS } from "./limits.ts";
import { quoted } from "./wording.ts";

interface Kind<Value, Given> {
  /** The flag's argument in `--help`; none for a switch. */
  argument?: string;
  /** Completes "must be …". */
  expected: string;
  /** Takes the command line's text as well as the value itself. */
  schema: z.ZodMiniType<Value, Given>;
}

export interface OptionDeclaration<Value = unknown, Given = unknown> extends Kind<Value, Given> {
  description: string;
  fallback?: Value;
  /** What `--help` gives as the default where there is no fixed one. */
  defaultText?: string;
  repeatable?: true;
}

function converted<Value, Given>(
  convert: (given: NoInfer<Given>) => unknown,
  schema: z.ZodMiniType<Value>,
): z.ZodMiniType<Value, Given> {
  return z.pipe(z.transform(convert), schema);
}

function number(argument: string, expected: string, holds: (value: number) => boolean): Kind<number, number> {
  const read = (given: unknown): unknown => (typeof given === "string" && given.trim() ? Number(given) : given);
  return { argument, expected, schema: converted(read, z.number().check(z.refine(holds))) };
}

export function integer(least: number, most = Infinity): Kind<number, number> {
  const span = most === Infinity ? `${least} or more` : `from ${least} to ${most}`;
  return number("N", `a whole number, ${span}`, (n) => Number.isSafeInteger(n) && n >= least && n <= most);
}

export function bytes(least: string): Kind<number, number | string> {
  const read = (given: unknown): unknown => {
    const parts = typeof given === "string" && /^(\d+(?:\.\d+)?)\s*([kmgt]?)(?:i?b)?$/i.exec(given.trim());
    return parts ? Math.floor(Number(parts[1]) * 1024 ** " kmgt".indexOf(parts[2].toLowerCase() || " ")) : given;
  };
  const schema = converted<number, number | string>(read, z.int().check(z.gte(read(least) as number)));
  return { argument: "BYTES", expected: `a size such as 128m or 2g, at least ${least}`, schema };
}

export function oneOf<const Word extends string>(...words: Word[]): Kind<Word, Word> {
  return { argument: words.join("|"), expected: `one of ${words.join(", ")}`, schema: z.enum(words) };
}

function text(argument: string): Kind<string, string> {
  return { argument, expected: "some text", schema: z.string().check(z.minLength(1)) };
}

function parts(given: unknown): unknown {
  return typeof given === "string" ? given.split(",").map((part) => part.trim()) : given;
}

const toggle: Kind<boolean, boolean> = { expected: "true or false", schema: z.boolean() };

const namespaces: Kind<number[] | "all", number[] | string> = {
  argument: "0,14|all",
  expected: "namespace numbers such as 0,14, or all",
  schema: converted(
    (given) => (given === "all" ? given : parts(given)),
    z.union([z.literal("all"), z.array(integer(0).schema).check(z.minLength(1))]),
  ),
};

const columns: Kind<string[], (string | number)[] | string> = {
  argument: "S,T[,W]",
  expected: "two or three different columns, by name or by number from 1, such as 1,2 or from,to,weight",
  schema: converted(
    (given) => (Array.isArray(given) ? given.map(String) : parts(given)),
    z.array(z.string().check(z.regex(/^(?!0+$)./))).check(
      z.minLength(2),
      z.maxLength(3),
      z.refine((names) => new Set(names).size === names.length),
    ),
  ),
};

const EXPORTS = ["links", "csv", "jsonl", "parquet"] as const;
export type Export = (typeof EXPORTS)[number];

const exports: Kind<Export[], Export[] | string> = {
  argument: "LIST",
  expected: `any of ${EXPORTS.join(", ")}, with commas between`,
  schema: converted(parts, z.array(z.enum(EXPORTS))),
};

const titles: Kind<string[], string[] | string> = {
  argument: "TITLE",
  expected: "a title",
  schema: converted((given) => (typeof given === "string" ? [given] : given), z.array(text("").schema)),
};

const positive = (argument: string): Kind<number, number> => number(argument, "a number above 0", (x) => x > 0);

/** What the steps see: the options that decide the result. */
export const RANK_OPTIONS = {
  format: { ...oneOf("auto", ...FORMAT_NAMES), fallback: "auto", description: "what the input is" },
  damping: {
    ...number("D", "above 0 and below 1", (d) => d > 0 && d < 1),
    fallback: 0.85,
    description: "the chance of following a link",
  },
  tolerance: {
    ...positive("T"),
    defaultText: "1e-6",
    description: "stop once the L1 distance to the exact probability vector is proven to be at most T",
  },
  iterations: { ...integer(1), description: "instead: exactly N plain power rounds from the uniform vector" },
  untilChange: { ...positive("X"), description: "instead: plain power rounds until a round's L1 change is below X" },
  maxIterations: { ...integer(1), fallback: 1000, description: "fail if the run has not converged after N rounds" },
  dangling: {
    ...oneOf("redistribute", "ignore", "prune", "backlink"),
    fallback: "redistribute",
    description: "what becomes of a page without out-links",
  },
  missing: { ...oneOf("drop", "keep"), fallback: "drop", description: "a link to a page that the dump lacks" },
  duplicates: {
    ...oneOf("once", "count"),
    fallback: "once",
    description: "the same link twice; weights always add up",
  },
  selfLinks: {
    ...oneOf("drop", "keep"),
    defaultText: "keep for edges and adjacency, else drop",
    description: "a page's link to itself",
  },
  redirects: {
    ...oneOf("follow", "keep"),
    fallback: "follow",
    description: "follow a redirect to its chain's end, or keep it as a page with one link",
  },
  namespaces: { ...namespaces, fallback: [0] as number[], description: "which wiki pages count" },
  htmlLinks: {
    ...oneOf("content", "all"),
    fallback: "content",
    description: "content leaves out sidebar, header, footer and navigation",
  },
  reverse: { ...toggle, fallback: false, description: "rank the graph with every link turned around" },
  scale: {
    ...oneOf("probability", "pages"),
    fallback: "probability",
    description: "scores sum to 1, or to the number of pages",
  },
  columns: {
    ...columns,
    defaultText: "by the header's names, else 1,2",
    description: "source, target and weight columns, by number or header name",
  },
  header: {
    ...oneOf("auto", "yes", "no"),
    fallback: "auto",
    description: "whether a table's first row names the columns",
  },
  separator: {
    ...oneOf("auto", "comma", "semicolon", "tab", "pipe", "space"),
    fallback: "auto",
    description: "what stands between a table's cells",
  },
  encoding: {
    ...text("NAME"),
    defaultText: "told from the content",
    description: "the text's encoding, such as shift_jis",
  },
  from: { ...titles, repeatable: true, description: "teleport to these pages only (repeatable)" },
  personalize: { ...text("FILE"), description: "teleport to the pages of this file, which has title[TAB weight] rows" },
  allowPartial: { ...toggle, fallback: false, description: "rank a cut-off or damaged input as far as it can be read" },
  shards: {
    ...integer(1, LIMITS.shards),
    defaultText: "by size",
    description: "above 1, run the sharded map and reduce loop",
  },
  splitSize: { ...bytes("1k"), defaultText: "by size", description: "input bytes for one parse task" },
  export: { ...exports, fallback: [] as Export[], description: `also write any of ${EXPORTS.join(", ")}` },
} as const satisfies Record<string, OptionDeclaration<unknown, never> | OptionDeclaration>;

/** Where and with what a ranking runs. */
export const RUN_OPTIONS = {
  out: { ...text("DIR"), fallback: "dumprank-out", description: "where the results go" },
  top: { ...integer(0), fallback: 20, description: "rows printed" },
  threads: { ...integer(1, 1024), defaultText: "all cores", description: "worker threads" },
  memory: {
    ...bytes("256m"),
    defaultText: "half the machine's",
    description: "the run shards itself to stay under this",
  },
  mirror: { ...text("URL"), defaultText: "Wikimedia", description: "the server for wiki: inputs" },
  contact: { ...text("EMAIL"), description: "the contact in the User-Agent, for wiki: inputs" },
  stack: { ...text("NAME"), description: "run on that deployed stack, and download the results" },
} as const satisfies Record<string, OptionDeclaration<unknown, never> | OptionDeclaration>;

type Declarations = Record<string, { schema: z.ZodMiniType; expected: string; fallback?: unknown }>;

export type Values<D extends Declarations> = {
  -readonly [K in keyof D as D[K] extends { fallback: unknown } ? K : never]: z.output<D[K]["schema"]>;
} & {
  -readonly [K in keyof D as D[K] extends { fallback: unknown } ? never : K]?: z.output<D[K]["schema"]>;
};

export type Given<D extends Declarations> = { -readonly [K in keyof D]?: z.input<D[K]["schema"]> };

export type Options = Values<typeof RANK_OPTIONS>;
export type RunOptions = Values<typeof RUN_OPTIONS>;
export type GivenOptions = Given<typeof RANK_OPTIONS>;
export type GivenRunOptions = Given<typeof RUN_OPTIONS>;

/** "splitSize" → "--split-size". */
export function flagOf(name: string): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function parseOptions<D extends Declarations>(declarations: D, given: object): Values<D> {
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(declarations, name));
  if (unknown) {
    throw new BadInput(
      `there is no option ${quoted(unknown)}.\nThe options are ${Object.keys(declarations).join(", ")}.`,
    );
  }
  const values: Record<string, unknown> = {};
  for (const [name, { schema, expected, fallback }] of Object.entries(declarations)) {
    const value: unknown = Reflect.get(given, name) ?? fallback;
    if (value === undefined) continue;
    const result = schema.safeParse(value);
    if (!result.success) throw new BadInput(`${flagOf(name)} is ${quoted(String(value))}, and must be ${expected}.`);
    values[name] = result.data;
  }
  return values as Values<D>;
}

/** Checks the options and fills in their defaults. Exactly one stop rule is set afterwards. */
export function parseRankOptions(given: object): Options {
  const options = parseOptions(RANK_OPTIONS, given);
  for (const rivals of [["tolerance", "iterations", "untilChange"] as const, ["from", "personalize"] as const]) {
    const set = rivals.filter((name) => options[name] !== undefined);
    if (set.length > 1) throw new BadInput(`${set.map(flagOf).join(" and ")} exclude each other.\nGive one of them.`);
  }
  if (options.iterations === undefined && options.untilChange === undefined) options.tolerance ??= 1e-6;
  return options;
}

export function parseRunOptions(given: object): RunOptions {
  return parseOptions(RUN_OPTIONS, given);
}
