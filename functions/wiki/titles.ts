// Normalises a title that a link or a user gives, by MediaWiki's rules (docs/formats.md).
import { decodeHTMLStrict } from "entities/decode";
import { INTERWIKI_PREFIXES } from "./interwiki.ts";
import { namespaceAliases } from "./languages.ts";
import { convertedLanguageOf } from "./scripts/languages.ts";
import { inOtherAlphabets } from "./scripts/serbian.ts";
import type { Namespace, Site } from "./site.ts";
import { namespacesWithSubpages } from "./subpages.ts";

export const FILE = 6;
const CATEGORY = 14;
/** MediaWiki's limit for the length of a title, without its namespace. */
export const MAX_TITLE_BYTES = 255;

/** MediaWiki's subject namespaces. Each has a talk namespace with the next number. */
const SUBJECTS = { User: 2, Project: 4, File: FILE, MediaWiki: 8, Template: 10, Help: 12, Category: CATEGORY };

const withTalk = ([name, key]: [string, number]): [string, number][] => [
  [name, key],
  [`${name} talk`, key + 1],
];

const ENGLISH_NAMES = [
  ...Object.entries({ Media: -2, Special: -1, "": 0, Talk: 1 }),
  ...Object.entries(SUBJECTS).flatMap(withTalk),
];

