// Declares the columns of `ranks.tsv`. Its header, its readers and the exports all follow from this file.
//
// To add an optional column, give it a field in `RankedPage` and an entry in `OPTIONAL_COLUMNS`, and supply its values
// in functions/steps/write/sort.ts. The library's public types include this file, so it must not use Node's types.

/** One row of `ranks.tsv`. An optional field is absent if the results lack its column or the page's cell is empty. */
export interface RankedPage {
  /** The best page has rank 1. */
  rank: number;
  title: string;
  score: number;
  inLinks: number;
  outLinks: number;
  /** The page's Wikidata item, such as "Q90", if the input's `page_props` table gives one. */
  wikidata?: string;
  /** In a ranking by item, where `title` is the item: the item's title in one wiki, which `--labels` chooses. */
  label?: string;
  /** In a ranking by item: the number of wikis that have the item. */
  wikis?: number;
}

/** An `item` is a Wikidata id. It is stored as a number, and written and read as "Q" followed by that number. */
export type ColumnType = "integer" | "float" | "text" | "item";

export interface Column {
  /** The column's name in `ranks.tsv` and in every export. */
  name: string;
  field: keyof RankedPage;
  type: ColumnType;
  /** Only some results have an optional column, and its cells may be empty. */
  optional?: true;
}

/** Every `ranks.tsv` starts with these five columns. The byte-level row writer and scanners rely on their order. */
export const FIXED_COLUMNS: readonly Column[] = [
  { name: "rank", field: "rank", type: "integer" },
  { name: "title", field: "title", type: "text" },
  { name: "score", field: "score", type: "float" },
  { name: "in_links", field: "inLinks", type: "integer" },
  { name: "out_links", field: "outLinks", type: "integer" },
];

/**
 * The columns that may follow the fixed ones, in any combination but always in this order. None can be a `float`,
 * because row-writer.ts writes only text and unsigned 32-bit integers for them.
 */
export const OPTIONAL_COLUMNS = [
  { name: "wikidata", field: "wikidata", type: "item", optional: true },
  { name: "label", field: "label", type: "text", optional: true },
  { name: "wikis", field: "wikis", type: "integer", optional: true },
] as const satisfies readonly (Column & { type: Exclude<ColumnType, "float">; optional: true })[];

export type OptionalColumn = (typeof OPTIONAL_COLUMNS)[number];

/** Returns all columns of results that have the named optional ones. */
export function columnsWith(optionalNames: readonly OptionalColumn["name"][]): Column[] {
  return [...FIXED_COLUMNS, ...OPTIONAL_COLUMNS.filter(({ name }) => optionalNames.includes(name))];
}

/** Returns the first line of a `ranks.tsv` with these columns, including its line feed. */
export function formatHeader(columns: readonly Column[]): string {
  return `${columns.map(({ name }) => name).join("\t")}\n`;
}

function cellEnd(line: string, start: number): number {
  const tab = line.indexOf("\t", start);
  return tab < 0 ? line.length : tab;
}

/** Parses one line of `ranks.tsv`, given without its line feed. */
export type RowParser = (line: string) => RankedPage;

/**
 * Returns the parser for the rows below a header line. The header says where each optional column is. A column that
 * is not declared is skipped, since a later release may have written it.
 */
export function createRowParser(header: string, declared: readonly Column[] = OPTIONAL_COLUMNS): RowParser {
  const names = header.split("\t");
  const present = declared
    .map(({ name, field, type }) => ({ field, isNumber: type === "integer", index: names.indexOf(name) }))
    .filter(({ index }) => index >= FIXED_COLUMNS.length);
  return (line) => {
    // Finding the fixed cells' ends is several times faster than splitting the line.
    const title = cellEnd(line, 0) + 1;
    const score = cellEnd(line, title) + 1;
    const inLinks = cellEnd(line, score) + 1;
    const outLinks = cellEnd(line, inLinks) + 1;
    const page: RankedPage = {
      rank: Number(line.slice(0, title - 1)),
      title: line.slice(title, score - 1),
      score: Number(line.slice(score, inLinks - 1)),
      inLinks: Number(line.slice(inLinks, outLinks - 1)),
      outLinks: Number(line.slice(outLinks, cellEnd(line, outLinks))),
    };
    if (present.length === 0) return page;
    const cells = line.split("\t");
    const fields: Partial<Record<keyof RankedPage, string | number>> = page;
    for (const { field, isNumber, index } of present) {
      if (cells[index]) fields[field] = isNumber ? Number(cells[index]) : cells[index];
    }
    return page;
  };
}
