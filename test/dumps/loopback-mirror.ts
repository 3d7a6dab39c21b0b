// A server that behaves as dumps.wikimedia.org does, in both layouts, and misbehaves on demand.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { OTHER_WIKIS, sitesTable, tablesOf, wikisWithItems } from "./wikipedias.ts";

export { itemGraphOf, wikisWithItems } from "./wikipedias.ts";

const hash = (algorithm, bytes) => createHash(algorithm).update(bytes).digest("hex");

/** A wiki as a Map from each title to the titles that it links to. */
export function wikiOf(pages, seed = 1) {
  let state = seed;
  const random = (below) => {
    state = (state * 48271) % 2147483647;
    return state % below;
  };
  const links = () => Array.from({ length: 1 + random(6) }, () => `Page ${random(1 + random(pages))}`);
  return new Map(Array.from({ length: pages }, (_, i) => [`Page ${i}`, links()]));
}

/** Whole exports of a share of the pages each. `filler` bytes a page do not compress. */
export function xmlParts(wiki, count = 1, filler = 0) {
  const noise = (title) => createHash("shake128", { outputLength: filler }).update(title).digest("base64");
  const pages = [...wiki].map(
    ([title, links], i) =>
      `<page><title>${title}</title><ns>0</ns><id>${i + 1}</id><revision><id>${i + 1}</id><timestamp>2020-01-01T00:00:00Z</timestamp><text>${noise(title)} ${links.map((link) => `[[${link}]]`).join(" ")}</text></revision></page>\n`,
  );
  const share = Math.ceil(pages.length / count);
  return Array.from({ length: count }, (_, part) => {
    const input = `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11">\n${pages.slice(part * share, (part + 1) * share).join("")}</mediawiki>\n`;
    return execFileSync("bzip2", ["-1"], { input, maxBuffer: Infinity });
  });
}