const ADDRESS = /^ *(?:(?:https?:|ftp:)?\/\/|mailto:)/i;
const ENTITY = /&(?:#(\d+)|#x([\da-f]+)|[a-z\d]+);/gi;
const DIRECTION_MARKS = /[\u200e\u200f\u202a-\u202e]/g;
const SPACES = /[ _\u00a0\u1680\u180e\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]+/g;
const ILLEGAL = /^:|[^ -~\x80-\uffff]|[[\]{}<>|\ufffd]|~~~|%[\da-f]{2}|&[a-z\d\x80-\uffff]+;|(?:^|\/)\.\.?(?:\/|$)/i;
const GEORGIAN = /[\u10d0-\u10ff]/;
const DOTTED_I_LANGUAGES = ["tr", "az", "kk", "kaa"];

export interface ParsedTitle {
  namespace: number;
  /** The full title, with its namespace's local name and with spaces for underscores. */
  title: string;
}

/** Returns the description of a wiki that gives none: English namespace names, and capitalised titles. */
export function defaultSite(language?: string): Site {
  const namespaces = ENGLISH_NAMES.map(([name, key]) => ({ key, name, firstLetter: true }));
  return language === undefined ? { namespaces } : { language, namespaces };
}

/** Returns whether `--namespaces` includes this namespace. */
export function includesNamespace(namespaces: number[] | "all", namespace: number): boolean {
  return namespaces === "all" ? namespace >= 0 : namespaces.includes(namespace);
}

/** The title rules of one wiki, which depend on its namespaces and its language. */
export class TitleRules {
  private readonly byKey = new Map<number, Namespace>();
  private readonly byName = new Map<string, number>();
  /** True in languages such as Turkish, where the capital of "i" is "İ". */
  private readonly dottedI: boolean;
  private readonly withSubpages: ReadonlySet<number>;

  constructor(site: Site) {
    const firstLetter = site.namespaces.find(({ key }) => key === 0)?.firstLetter ?? true;
    for (const [name, key] of ENGLISH_NAMES) this.byKey.set(key, { key, name, firstLetter });
    for (const namespace of site.namespaces) this.byKey.set(namespace.key, namespace);
    const local = site.namespaces.map(({ name, key }): [string, number] => [name, key]);
    const aliases = [...namesInOtherAlphabet(site), ...namespaceAliases(site.language), ...withTalk(["Image", FILE])];
    const names = [...aliases, ...ENGLISH_NAMES, ...local];
    for (const [name, key] of names) if (name) this.byName.set(foldCase(name), key);
    this.dottedI = DOTTED_I_LANGUAGES.includes(site.language?.split("-")[0] ?? "");
    this.withSubpages = namespacesWithSubpages(site.database);
  }

  hasSubpages(namespace: number): boolean {
    return this.withSubpages.has(namespace);
  }

  /**
   * Resolves a subpage link (`/Child`, `../` or `../Sibling`) on `page` to a full title, which is not yet normalised. Any
   * other target is returned unchanged, and so is every target if the page's namespace has no subpages.
   */
  resolveSubpage(target: string, page: ParsedTitle): string {
    return this.hasSubpages(page.namespace) ? resolvePath(target, page.title) : target;
  }

  /** Returns the title that a user or a redirect means, or undefined if the text is not a valid title. */
  parse(written: string): ParsedTitle | undefined {
    const decoded = percentDecode(written);
    return decoded === undefined || ADDRESS.test(decoded) ? undefined : this.normalise(decoded);
  }

  /**
   * Returns the title that `[[target]]` on `page` links to. Returns undefined if the target is invalid, or if the
   * markup embeds a file or assigns a category rather than making a link.
   */
  parseLink(target: string, page: ParsedTitle): ParsedTitle | undefined {
    const decoded = percentDecode(target)?.replace(/^ +/, "");
    if (decoded === undefined || ADDRESS.test(decoded)) return undefined;
    const parsed = this.normalise(this.resolveSubpage(decoded, page));
    return parsed && isLinked(parsed.namespace, decoded.startsWith(":")) ? parsed : undefined;
  }

  /** Returns the full title for a namespace's number and the rest of a title, which may have underscores for spaces. */
  fullTitle(namespace: number, rest: string): string {
    const prefix = namespace === 0 ? "" : `${this.byKey.get(namespace)?.name ?? `Namespace ${namespace}`}:`;
    return prefix + rest.replaceAll("_", " ");
  }

  /** Returns a dump's title as links spell it: "File:A b" for "Image:A_b". Its prefix must name its namespace. */
  usualSpelling({ title, namespace }: ParsedTitle): string {
    return this.fullTitle(namespace, namespace === 0 ? title : title.slice(title.indexOf(":") + 1));
  }

  /** Returns the namespace that a title's prefix names, or 0. */
  namespaceOf(fullTitle: string): number {
    const colon = fullTitle.indexOf(":");
    return (colon > 0 && this.namespaceNamed(fullTitle.slice(0, colon))) || 0;
  }

  namespaceNamed(prefix: string): number | undefined {
    return this.byName.get(foldCase(prefix));
  }

  /**
   * Returns whether a title has an interwiki prefix. It then leads to another wiki, unless this one has such a page.
   */
  isForeign(title: string): boolean {
    const colon = title.indexOf(":");
    if (colon <= 0) return false;
    const prefix = foldCase(title.slice(0, colon));
    return INTERWIKI_PREFIXES.has(prefix) && !this.byName.has(prefix);
  }

  capitalisesFirstLetter(namespace: number): boolean {
    return this.byKey.get(namespace)?.firstLetter ?? true;
  }

  /**
   * Capitalises the first letter. As in MediaWiki, Georgian is left alone, and so is a letter such as "ß" whose capital
   * is several letters.
   */
  capitalise(text: string): string {
    const [first = ""] = text;
    const upper = this.dottedI && first === "i" ? "İ" : first.toUpperCase();
    return [...upper].length > 1 || GEORGIAN.test(first) ? text : upper + text.slice(first.length);
  }

  /** Like `parse`, for a text that is not a link's target, so that percent escapes are not decoded. */
  normalise(text: string): ParsedTitle | undefined {
    const decoded = decodeEntities(text)?.split("#", 1)[0];
    // A text this long cannot become a valid title, and normalising a long run of accents would take quadratic time.
    if (decoded === undefined || normaliseSpaces(decoded).length > 8 * MAX_TITLE_BYTES) return undefined;
    const name = trimSpace(normaliseSpaces(decoded.normalize("NFC")).replace(/^:/, ""));
    const namespace = this.namespaceOf(name);
    const rest = namespace === 0 ? name : trimSpace(name.slice(name.indexOf(":") + 1));
    if (rest === "" || Buffer.byteLength(rest) > MAX_TITLE_BYTES || ILLEGAL.test(rest)) return undefined;
    return {
      namespace,
      title: this.fullTitle(namespace, this.capitalisesFirstLetter(namespace) ? this.capitalise(rest) : rest),
    };
  }
}

/** Returns whether a non-ASCII character is legal in a title, and normalisation neither replaces nor removes it. */
export function isKeptInTitles(character: string): boolean {
  return (
    normaliseSpaces(character) === character && !ILLEGAL.test(character) && character.normalize("NFC") === character
  );
}

/** Returns whether `[[…]]` into this namespace is a link. For a file or a category, that takes a leading `colon`. */
export function isLinked(namespace: number, colon: boolean): boolean {
  return namespace >= 0 && (colon || (namespace !== FILE && namespace !== CATEGORY));
}

/** A Serbian or Serbo-Croatian wiki accepts its namespaces' names in both alphabets. */
function namesInOtherAlphabet(site: Site): [string, number][] {
  const language = convertedLanguageOf(site);
  if (language !== "sr" && language !== "sh") return [];
  return site.namespaces.flatMap(({ name, key }) =>
    inOtherAlphabets(name).map((form): [string, number] => [form, key]),
  );
}

/** Removes direction marks, turns each run of underscores and Unicode spaces into one space, and trims the result. */
function normaliseSpaces(text: string): string {
  return trimSpace(text.replace(DIRECTION_MARKS, "").replace(SPACES, " "));
}

/**
 * Removes one space from each end, as runs are already collapsed. `trim` would also remove U+FEFF, which titles keep.
 */
function trimSpace(text: string): string {
  return text.slice(text.startsWith(" ") ? 1 : 0, text.endsWith(" ") ? -1 : undefined);
}

/** Folds a name's case for comparison, including Turkish dotted and dotless i and Greek final sigma. */
function foldCase(name: string): string {
  const lower = normaliseSpaces(name).toLowerCase();
  return lower.replace(/i\u0307|ı/g, "i").replaceAll("ς", "σ");
}

/** Decodes percent escapes, and returns undefined if the bytes are not UTF-8. */
function percentDecode(text: string): string | undefined {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text.replace(/%(?![\da-f]{2})/gi, "%25"));
  } catch {
    return undefined;
  }
}

