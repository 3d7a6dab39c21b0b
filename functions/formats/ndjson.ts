// The `ndjson` format: Wikimedia Enterprise's HTML dumps, with a JSON record for each article (docs/formats.md).
import { BadInput } from "../base/errors.ts";
import type { Site } from "../wiki/site.ts";
import type { Format } from "./format.ts";
import { inferSite } from "./html/infer-site.ts";
import { refuseTalliedWikis } from "./html/wiki-tally.ts";

const JSON_START = /^\s*(?:\[\s*)?\{\s*"(?:[^"\\\n]|\\.)*"\s*:/;
const ENTERPRISE_FIELD = /"(?:article_body|is_part_of|in_language)"\s*:\s*[[{]/;

function refuse(name: string, why: string): never {
  throw new BadInput(
    `${name} is JSON, but no Wikimedia Enterprise HTML dump: ${why}.\n` +
      "Give a dump such as enwiki-NS0-…-ENTERPRISE-HTML.json.tar.gz, or save the links as CSV with a source and a target column.",
  );
}

/**
 * Infers the wiki from the head. The first record may be longer than the head, so its fields are found with regular
 * expressions rather than parsed.
 */
function inferSiteFromHead(text: string): Site {
  const field = (object: string, name: string, value: string): string | undefined =>
    new RegExp(String.raw`"${object}"\s*:[\s[]*\{[^{}]{0,500}?"${name}"\s*:\s*"(${value})`).exec(text)?.[1];
  const address = /"url"\s*:\s*"(https:\/\/(?!www)([a-z-]+)\.([a-z]+)\.org\/wiki\/)/.exec(text);
  const site = inferSite(field("in_language", "identifier", String.raw`[\w-]+`) ?? address?.[2], address?.[3] ?? "");
  const database = field("is_part_of", "identifier", String.raw`\w+`);
  return { ...site, name: database, database, pageAddress: address?.[1] };
}

export const format: Format<Site> = {
  labelsArePages: false,
  bytesPerLink: 600,
  templates: "expanded",
  recognises: ({ bytes }) =>
    JSON_START.test(bytes.toString("latin1", 0, 4096)) && ENTERPRISE_FIELD.test(bytes.toString("latin1")),

  prepare({ name, bytes }) {
    const text = bytes.toString().trimStart();
    if (!/^[[{]/.test(text)) {
      throw new BadInput(
        `${name} does not start with a JSON record.\nGive an Enterprise dump, or leave out --format ndjson.`,
      );
    }
    if (!ENTERPRISE_FIELD.test(text)) refuse(name, "its records have no article_body");
    if (!/^\{[ \t]*"/.test(text)) refuse(name, "it does not have one record on each line");
    return inferSiteFromHead(text);
  },

  site: (layout) => layout,
  reader: async (context) => (await import("./html/enterprise-reader.ts")).enterpriseReader(context),

  conclude(tallies, name) {
    refuseTalliedWikis(tallies, name);
    if (!tallies["html records"]) refuse(name, "no whole record has an article_body with html");
  },
};
