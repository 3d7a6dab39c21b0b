// Sorts the files of a published data set. Beside its file of links, such a set has files that describe the graph or its
// nodes, and these are told by their names.
import { basename } from "node:path";
import { Fault } from "../base/fault.ts";
import type { Store } from "../store/store.ts";
import { faultError } from "./fault-message.ts";
import { withoutCompression } from "./file-names.ts";
import { SkipList, type Skipped } from "./findings.ts";
import { readHead } from "./read-text.ts";
import type { Text } from "./text.ts";

/** Each pattern matches a companion's path. `links` is the replacement that gives the path of its file of links. */
const COMPANIONS = [
  { why: "describes a KONECT network", name: /^(.*\/)?(?:meta|ent|rel)\.([^./]+)[^/]*$/, links: "$1out.$2" },
  // SuiteSparse names the folder after the matrix.
  { why: "belongs to a SuiteSparse matrix", name: /^(.*\/)?([^/]+)\/\2_[^/]+\.(?:mtx|txt)$/, links: "$1$2/$2.mtx" },
  { why: "a Graphalytics result", name: /^(.+)-(?:BFS|CDLP|LCC|PR|SSSP|WCC)$/, links: "$1.e" },
  { why: "describes a Graphalytics graph", name: /^(.+)\.properties$/, links: "$1.e" },
];

const WARC_NAME = /\.warc(\.gz\.open|\.open)?$/i;

/** Matches what WACZ, Browsertrix, Heritrix and Common Crawl keep beside a crawl's WARC files. */
const BESIDE_CRAWL =
  /(^|\/)((\w*pages\.jsonl|datapackage(-digest)?\.json|seeds\.txt|warc\.paths)|(pages|indexes|logs|reports|crawlIds)\/[^/]+)$|(-report\.txt|\.(ya?ml|idx|wat|wet|dump|log\.\w+))$/i;

export interface SortedFiles {
  links: Text[];
  nodes: Text[];
  skipped: Skipped[];
}

/** Returns whether a Graphalytics properties file calls its graph undirected. */
async function saysUndirected(properties: Text, store: Store): Promise<boolean> {
  const { bytes } = await readHead(properties, store).catch((error: unknown) => {
    throw error instanceof Fault ? faultError(properties.name, error.record) : error;
  });
  return /^graph\.\S+\.directed *= *false\b/m.test(bytes.toString());
}

/** Divides the texts into those with links, those that list nodes, and those to skip. */
export async function sortCompanions(texts: readonly Text[], store: Store): Promise<SortedFiles> {
  const pathOf = (text: Text): string => withoutCompression(text.name);
  const nodes = texts.filter((text) => text.listsNodes);
  const others = texts.filter((text) => !text.listsNodes);
  const byPath = new Map(others.map((text) => [pathOf(text), text]));
  // On a stack, a list of nodes that also lies in the folder of links has been uploaded twice.
  const identityOf = (text: Text): string => `${text.size} ${basename(text.name)}`;
  const givenNodes = new Set(nodes.map(identityOf));
  const hasCrawl = others.some((text) => WARC_NAME.test(pathOf(text)));
  const skipped = new SkipList();
  const links: Text[] = [];
  for (const text of others) {
    const path = pathOf(text);
    const companion = COMPANIONS.find(({ name, links }) => name.test(path) && byPath.has(path.replace(name, links)));
    const properties = path.endsWith(".e") ? byPath.get(path.replace(/e$/, "properties")) : undefined;
    if (companion) skipped.add(text.name, companion.why);
    else if (hasCrawl && BESIDE_CRAWL.test(path) && !WARC_NAME.test(path)) skipped.add(text.name, "describes a crawl");
    else if (givenNodes.has(identityOf(text))) skipped.add(text.name, "given twice");
    else if (path.endsWith(".v") && byPath.has(path.replace(/v$/, "e"))) nodes.push({ ...text, listsNodes: true });
    else links.push(properties && (await saysUndirected(properties, store)) ? { ...text, undirected: true } : text);
  }
  return { links, nodes, skipped: skipped.list() };
}
