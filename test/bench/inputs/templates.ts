// The dumps on which the expansion of templates is measured.
import { basename } from "node:path";
import { readSample } from "./articles.ts";
import { made } from "./files.ts";
import { Dice } from "./graph.ts";

/** A real dump with its articles `times` over, under new titles. Its other pages are there once. */
export function repeatedArticles(sample, times) {
  return made(`${basename(sample).split(".")[0]}-articles-${times}.xml.bz2`, function* () {
    const { head, pages, tail } = readSample(sample);
    const articles = pages.filter((page) => page.includes("<ns>0</ns>"));
    yield head + pages.join("");
    for (let copy = 2; copy <= times; copy++) {
      for (const page of articles) yield page.replace("</title>", ` (${copy})</title>`);
    }
    yield tail;
  });
}

/**
 * A dump with many templates of 2 kB, whose words are random, so that they compress worse than real ones. Each article
 * calls three of them at random, and each has a link. `others` pages without text fill the catalog.
 */
export function manyTemplates(templates, articles, others) {
  return made(`templates-${templates}-${articles}-${others}.xml`, function* () {
    const dice = new Dice(0);
    const any = (count) => Math.floor(dice.next() * count);
    const words = Array.from({ length: 50_000 }, () => any(36 ** 6).toString(36));
    const page = (title, namespace, text) =>
      `<page><title>${title}</title><ns>${namespace}</ns><revision><id>1</id><text>${text}</text></revision></page>\n`;
    yield '<mediawiki xml:lang="en">\n';
    for (let i = 0; i < templates; i++) {
      const filler = Array.from({ length: 275 }, () => words[any(words.length)]).join(" ");
      yield page(`Template:Box ${i}`, 10, `{{#if:{{{1|}}}|[[Article ${any(articles)}]] ${filler}}}`);
      for (let n = Math.floor((i * articles) / templates); n < Math.floor(((i + 1) * articles) / templates); n++) {
        yield page(`Article ${n}`, 0, [0, 1, 2].map(() => `{{Box ${any(templates)}|x}}`).join(" "));
      }
      for (let n = 0; n < others / templates; n++) yield page(`File:${i}-${n}`, 6, "");
    }
    yield "</mediawiki>\n";
  });
}
