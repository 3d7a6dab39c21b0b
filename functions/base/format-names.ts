/**
 * The values of `--format`, in the order in which detection tries them on an input. functions/formats/registry.ts must
 * have a module for each, or the source does not compile.
 */
export const FORMAT_NAMES = ["xml", "lines", "sql", "html", "ndjson", "edges", "adjacency"] as const;

export type FormatName = (typeof FORMAT_NAMES)[number];
