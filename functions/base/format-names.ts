/**
 * The values of `--format`, in the order in which detection tries them on an input. functions/formats/registry.ts must
 * have a module for each, or the source does not compile. `edges` recognises almost any text with two columns, so a
 * format that is to be detected comes before it.
 */
export const FORMAT_NAMES = ["warc", "xml", "lines", "sql", "html", "ndjson", "edges", "adjacency"] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];
