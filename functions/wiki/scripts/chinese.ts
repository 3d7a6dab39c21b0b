// Matches titles across simplified and traditional Chinese, with the dictionaries of OpenCC.
//
// A simplified character may stand for several traditional ones, and OpenCC and MediaWiki often choose differently. So a
// traditional title is not predicted from the link. It is folded to simplified characters, as the link is, and the two
// folded forms are compared. As in MediaWiki, a link may mix the scripts, but a title that mixes them is reached only as
// it is written.
/// <reference path="./opencc.d.ts" />
import type { ScriptConverter } from "./converter.ts";
import { Replacements } from "./replacements.ts";

type Entries = [from: string, to: string][];

/** Starts the key of a traditional title's folded form. No title has a tab. */
const FOLDED = "\t";
/**
 * OpenCC also converts short everyday words, such as 文件 to 檔案, which have other meanings too. MediaWiki leaves most of
 * those alone. The longer words are mostly the names of places and technical terms.
 */
const MIN_WORD_LENGTH = 3;
const HAN = /[\u3400-\u9fff\ud840-\ud8bf]/;

async function entriesOf(dictionary: Promise<{ default: string }>): Promise<Entries> {
  return (await dictionary).default.split("|").map((entry) => entry.split(" ", 2) as [string, string]);
}

/** Returns the 5,401 common characters of traditional Chinese, which are Big5's codes from A440 to C67E. */
function commonTraditional(): Set<string> {
  const codes: number[] = [];
  for (let code = 0xa440; code <= 0xc67e; code++) {
    const low = code & 0xff;
    if ((low >= 0x40 && low <= 0x7e) || (low >= 0xa1 && low <= 0xfe)) codes.push(code >> 8, low);
  }
  return new Set(new TextDecoder("big5").decode(Uint8Array.from(codes)));
}

async function buildConverter(): Promise<ScriptConverter> {
  const [toSimplified, phrases, toTraditional, fromTaiwan, fromHongKong, ...vocabularies] = await Promise.all(
    [
      import("opencc-js/dict/TSCharacters"),
      import("opencc-js/dict/TSPhrases"),
      import("opencc-js/dict/STCharacters"),
      import("opencc-js/dict/TWVariantsRev"),
      import("opencc-js/dict/HKVariantsRev"),
      import("opencc-js/dict/TWPhrasesRev"),
      import("opencc-js/dict/TWPhrases"),
    ].map(entriesOf),
  );
  const simplified = new Replacements([...toSimplified, ...phrases]);
  const traditional = new Replacements(toTraditional);
  const regionalForms = [...fromTaiwan, ...fromHongKong].map(([from, to]) => [from, simplified.apply(to)] as const);
  const folded = new Replacements([...regionalForms, ...toSimplified]);
  // The mainland and Taiwan have different words for some things, such as 意大利 and 義大利 for Italy.
  const regions = vocabularies.map((words) => {
    const long = words.filter((pair) => pair.every((word) => word.length >= MIN_WORD_LENGTH));
    return new Replacements(long.map(([from, to]) => [folded.apply(from), folded.apply(to)]));
  });
  const common = commonTraditional();
  const onlySimplified = new Set(toTraditional.flatMap(([from, to]) => (from === to || common.has(from) ? [] : from)));
  for (const [form] of regionalForms) onlySimplified.delete(form);

  return {
    keysOfPage(title) {
      if (!HAN.test(title)) return [];
      const fold = folded.apply(title);
      const isTraditional = fold !== title && ![...title].some((character) => onlySimplified.has(character));
      return isTraditional ? [title, FOLDED + fold] : [title];
    },
    keysOfMissing(title) {
      if (!HAN.test(title)) return [];
      const fold = folded.apply(title);
      const keys = new Set([simplified.apply(title), fold, traditional.apply(title), FOLDED + fold]);
      for (const region of regions) {
        const form = region.apply(fold);
        keys.add(form).add(FOLDED + form);
      }
      keys.delete(title);
      return [...keys];
    },
  };
}

let loaded: Promise<ScriptConverter> | undefined;

export function loadChinese(): Promise<ScriptConverter> {
  loaded ??= buildConverter();
  return loaded;
}
