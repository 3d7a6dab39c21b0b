// Works out a site's own address from its first pages, so that the result does not depend on the splits. The pages are
// searched with patterns, because the tokenizer would add to the time of every run.
import { decodeHTMLAttribute } from "entities/decode";
import { formatCount } from "../../base/wording.ts";
import { normaliseName, percentDecode } from "./addresses.ts";
import { type Home, parseWholeAddress, withoutWww } from "./homes.ts";

/** How much of each bundle is searched. */
export const SAMPLE_BYTES = 2 ** 20;

const MAX_MIRRORED_HOSTS = 100;
/** A host is suspected to be the site's own if this many links to it fit the site's files. */
const MIN_FITTING_LINKS = 3;

const WHOLE_LINK = /<a\s(?:[^<>]{0,500}?\s)?href\s?=\s?["']?((?:https?:)?\/\/[^"'\s<>]{1,2000})/gi;
const OWN_ADDRESS_TAG =
  /<(?:link\s[^<>]{0,2000}?\brel\s?=\s?["']?canonical|meta\s[^<>]{0,2000}?=\s?["']?og:url)["'\s/>]/gi;
const ADDRESS_ATTRIBUTE = /\s(?:href|content)\s?=\s?(?:"([^"]*)|'([^']*)|([^\s>]*))/i;
const REFRESH = /<meta\s[^<>]{0,500}?http-equiv=["']?refresh/i;
/** wget writes a port as `host:8080`, or as `host+8080` on Windows. HTTrack writes `host_8080`. */
const HOST_FOLDER = /^((?:[a-z\d-]{1,63}\.){1,8}[a-z\d-]{1,63}|localhost)(?:[:+_](\d{1,5}))?$/i;

/** What the first pages of one bundle show. */
export interface HomeEvidence {
  pages: number;
  /** The homes that canonical tags and og:url imply, each with the weight of the pages that agree. */
  stated: { home: Home; votes: number }[];
  /** The folders that are named after a host which the pages link to. */
  mirrored: Home[];
  /** The host with the most links that fit the site's files. */
  suspect?: { host: string; links: number };
}

interface SampledPage {
  path: string;
  stated: URL[];
  links: URL[];
}

function samplePage(record: string): SampledPage {
  const pathEnd = record.indexOf("\n");
  const html = record.slice(pathEnd + 1).replace(/<!--[\s\S]*?(?:-->|$)/g, "");
  const parse = (address: string): URL | [] => parseWholeAddress(decodeHTMLAttribute(address)) ?? [];
  // A redirect's canonical tag gives the address of its target.
  const tags = REFRESH.test(html) ? [] : [...html.matchAll(OWN_ADDRESS_TAG)].slice(0, 4);
  const stated = tags.flatMap(({ index }) => {
    const [tag] = html.slice(index, index + 4096).split(">", 1);
    return parse(ADDRESS_ATTRIBUTE.exec(tag)?.slice(1).join("") ?? "");
  });
  const links = [...html.matchAll(WHOLE_LINK)].flatMap((link) => parse(link[1]));
  return { path: normaliseName(record.slice(0, Math.max(0, pathEnd))), stated, links };
}

/** Divides a path into segments that are the same for `/a/b`, `/a/b/`, `a/b.html` and `a/b/index.html`. */
function segmentsOf(path: string): string[] {
  return path
    .replace(/(?:^|\/)index\.x?html?$|\.html$/, "")
    .split("/")
    .filter(Boolean);
}

const segmentsOfUrl = (url: URL): string[] => segmentsOf(normaliseName(percentDecode(url.pathname)));
const asFolder = (segments: string[]): string => segments.map((segment) => `${segment}/`).join("");

/** Returns the home under which the file `path` would have the address `url`. */
function impliedHome(path: string, url: URL): Home {
  const [inInput, onHost] = [segmentsOf(path), segmentsOfUrl(url)];
  while (inInput.length > 0 && inInput.at(-1) === onHost.at(-1)) {
    inInput.pop();
    onHost.pop();
  }
  return { host: url.host, prefix: `/${asFolder(onHost)}`, folder: asFolder(inInput) };
}

/** `top` is the folder that holds all the sampled pages, if there is one. `whole` says that there are no others. */
function statedHomes(pages: SampledPage[], top: string, whole: boolean): HomeEvidence["stated"] {
  return pages.flatMap(({ path, stated }) => {
    const home = stated
      .map((url) => impliedHome(path, url))
      // The first pages may all lie in `v1/` and name `/latest/` as their address, while the input has that folder too.
      .find(({ prefix, folder }) => folder === "" || (folder === top && (whole || prefix === "/")));
    if (!home) return [];
    // One page may be a copy of an article from elsewhere, but a front page speaks for its site.
    return { home, votes: home.prefix === "/" && asFolder(segmentsOf(path)) === home.folder ? 2 : 1 };
  });
}

function hostOfFolder(folder: string): string | undefined {
  return HOST_FOLDER.exec(folder)?.slice(1).filter(Boolean).join(":").toLowerCase();
}

/** Finds the folders of a mirror, which may be the input itself, or lie at its root or in `top`. */
function mirroredHomes(pages: SampledPage[], top: string, name: string): Home[] {
  const named = new Set(
    pages.flatMap(({ stated, links }) => [...stated, ...links].map(({ host }) => withoutWww(host))),
  );
  for (const parent of new Set(["", top])) {
    const folders = pages.flatMap(({ path }) => {
      const [folder, below] = path.slice(parent.length).split("/", 2);
      return below !== undefined && hostOfFolder(folder) ? folder : [];
    });
    // An ordinary site may have a few folders that are named after other sites.
    if (2 * folders.length <= pages.length) continue;
    const homes = [...new Set(folders)].flatMap((folder): Home | [] => {
      const host = hostOfFolder(folder) ?? "";
      return named.has(withoutWww(host)) ? { host, prefix: "/", folder: `${parent}${folder}/`, mirrored: true } : [];
    });
    if (homes.length > 0) return homes;
  }
  const host = hostOfFolder(name.split(/[/\\]/).findLast(Boolean) ?? "");
  return host && named.has(withoutWww(host)) ? [{ host, prefix: "/", folder: "" }] : [];
}

function suspectHost(pages: SampledPage[], top: string): HomeEvidence["suspect"] {
  const files = new Set(
    pages.flatMap(({ path }) => [path, path.slice(top.length)].map((p) => asFolder(segmentsOf(p)))),
  );
  const places = new Map<string, { host: string; links: number; files: Set<string> }>();
  for (const url of pages.flatMap(({ links }) => links)) {
    const segments = segmentsOfUrl(url);
    // The site may lie up to two folders deep on its host.
    for (let depth = 0; depth <= Math.min(2, segments.length); depth++) {
      const file = asFolder(segments.slice(depth));
      if (!files.has(file)) continue;
      const key = `${withoutWww(url.host)}/${asFolder(segments.slice(0, depth))}`;
      const place = places.get(key) ?? { host: url.host, links: 0, files: new Set() };
      places.set(key, place);
      place.links++;
      place.files.add(file);
    }
  }
  // Every site has a front page, so links that fit only one file show nothing.
  const [best] = [...places.values()]
    .filter(({ links, files }) => links >= MIN_FITTING_LINKS && files.size > 1)
    .sort((a, b) => b.links - a.links);
  return best && { host: best.host, links: best.links };
}

/** Adds up the votes for each home, and puts the best first. */
function countVotes(stated: HomeEvidence["stated"]): HomeEvidence["stated"] {
  const totals = new Map<string, { home: Home; votes: number }>();
  for (const { home, votes } of stated) {
    const key = JSON.stringify([withoutWww(home.host), home.prefix, home.folder]);
    const total = totals.get(key) ?? { home, votes: 0 };
    totals.set(key, total);
    total.votes += votes;
  }
  return [...totals.values()].sort((a, b) => b.votes - a.votes);
}

/** Searches the start of a bundle. `name` is the input's name, and `whole` says that `sample` is the whole bundle. */
export function homeEvidence(sample: string, name: string, whole: boolean): HomeEvidence {
  const pages = sample
    .split("\0")
    .slice(1)
    .map(samplePage)
    .filter(({ path }) => path !== "");
  const first = /^[^/]*\//.exec(pages[0]?.path ?? "")?.[0] ?? "";
  const top = pages.every(({ path }) => path.startsWith(first)) ? first : "";
  return {
    pages: pages.length,
    stated: countVotes(statedHomes(pages, top, whole)).slice(0, 4),
    mirrored: mirroredHomes(pages, top, name).slice(0, MAX_MIRRORED_HOSTS),
    suspect: suspectHost(pages, top),
  };
}

/** Decides on the homes from the evidence of all bundles, and words the note about them. */
export function chooseHomes(evidence: HomeEvidence[]): { homes: Home[]; homesNote?: string } {
  const [best] = countVotes(evidence.flatMap(({ stated }) => stated));
  const pages = evidence.reduce((sum, { pages }) => sum + pages, 0);
  const byFolder = new Map(evidence.flatMap(({ mirrored }) => mirrored).map((home) => [home.folder, home]));
  const folders = [...byFolder.values()].slice(0, MAX_MIRRORED_HOSTS);
  const mirrors = folders.filter(({ mirrored }) => mirrored);
  const isStated = mirrors.length === 0 && best !== undefined && best.votes >= Math.min(2, pages);
  const homes = isStated ? [best.home] : mirrors.length > 0 ? mirrors : folders;
  if (homes.length > 0) {
    const places = homes.slice(0, 3).map(({ host, prefix }) => host + prefix.slice(0, -1));
    const more = homes.length > 3 ? ` and ${formatCount(homes.length - 3, "more host")}` : "";
    const why = isStated ? "the pages give that as their own address" : "the input is a mirror with such a folder";
    return { homes, homesNote: `links to ${places.join(", ")}${more} are followed, because ${why}` };
  }
  const [suspect] = evidence.flatMap(({ suspect }) => suspect ?? []).sort((a, b) => b.links - a.links);
  const homesNote =
    suspect &&
    `links to ${suspect.host} were left out, though their paths fit the site's files; if that is the site's own host, give the pages canonical tags, or name their folder ${suspect.host}`;
  return { homes, homesNote };
}