export function sqlTables(wiki) {
  const ids = new Map([...wiki.keys()].map((title, i) => [title, i + 1]));
  const key = (title) => `'${title.replaceAll(" ", "_")}'`;
  const table = (name, columns, rows) =>
    gzipSync(
      `-- MySQL dump 10.19\nCREATE TABLE \`${name}\` (\n${columns.map((column) => `  \`${column}\` varbinary(255)`).join(",\n")}\n);\n` +
        `${rows.length ? `INSERT INTO \`${name}\` VALUES ${rows.map((row) => `(${row})`).join(",")};` : ""}\n-- Dump completed on 2026-01-01\n`,
    );
  const links = [...wiki].flatMap(([from, targets]) =>
    [...new Set(targets)].map((to) => [ids.get(from), 0, ids.get(to)]),
  );
  const rows = (...more) => [...ids].map(([title, id]) => [id, 0, key(title), ...more]);
  return {
    page: table("page", ["page_id", "page_namespace", "page_title", "page_is_redirect"], rows(0)),
    pagelinks: table("pagelinks", ["pl_from", "pl_from_namespace", "pl_target_id"], links),
    redirect: table("redirect", ["rd_from", "rd_namespace", "rd_title", "rd_interwiki", "rd_fragment"], []),
    linktarget: table("linktarget", ["lt_id", "lt_namespace", "lt_title"], rows()),
  };
}

export class LoopbackMirror {
  /** By path, without the first slash. */
  files = new Map();
  /** `{path, start, agent, time, isDump}` for each request. */
  requests = [];
  /** Bytes of dump files that were sent. */
  sent = 0;
  /** More connections than this are refused with 429, and counted in `mostOpen` all the same. */
  allowed = 3;
  open = 0;
  mostOpen = 0;
  ignoresRange = false;
  hasIndexJson = true;
  /** Each reply takes at least this long, so that requests overlap if their sender lets them. */
  delayMs = 0;
  /** Given each request, it may return `{status, retryAfter}`, `{dropAfter}` or `{stallAfter}`. The last two count bytes. */
  fault = (_request) => undefined;
  address = "";
  server = createServer((request, response) => this.serve(request, response));

  async start() {
    await once(this.server.listen(0, "127.0.0.1"), "listening");
    this.address = `http://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  /** The current layout. An unfinished export has its first part, and no `SHA256SUMS`. */
  addExport(wiki, date, parts, { finished = true } = {}) {
    const day = date.replace(/(....)(..)(..)/, "$1-$2-$3");
    const folder = `other/mediawiki_content_current/${wiki}/${day}/xml/bzip2/`;
    const names = parts.map((_, i) => `${wiki}-${day}-p${1000 * i + 1}p${1000 * (i + 1)}.xml.bz2`);
    for (const [i, name] of names.entries()) if (finished || i === 0) this.files.set(folder + name, parts[i]);
    if (finished) {
      this.files.set(`${folder}SHA256SUMS`, names.map((name, i) => `${hash("sha256", parts[i])}  ${name}\n`).join(""));
      this.files.set(`${folder}_SUCCESS`, "");
    }
    return names.map((name) => folder + name);
  }

  /** The older layout. Of an unfinished dump, the first part and the table `page` are done. `waiting` names unfinished tables. */
  addDump(wiki, date, parts, { finished = true, tables = {}, waiting = [] as string[] } = {}) {
    const folder = `${wiki}/${date}/`;
    const job = (done, files) => {
      const listed = files.map(([ending, bytes], i) => {
        const name = `${wiki}-${date}-${ending}`;
        if (!done && i > 0) return [name, {}];
        this.files.set(folder + name, bytes);
        return [
          name,
          { size: bytes.length, url: `/${folder}${name}`, md5: hash("md5", bytes), sha1: hash("sha1", bytes) },
        ];
      });
      return { status: done ? "done" : "in-progress", updated: "", files: Object.fromEntries(listed) };
    };
    const articles = parts.flatMap((bytes, i) => {
      const [number, range] = parts.length > 1 ? [i + 1, `-p${1000 * i + 1}p${1000 * (i + 1)}`] : ["", ""];
      return [
        [`pages-articles-multistream${number}.xml${range}.bz2`, bytes],
        [`pages-articles-multistream-index${number}.txt${range}.bz2`, Buffer.from("an index")],
      ];
    });
    const jobs = {
      articlesmultistreamdump: job(finished, articles),
      metahistory7zdump: { status: "waiting", updated: "" },
    };
    for (const [name, bytes] of Object.entries(tables)) {
      const done = (finished || name === "page") && !waiting.includes(name);
      jobs[`${name.replace("_", "")}table`] = job(done, [[`${name}.sql.gz`, bytes]]);
    }
    this.files.set(`${folder}dumpstatus.json`, JSON.stringify({ jobs, version: "0.8" }));
    this.files.set(`${wiki}/latest/${wiki}-latest-md5sums.txt`, "");
    return articles.filter((_, i) => i % 2 === 0).map(([ending]) => `${folder}${wiki}-${date}-${ending}`);
  }

  /** Adds the SQL dumps of wikis from `wikisWithItems`. `more` is as for `addDump`. */
  addWikis(wikis, date, more = {}) {
    for (const wiki of wikis) this.addDump(wiki.name, date, [], { tables: tablesOf(wiki), ...more });
  }

  /** Adds metawiki with its table `sites`. `groups` maps each database name to its group, such as "wikipedia". */
  addSites(date, groups) {
    const sites = sitesTable(groups);
    this.addDump("metawiki", date, [], { tables: { sites } });
    this.files.set("metawiki/latest/metawiki-latest-sites.sql.gz", sites);
  }

  /** Adds a whole server: the wikis as Wikipedias, and beside them `OTHER_WIKIS`, which `wiki:all` must leave out. */
  addWikipedias(wikis, date) {
    const others = wikisWithItems(Object.keys(OTHER_WIKIS), { seed: 99 });
    this.addWikis([...wikis, ...others], date);
    this.addSites(date, { ...Object.fromEntries(wikis.map(({ name }) => [name, "wikipedia"])), ...OTHER_WIKIS });
  }

  /** `/index.json`, which holds the status file of each wiki's newest run, whether that is finished or not. */
  statusOfAll() {
    const paths = [...this.files.keys()].filter((path) => path.endsWith("/dumpstatus.json")).sort();
    const wikis = paths.map((path) => [path.split("/")[0], JSON.parse(this.files.get(path))]);
    return JSON.stringify({ wikis: Object.fromEntries(wikis) });
  }

  contentOf(path) {
    if (path === "" || path.endsWith("/")) return this.indexOf(path);
    return this.files.get(path) ?? (path === "index.json" && this.hasIndexJson ? this.statusOfAll() : undefined);
  }

  /** Changes one byte of a file, and leaves its published checksum. Returns what undoes that. */
  corrupt(path) {
    const sound = this.files.get(path);
    this.files.set(
      path,
      sound.map((byte, i) => (i === 100 ? byte ^ 1 : byte)),
    );
    return () => this.files.set(path, sound);
  }

  downloads() {
    return this.requests.filter(({ isDump }) => isDump);
  }

  /** As nginx writes it. */
  indexOf(folder) {
    const below = [...this.files.keys()].filter((path) => path.startsWith(folder));
    const names = new Set(below.map((path) => /^[^/]*\/?/.exec(path.slice(folder.length))[0]));
    const sizeOf = (name) => this.files.get(folder + name)?.length ?? "-";
    const rows = [...names].map((name) => `<a href="${name}">${name}</a>   01-Jan-2026 09:00   ${sizeOf(name)}\n`);
    return below.length
      ? `<html><body><h1>Index of /${folder}</h1><pre><a href="../">../</a>\n${rows.join("")}</pre></body></html>`
      : undefined;
  }

  async serve({ url, headers }, response) {
    const path = url.slice(1);
    const start = Number(/^bytes=(\d+)-$/.exec(headers.range ?? "")?.[1] ?? 0);
    const request = { path, start, agent: headers["user-agent"], time: Date.now(), isDump: /\.(bz2|gz)$/.test(path) };
    this.requests.push(request);
    this.mostOpen = Math.max(this.mostOpen, ++this.open);
    response.on("close", () => this.open--);
    const fault = this.open > this.allowed ? { status: 429 } : (this.fault(request) ?? {});
    const answer = (status, more = {}) => response.writeHead(status, more);
    await sleep(this.delayMs);

    if (!/^\S+\/\S+/.test(request.agent ?? "")) return answer(403).end();
    if (fault.status) return answer(fault.status, fault.retryAfter ? { "retry-after": fault.retryAfter } : {}).end();
    const content = this.contentOf(path);
    if (content === undefined) return answer(404).end("<html><h1>404 Not Found</h1></html>");
    const whole = Buffer.from(content);
    const etag = `"${hash("md5", whole)}"`;
    const from = this.ignoresRange || (headers["if-range"] ?? etag) !== etag ? 0 : start;
    if (from > 0 && from >= whole.length) return answer(416, { "content-range": `bytes */${whole.length}` }).end();
    const range = from > 0 ? { "content-range": `bytes ${from}-${whole.length - 1}/${whole.length}` } : {};
    answer(from > 0 ? 206 : 200, { etag, "content-length": whole.length - from, ...range });
    const body = whole.subarray(from, from + (fault.dropAfter ?? fault.stallAfter ?? Infinity));
    if (request.isDump) this.sent += body.length;
    if (from + body.length === whole.length) response.end(body);
    else response.write(body, () => fault.dropAfter !== undefined && response.socket?.end());
  }
}
