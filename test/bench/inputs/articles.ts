// A dump with real article text: a sample's pages over and over, under the titles that the sample's links point to.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { made } from "./files.ts";
import { Dice } from "./graph.ts";

/** The target of a link to an article. Those with a namespace, an entity or a template are left as they are. */
const TARGET = /(?<=\[\[)([A-Za-z0-9][^[\]|#:&{}\n_]*[^[\]|#:&{}\n_ ])(?=[|#\]])/;

/** Divides a dump into its pages and what surrounds them. The text is Latin-1, which stands for bytes. */
export function readSample(sample) {
  const bytes = sample.endsWith(".bz2")
    ? execFileSync("lbzip2", ["-dc", sample], { maxBuffer: 2 ** 29 })
    : readFileSync(sample);
  const text = bytes.toString("latin1");
  const [first, last] = [text.indexOf("<page>"), text.lastIndexOf("</mediawiki>")];
  return { head: text.slice(0, first), pages: text.slice(first, last).split(/(?=<page>)/), tail: text.slice(last) };
}

/**
 * When the targets run out they are used again, with "(2)", "(3)"… after them, and each link goes to one of these at
 * random. `ending` is "xml" or "xml.bz2".
 */
export function articleDump(sample, megabytes, ending) {
  return made(`${basename(sample).split(".")[0]}-${megabytes}.${ending}`, function* () {
    const { head, pages: texts, tail } = readSample(sample);
    const pages = texts.map((page) => page.split(TARGET));
    const targets = pages.flatMap((parts) => parts.filter((_, i) => i % 2 === 1));
    const titles = [...new Set(targets.map((target) => target[0].toUpperCase() + target.slice(1)))];
    const count = Math.ceil((megabytes * 1e6) / texts.join("").length) * pages.length;
    const series = Math.ceil(count / titles.length);
    const named = (title, number) => (number > 0 ? `${title} (${number + 1})` : title);

    const dice = new Dice(0);
    const anyArticle = () => {
      const page = Math.floor(dice.next() * count);
      return named(titles[page % titles.length], Math.floor(page / titles.length));
    };
    yield head;
    for (let page = 0; page < count; page++) {
      const parts = pages[page % pages.length].map((part, i) =>
        i % 2 ? named(part, Math.floor(dice.next() * series)) : part,
      );
      const title = named(titles[page % titles.length], Math.floor(page / titles.length));
      const redirect = anyArticle();
      yield parts
        .join("")
        .replace(/(?<=<title>)[^<]*/, () => title)
        .replace(/(?<=<redirect title=")[^"]*/, () => redirect.replaceAll('"', "&quot;"));
    }
    yield tail;
  });
}
