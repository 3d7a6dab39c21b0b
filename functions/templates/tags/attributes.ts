import { trim } from "../text.ts";

const ATTRIBUTE = /([^\s=]+)(?:\s*=\s*(?:"([^"]*)"?|'([^']*)'?|(\S*)))?/g;

/** Returns the value of a tag's attribute, or the empty string. The value may be quoted or bare. */
export function attributeOf(attributes: string, name: string): string {
  if (attributes === "") return "";
  const match = [...attributes.matchAll(ATTRIBUTE)].findLast(([, found]) => found.toLowerCase() === name);
  return trim(match?.[2] ?? match?.[3] ?? match?.[4] ?? "");
}