/** Decodes HTML character references, and returns undefined if one has an illegal number. */
function decodeEntities(text: string): string | undefined {
  let valid = true;
  const decoded = text.replace(ENTITY, (entity, decimal?: string, hex?: string) => {
    if (decimal === undefined && hex === undefined) return decodeHTMLStrict(entity);
    const code = Number(decimal ?? `0x${hex}`);
    valid &&= isCharacter(code);
    return valid ? String.fromCodePoint(code) : "";
  });
  return valid ? decoded : undefined;
}

/** Returns whether both HTML and XML allow this code point in a character reference. */
function isCharacter(code: number): boolean {
  if (code < 0xa0) return code === 9 || code === 10 || (code >= 0x20 && code < 0x7f);
  return code < 0xd800 || (code >= 0xe000 && code < 0xfffe) || (code > 0xffff && code <= 0x10ffff);
}

/** Resolves a path relative to `page`. A target that is none, or that climbs above the top page, is returned unchanged. */
function resolvePath(target: string, page: string): string {
  const path = target.split("#", 1)[0].trimEnd();
  let levels = 0;
  while (path.startsWith("../", 3 * levels)) levels++;
  const parents = page.split("/");
  if (levels === 0 ? !path.startsWith("/") : levels >= parents.length) return target;
  const start = levels === 0 ? 1 : 3 * levels;
  let end = path.length;
  while (end > start && path[end - 1] === "/") end--;
  const child = path.slice(start, end).trim();
  const parent = parents.slice(0, parents.length - levels).join("/");
  return child === "" && levels > 0 ? parent : `${parent}/${child}`;
}
