// Converts between the Cyrillic and the Latin alphabet of Serbian and Serbo-Croatian, whose letters match one to one.
import { Replacements } from "./replacements.ts";

const CYRILLIC = [..."абвгдђежзијклљмнњопрстћуфхцчџш"];
const LATIN = "a b v g d đ e ž z i j k l lj m n nj o p r s t ć u f h c č dž š".split(" ");

/** A capital that takes two Latin letters is written "Lj", and may be read from "LJ" too. */
const LETTERS = CYRILLIC.flatMap((cyrillic, index): [string, string][] => {
  const latin = LATIN[index];
  return [
    [cyrillic, latin],
    [cyrillic.toUpperCase(), latin.toUpperCase()],
    [cyrillic.toUpperCase(), latin[0].toUpperCase() + latin.slice(1)],
  ];
});

/** In Latin text, "!" keeps two letters from being read as one, as in "in!jekcija". */
const SEPARATED = ["дж", "лј", "нј", "Дж", "Лј", "Нј", "ДЖ", "ЛЈ", "НЈ"];

/**
 * Matches a Roman numeral that is a word by itself, which stays as it is in Cyrillic text: "Петар II". As in MediaWiki,
 * every character beyond ASCII counts as part of a word. The match takes the space after it, so of two numerals in a row
 * only the first is kept.
 */
const ROMAN_NUMERAL =
  /((?:^|[^\w\x80-\uffff])(?=[MDCLXVI])M{0,4}(?:C[DM]|D?C{0,3})(?:X[LC]|L?X{0,3})(?:I[VX]|V?I{0,3})(?:$|[^\w\x80-\uffff]))/;

let tables: { latin: Replacements; cyrillic: Replacements } | undefined;

function buildTables(): NonNullable<typeof tables> {
  const latin = new Replacements(LETTERS);
  const separated = SEPARATED.map((pair) => [latin.apply(`${pair[0]}!${pair[1]}`), pair] as const);
  return { latin, cyrillic: new Replacements([...LETTERS.map(([from, to]) => [to, from] as const), ...separated]) };
}

/** Returns the text in Cyrillic and in Latin letters, leaving out a form that is the text itself. */
export function inOtherAlphabets(text: string): string[] {
  tables ??= buildTables();
  const { latin, cyrillic } = tables;
  const parts = text.split(ROMAN_NUMERAL).map((part, index) => (index % 2 ? part : cyrillic.apply(part)));
  return [parts.join(""), latin.apply(text)].filter((form) => form !== text);
}
