// Classifies the files of a folder or archive by their paths. A name decides only whether a file is read, never how.
import type { FaultRecord } from "../base/fault.ts";
import { WIKITEAM_EXTRA, wikiTeamFolderOf } from "./wikiteam.ts";

const COMPRESSION_ENDING = /\.(gz|bz2|xz|zst)$/i;

/** The names of files that are skipped, each with the reason that the user is shown. */
const NOT_DATA: [why: string, name: RegExp][] = [
  [
    "notes",
    /^(read[-_ ]?me|licen[cs]e|copying|copyright)([-_. ][^/]*)?(?<!\.(csv|tsv|xml|sql|ndjson|zip|tar|7z))$|^(notes?|notice|changelog|changes|authors|citation|contributing|todo|about|info|description)(\.(txt|cff|bib))?$|\.(md|markdown|rst|readme|nfo|pdf|docx?|odt|rtf|bib|cff|log)$/i,
  ],
  ["notes", /(^|[-_. ])(read_?me|notes?|about|credits|attribution)([-_. ][\w -]*)?\.txt$|^(source|provenance)\.txt$/i],
  ["checksums", /(^|[-_.])(md5|sha\d*|b2|check)sums?(\.\w+)?$|\.(md5|sha\d*|crc|sfv|asc|sig|torrent)(\.txt)?$/i],
  ["a dump's index", /multistream-index\d*\.txt|^(\w*wik[\w-]*[-_.])?index\d*\.txt$/i],
  ["a dump's list of titles or namespaces", /-(all-titles(-in-ns0)?|siteinfo-namespaces(v2)?\.json)$/],
  [WIKITEAM_EXTRA, /-\d{8}-((titles|images)\.txt|redirects\.(jsonl|tmp)|images(_mismatch)?\.7z)$|^siteinfo\.json$/],
  ["a dump's status", /^(dumpstatus|dumpruninfo|dumpspecialfiles|report)\.(json|txt)$|-rss\.xml$|\.rss$|^wget-log/i],
  ["a crawl's index or state", /\.(cdxj?|cxml|jdb)$|^(index\.idx|je\.(lck|info\.\d+|stat\.csv|config\.csv))$/i],
  ["a job's marker", /^_(SUCCESS|started_\d+|committed_\d+|(common_)?metadata)$/],
  ["a system's file", /^(thumbs\.db|desktop\.ini|~\$.*)$/i],
  ["a program", /\.(py|sh|bat|ps1|ipynb)$|^makefile$/i],
  [
    "a site's asset",
    /\.(css|m?js|map|png|jpe?g|gif|svg|ico|webp|avif|bmp|tiff?|woff2?|ttf|otf|eot|mp[34]|ogg|webm|webmanifest)$|^(robots\.txt|sitemap[\w-]*\.xml)$/i,
  ],
];

/** This constant and the next two are further reasons for skipping a file. */
export const NOT_A_PAGE = "not an HTML page";
export const BESIDE_DATA = "an HTML page beside data files";
export const RESULTS = "dumprank's results";

/** The damage that is reported for a file with a name such as `dump.xml.part`. */
export const UNFINISHED: FaultRecord = {
  what: "is an unfinished download",
  why: "its name says so",
  remedy: "Let the download finish or remove the file",
};

function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function withoutCompression(path: string): string {
  return path.replace(COMPRESSION_ENDING, "");
}

/** Returns the path up to and including its first hidden file or folder, or undefined if nothing in it is hidden. */
export function hiddenPart(path: string): string | undefined {
  // A static wiki dump stores an article such as ".NET" in folders named after its first three characters. It is not
  // hidden.
  if (/(^|\/)(%2E|_)\/[^/.]+\/[^/.]+\/\.[^/]+\.html$/i.test(path)) return undefined;
  return /^(?:.*?\/)??(?:\.(?!\.\/)[^/]+|__MACOSX)(?:\/|$)/s.exec(path)?.[0];
}

/** Returns why a file that is not an HTML page is skipped, or undefined if its name allows it to be data. */
export function whyNotData(path: string): string | undefined {
  const name = withoutCompression(nameOf(path));
  return NOT_DATA.find(([, pattern]) => pattern.test(name))?.[0];
}

/** Whether the name ends as browsers and download tools mark a download in progress. */
export function isUnfinished(path: string): boolean {
  return /\.(part|partial|crdownload|download|opdownload|filepart|aria2|!qb)$/i.test(path);
}

export function isPageName(path: string): boolean {
  return /\.[sx]?html?$/i.test(withoutCompression(path));
}

/**
 * Whether the name is that of a data file or archive. An HTML page with such a name is a server's reply, saved in place
 * of the file.
 */
export function isDataName(path: string): boolean {
  return !isPageName(path) && /\.(xml|sql|csv|tsv|txt|(nd)?json|gz|tgz|bz2|xz|zst|7z|zip|tar)$/i.test(path);
}

/** Whether the name suggests a file that the user meant to rank, even if it lies among HTML pages. */
export function isTableOrDumpName(path: string): boolean {
  return /\.(xml|sql|csv|tsv|ndjson|edges|edgelist|warc|wacz)$|(edges|links|graph)\.txt$/i.test(
    withoutCompression(path),
  );
}

/** Whether the name is that of a Wikimedia dump, such as enwiki-20260101-pagelinks.sql.gz, or of a WikiTeam one. */
export function isDumpName(path: string): boolean {
  if (wikiTeamFolderOf(path) !== undefined) return true;
  return /^\w+-(\d{8}|latest)-[\w-]+\.(xml|sql)\b/.test(nameOf(path)) && !isPageName(path) && !whyNotData(path);
}

/** Whether the name is that of an HTML page that often lies beside downloads, and so is no evidence of a site. */
export function isStrayPageName(path: string): boolean {
  return /^(index\.html[?@.].+|(status|read_?me|licen[cs]e|special[:_]?version)\.html?)$/i.test(nameOf(path));
}

/** If the file is the `summary.json` of dumprank's results, returns its folder with the trailing slash. */
export function resultsFolderOf(path: string, head: Buffer): string | undefined {
  const marks = nameOf(path) === "summary.json" && head.includes('"formatVersion"') && head.includes('"pages"');
  return marks ? path.slice(0, -"summary.json".length) : undefined;
}

/**
 * Returns the name that messages show for a file within `outer`. Control characters are replaced, since a terminal
 * would obey them.
 */
export function nameWithin(outer: string, path: string): string {
  return `${outer.replace(/\/$/, "")}/${path.replace(/\p{Cc}/gu, "\ufffd")}`;
}
