// Builds the User-Agent of every web request, in the form that Wikimedia asks of its clients.
import manifest from "../../package.json" with { type: "json" };
import { BadInput } from "../base/errors.ts";
import { quoteInput } from "../base/wording.ts";

/** Throws `BadInput` unless the contact is absent, or can stand between parentheses in a header. */
export function checkContact(contact: string | undefined): void {
  if (contact === undefined || (typeof contact === "string" && /^[ -'*-~]{1,200}$/.test(contact))) return;
  throw new BadInput(
    `the contact ${quoteInput(String(contact))} cannot stand in a User-Agent.\nGive an email or web address in ASCII, without parentheses.`,
  );
}

export function userAgentOf(contact: string | undefined): string {
  checkContact(contact);
  return `dumprank/${manifest.version}${contact ? ` (${contact})` : ""}`;
}
