// Turns a fault into a message that names the file, the place, the cause and the remedy.
import { BadInput } from "../base/errors.ts";
import type { FaultRecord } from "../base/fault.ts";
import { groupDigits } from "../base/wording.ts";
import type { Text } from "./text.ts";

/**
 * Returns the first line of a fault's message. Pass `text` if the fault's byte offset counts within that text, which
 * may have been unpacked, and not within the input as it was given.
 */
export function faultMessage(name: string, { what, why, byte, line }: FaultRecord, text?: Text): string {
  const isUnpacked = text && (text.codec === "gzip" || ("pack" in text.where && text.codec === "plain"));
  const within = isUnpacked ? " of its unpacked text" : "";
  const place =
    line !== undefined
      ? `, at line ${groupDigits(line)}`
      : byte !== undefined
        ? `, at byte ${groupDigits(byte)}${within}`
        : "";
  return `${name} ${what}${place}: ${why}.`;
}

/** Builds the error for a fault: its message, and the remedy on a second line. */
export function faultError(name: string, fault: FaultRecord, text?: Text): BadInput {
  return new BadInput(`${faultMessage(name, fault, text)}\n${fault.remedy.replace(/\.?$/, ".")}`);
}

/**
 * Builds the error for damage, whose remedy also offers `--allow-partial`. `readable` says what that option would rank.
 */
export function damageError(name: string, fault: FaultRecord, text?: Text, readable = "what can be read"): BadInput {
  return faultError(
    name,
    { ...fault, remedy: `${fault.remedy.replace(/\.$/, "")}, or pass --allow-partial to rank ${readable}` },
    text,
  );
}
