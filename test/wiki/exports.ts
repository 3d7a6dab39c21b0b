// Writes small XML exports, and ranks them with the real pipeline.
import { fileWith, rankInProcess } from "../pipeline/in-process.ts";

const element = (name, value) => (value === undefined ? "" : `<${name}>${value}</${name}>`);

/** `namespaces` maps numbers to names. */
export function header({ language = "en", database, name, base, namespaces = {} } = {}) {
  const listed = Object.entries(namespaces).map(([key, local]) => `<namespace key="${key}">${local}</namespace>`);
  const fields = element("sitename", name) + element("dbname", database) + element("base", base);
  return `<mediawiki xml:lang="${language}">\n<siteinfo>${fields}<namespaces>${listed.join("")}</namespaces></siteinfo>\n`;
}

/** `pages` maps titles to wikitext. */
export function pagesOf(pages) {
  const page = ([title, text]) => `<page><title>${title}</title><revision><text>${text}</text></revision></page>\n`;
  return Object.entries(pages).map(page).join("");
}

export function exportOf(wiki, pages) {
  return `${header(wiki)}${pagesOf(pages)}</mediawiki>\n`;
}

/** Pages that fill several splits of 1 KiB. */
export const FILLER = Object.fromEntries(Array.from({ length: 4 }, (_, n) => [`${n}`, "x".repeat(700)]));

/** Ranks each text as a file of its own. The links come as "source → target". */
export async function rankTexts(texts, options = {}, seams = {}) {
  const files = [texts].flat().map((text) => fileWith(text));
  const results = await rankInProcess(files, { export: ["links"], ...options }, seams);
  return { ...results, links: results.links.map((link) => link.replace("\t", " → ")) };
}
