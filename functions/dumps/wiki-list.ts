// The list that stands in a request for the wikis of one `wiki:` input under `--by-item`. The files of all Wikipedias
// would not fit into a state message, so the list lies in the store, and the request has its address, `wikis:KEY`.
import { createHash } from "node:crypto";
import packageJson from "../../package.json" with { type: "json" };
import { FOLDERS, WORK_VERSION } from "../base/deployment.ts";
import { BadInput } from "../base/errors.ts";
import type { Options } from "../base/options.ts";
import type { Input } from "../inputs/survey.ts";
import { readJson, writeJson } from "../store/json.ts";
import type { Store } from "../store/store.ts";
import type { Dump } from "./find.ts";

const SCHEME = "wikis:";

export interface ListedWiki {
  /** The wiki's database name. */
  name: string;
  /** The dump's date, as YYYYMMDD. */
  date: string;
  /** The dump's files. They are read only if there is no graph at `graphKey` yet, and need not exist otherwise. */
  files: Input[];
  /** The size of those files. */
  bytes: number;
  /** The key of the wiki's graph in the store. It lies outside any run's work folder, so that later runs can use it. */
  graphKey: string;
}

export interface WikiList {
  wikis: ListedWiki[];
  /** One message for each wiki that `--allow-partial` let the run leave out. Each names its wiki. */
  failures: string[];
  /** Remarks for the summary on how the wikis were chosen. */
  notes?: string[];
}

function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex").slice(0, 16);
}

/** Returns the key of a dump's graph. It differs whenever anything that the graph is made from does. */
export function wikiGraphKey({ wiki, date, files }: Dump, options: Options): string {
  const { namespaces, redirects, encoding, allowPartial } = options;
  const checksums = files.map(({ checksum }) => checksum);
  const digest = digestOf([
    packageJson.version,
    WORK_VERSION,
    checksums,
    namespaces,
    redirects,
    encoding,
    allowPartial,
  ]);
  return `${FOLDERS.wikiGraphs}${wiki}/${date}-${digest}.pack`;
}

/** Writes a list below `folder`, under a name that depends on its content alone, and returns its address. */
export async function writeWikiList(store: Store, folder: string, list: WikiList): Promise<string> {
  const key = `${folder}list-${digestOf(list)}.json`;
  await writeJson(store, key, list);
  return SCHEME + key;
}

export function isWikiList(address: string): boolean {
  return address.startsWith(SCHEME);
}

export async function readWikiList(store: Store, { address, name }: Input): Promise<WikiList> {
  const list = await readJson<WikiList>(store, address.slice(SCHEME.length));
  if (list) return list;
  throw new BadInput(
    `the list of the wikis of ${name} no longer exists.\nStart the ranking again with its wiki: input.`,
  );
}
