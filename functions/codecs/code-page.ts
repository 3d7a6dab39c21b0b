// Tells the legacy code page of a text from its words. Each code page decodes the words, and a model of its script says
// how many bits they cost. The cheapest reading wins, if no other script comes close.
//
// General detectors such as chardet are made for prose. On short lists of names they often choose wrongly, their
// confidence does not show when, and chardet lacks cp866.
import { isUtf8 } from "node:buffer";
import { buildScripts, type Script } from "./code-page-models.ts";
import { decodeLeniently } from "./encoding.ts";

/** How many bytes `guessCodePage` looks at. */
export const SAMPLE_BYTES = 2 ** 18;
/** The distinct words of a sample are judged up to this many bytes. */
const WORD_BYTES = 2 ** 12;

/** The winner must be this much cheaper than every other script, in all and for each non-ASCII byte, and than its own variants. */
const MARGIN = { bits: 14, bitsPerByte: 0.2, bitsOverVariant: 4 };
/** A reading with fewer distinct non-ASCII characters may be a few symbols or bad bytes. */
const MIN_CHARACTERS = 6;

/** The costs in bits that all scripts share. */
const BITS = {
  ascii: 5,
  /** An ASCII letter next to a letter of another script. */
  mixedScripts: 7,
  /** A capital after a small letter, or a small letter after two capitals. */
  mixedCase: 7,
  unlikelyCharacter: 18,
  invalidBytes: 28,
  /** A code page that is not its script's first. */
  rarerCodePage: 2,
  /** A non-ASCII byte in any Latin code page. Those are not told apart. */
  accent: 7,
  accentAfterAccent: 8,
};

/** Matches bytes that no separator can be among. Digits and ASCII from `@` on may be part of a multibyte character. */
const WORD = /[0-9@-~\x80-\xff]+/g;
const UTF8_CHARACTER = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}/g;

interface Model extends Script {
  bits: Map<string, number>;
}

let models: Model[] | undefined;

function modelOf(script: Script): Model {
  const shares = new Map<string, number>();
  for (const [characters, share] of script.tiers) {
    for (const one of characters) shares.set(one, (shares.get(one) ?? 0) + share / characters.length);
  }
  return { ...script, bits: new Map([...shares].map(([one, share]) => [one, -Math.log2(share)])) };
}

/** Returns the distinct words with a non-ASCII byte, as Latin-1. A label that is in many rows is no more evidence. */
function distinctWords(sample: Buffer): string {
  const words = new Set<string>();
  let bytes = 0;
  for (const [found] of sample.toString("latin1", 0, SAMPLE_BYTES).matchAll(WORD)) {
    // Only the ASCII letter on either side matters. A digit there may be the end of a GB18030 character.
    const first = found.search(/[\x80-\xff]/);
    if (first < 0) continue;
    const word = found.slice(Math.max(0, first - 1), first + WORD_BYTES).replace(/([\0-\x7f]{2})[\0-\x7f]+/g, "$1");
    if (!words.has(word)) bytes += word.length;
    words.add(word);
    if (bytes > WORD_BYTES) break;
  }
  return [...words].join(" ");
}

function latinCost(words: string): number {
  let bits = 0;
  for (const [run] of words.matchAll(/[\x80-\xff]+|./gs)) {
    bits += run < "\x80" ? BITS.ascii : BITS.accent + (run.length - 1) * BITS.accentAfterAccent;
  }
  return bits;
}

function cost(text: string, model: Model): number {
  const { vowels } = model;
  let bits = 0;
  let wasVowel: boolean | undefined;
  for (const character of text) {
    const small = character.toLowerCase();
    const known = model.bits.get(small);
    if (character < "\x80") bits += BITS.ascii;
    else bits += known ?? (character === "\ufffd" ? BITS.invalidBytes : BITS.unlikelyCharacter);
    const isVowel = known === undefined ? undefined : vowels?.includes(small);
    // Three in four neighbours are a vowel and a consonant, where chance would give one in two.
    if (isVowel !== undefined && wasVowel !== undefined) bits += isVowel === wasVowel ? 1 : -0.6;
    wasVowel = isVowel;
  }
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  bits += BITS.mixedScripts * count(/[a-z](?=[^\0-\x7f])|[^\0-\x7f](?=[a-z])/gi);
  return bits + BITS.mixedCase * count(/(?![a-z])\p{Ll}\p{Lu}|\p{Lu}{2}(?![a-z])\p{Ll}/gu);
}

/**
 * Returns the code page of a text that starts with `sample`, which may end inside a character. Returns undefined if the
 * text is mostly UTF-8, if it is in a Latin code page or another that is not told, and in doubt.
 */
export function guessCodePage(sample: Buffer): string | undefined {
  if (isUtf8(sample)) return undefined;
  const words = distinctWords(sample);
  const nonAscii = words.replace(/[\0-\x7f]/g, "").length;
  // By chance, up to about half of the bytes of a double-byte text form UTF-8 characters.
  if ((words.match(UTF8_CHARACTER) ?? []).join("").length > 0.7 * nonAscii) return undefined;
  models ??= buildScripts().map(modelOf);
  const bytes = Buffer.from(words, "latin1");
  const [best, ...others] = models
    .flatMap((model) =>
      model.encodings.map((encoding, place) => {
        const text = decodeLeniently(bytes, encoding);
        return { model, encoding, text, bits: cost(text, model) + (place > 0 ? BITS.rarerCodePage : 0) };
      }),
    )
    .sort((a, b) => a.bits - b.bits);
  const characters = new Set(best.text.replace(/[\0-\x7f]/g, ""));
  if (best.model.isDecoy || characters.size < MIN_CHARACTERS) return undefined;
  // Code pages such as KOI8-R and KOI8-U differ in a few letters, so there can be no wide margin between them.
  const isVariant = (text: string): boolean =>
    text.length === best.text.length &&
    text.split("").filter((character, i) => character !== best.text[i]).length < nonAscii / 3;
  const rival = others.find(({ model, text }) => model !== best.model || !isVariant(text));
  const variant = others.find(({ text }) => text !== best.text);
  if (variant && variant.bits - best.bits < MARGIN.bitsOverVariant) return undefined;
  const latin = latinCost(words);
  if (latin - best.bits < (best.model.minSaving ?? 0) * nonAscii) return undefined;
  const margin = Math.min(rival?.bits ?? Infinity, latin) - best.bits;
  return margin >= Math.max(MARGIN.bits, MARGIN.bitsPerByte * nonAscii) ? best.encoding : undefined;
}
