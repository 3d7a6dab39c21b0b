// A wiki graph is the pack that the step `join` makes of one wiki. Its links are pairs of the wiki's own page numbers,
// with redirects followed and duplicates still in them. Under `--by-item` its pages are the wiki's distinct Wikidata
// items, in the order of their keys (see item-keys.ts). Its `meta` is a `WikiGraphInfo`, and it has these sections:
//
//   links/pairs                    the links
//   items                          without --by-item: each page's Wikidata number, where the wiki has any
//   pages/…, undeclared            without --by-item: as in the title index (functions/results/title-index.ts)
//   redirects/…, redirectTargets   the same
//   itemKeys                       with --by-item: the key of each page's item
//   sitelinks/…, sitelinkStarts    with --by-item: the articles' titles sorted by page, and where each page's begin
//   redirects/…, redirectStarts    with --by-item: the same for the redirects
import type { SqlLayout } from "../formats/sql/tables.ts";
import type { PreparedText } from "../inputs/prepare-texts.ts";
import type { Input } from "../inputs/survey.ts";
import type { Manifest } from "../results/manifest.ts";

export type SqlText = PreparedText<SqlLayout>;

/** A wiki that is to be joined, and where its graph comes from. */
export interface PlannedWiki {
  /** The database name, or "" if the dump of a single wiki does not give it. */
  name: string;
  /** The dump's date as YYYYMMDD, where the files' names give it. */
  date?: string;
  /** The size of the wiki's input. */
  bytes: number;
  /** An estimate of the memory that its join takes. */
  memory: number;
  /** The flags that decide which pages its graph has. Stored results bring their own. An estimate leaves them out. */
  builtWith?: string;
  source: { texts: SqlText[] } | { files: Input[]; graphKey: string } | { results: Input; manifest: Manifest };
}

export interface WikiGraphInfo {
  /** The pages of this graph, which under `--by-item` are items. */
  pages: number;
  /** The wiki's own pages, with an item or without. */
  articles: number;
  links: number;
  /** The number of dropped links for each reason. */
  dropped: Record<string, number>;
  wanted: { title: string; links: number }[];

  /** The damage that `--allow-partial` let pass. */
  warnings: string[];
  /** When the graph was made, in milliseconds since 1970. */
  created: number;
}

/** A wiki whose graph lies at `key`. */
export type JoinedWiki = Pick<PlannedWiki, "name" | "date"> & WikiGraphInfo & { key: string };
