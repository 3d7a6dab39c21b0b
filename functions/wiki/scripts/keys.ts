// Makes the keys by which a missing title is matched with a page in another script (see converter.ts). Only `resolve`
// knows which titles are missing, and it sees each title once, so that step converts them. `forward` then joins the keys
// (see ../../titles/other-scripts.ts). A partition's pack has these sections for that:
//
//   pageKeys/…, pageKeys/ids         the keys of the pages and redirects, and the id of each key's title
//   pageKeys/precedence              for each key, the number that decides between two pages that have it
//   missingKeys/…, missingKeys/ids   the keys of the missing titles that are linked to, each title's best key first
import { Uint32List } from "../../base/arrays.ts";
import type { Section } from "../../store/pack.ts";
import { Dictionary } from "../../titles/dictionary.ts";
import { FOREIGN, PAGE, REDIRECT, UNCOUNTED } from "../../titles/marks.ts";
import type { MergedTitles } from "../../titles/partition.ts";
import { titleAt, titleSections } from "../../titles/title-list.ts";
import { precedenceOf, type ScriptConverter } from "./converter.ts";

/** Collects keys, each with the id of its title. */
class KeyList {
  private readonly keys = new Dictionary();
  private readonly ids = new Uint32List();

  add(key: string, id: number): void {
    this.keys.appendText(key);
    this.ids.push(id);
  }

  sections(name: string): Section[] {
    return [...titleSections(name, this.keys.titles), [`${name}/ids`, this.ids.values]];
  }
}

/** Returns the sections that are listed at the top of this file. */
export function scriptKeySections({ titles, marks, mentions }: MergedTitles, converter: ScriptConverter): Section[] {
  const [pages, missing, precedence] = [new KeyList(), new KeyList(), new Uint32List()];
  for (let id = 0; id < marks.length; id++) {
    if (marks[id] & PAGE) {
      // A link to a page that is not ranked is dropped either way, unless that page is a redirect.
      if ((marks[id] & (UNCOUNTED | REDIRECT)) === UNCOUNTED) continue;
      const title = titleAt(titles, id);
      for (const key of converter.keysOfPage(title)) {
        pages.add(key, id);
        precedence.push(precedenceOf(title));
      }
    } else if (mentions[id] > 0 && !(marks[id] & FOREIGN)) {
      for (const key of converter.keysOfMissing(titleAt(titles, id))) missing.add(key, id);
    }
  }
  return [
    ...pages.sections("pageKeys"),
    ["pageKeys/precedence", precedence.values],
    ...missing.sections("missingKeys"),
  ];
}
