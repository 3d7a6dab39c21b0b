// The dumps, the formats that need a library, and every kind of compression, through the Lambdas' own bundle.
import { expect, test } from "vitest";
import { parquetOf } from "../formats/table/write.ts";
import { inputFolder } from "../inputs/input-folder.ts";
import { onLocalStack } from "./harness.ts";
import { expectAsEmbedded, onStack, ranked } from "./ranking.ts";

const POND = { Frog: ["Lily", "Newt"], Lily: ["Frog"], Newt: ["Lily"] };
const LINKS = Object.entries(POND).flatMap(([page, targets]) => targets.map((target) => [page, target]));

const eachPage = (write) => Object.entries(POND).map(([page, targets], index) => write(page, targets, index + 1));
const wikitext = (targets) => targets.map((target) => `[[${target}]]`).join(" ");

function table(name, columns, rows) {
  const declared = columns.map((column) => `  \`${column}\` varbinary(255) NOT NULL`).join(",\n");
  return `CREATE TABLE \`${name}\` (\n${declared}\n);\nINSERT INTO \`${name}\` VALUES (${rows.join("),(")});\n`;
}

/** For each format: its files, and the command that packs them into the input `in`. */
const INPUTS = {
  xml: [
    {
      text: `<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/">\n${eachPage(
        (page, targets) => `<page><title>${page}</title><revision><text>${wikitext(targets)}</text></revision></page>`,
      ).join("\n")}\n</mediawiki>\n`,
    },
    "bzip2 <text >in",
  ],
  lines: [
    { text: eachPage((page, targets) => `<title>${page}</title><text>${wikitext(targets)}</text>\n`).join("") },
    "zstd <text >in",
  ],
  sql: [
    {
      "in/pond-page.sql": table(
        "page",
        ["page_id", "page_namespace", "page_title", "page_is_redirect"],
        eachPage((page, _, id) => `${id},0,'${page}',0`),
      ),
      "in/pond-pagelinks.sql": table(
        "pagelinks",
        ["pl_from", "pl_namespace", "pl_title"],
        eachPage((_, targets, id) => targets.map((target) => `${id},0,'${target}'`)).flat(),
      ),
      "in/pond-redirect.sql": table("redirect", ["rd_from", "rd_namespace", "rd_title"], ["9,0,'Frog'"]),
    },
    "gzip in/*",
  ],
  html: [
    Object.fromEntries(
      eachPage((page, targets) => [
        `site/${page}.html`,
        `<!DOCTYPE html><html><body>${targets.map((target) => `<a href="${target}.html">x</a>`).join("")}</body></html>`,
      ]),
    ),
    "tar -cf site.tar -C site . && 7z a site.7z site.tar && mv site.7z in",
  ],
  ndjson: [
    {
      "pond.ndjson": eachPage((name, targets) => {
        const html = targets.map((target) => `<a rel="mw:WikiLink" href="./${target}">x</a>`).join("");
        return `${JSON.stringify({ name, namespace: { identifier: 0 }, article_body: { html } })}\n`;
      }).join(""),
    },
    "tar -czf in pond.ndjson",
  ],
  edges: [{ text: LINKS.map((link) => `${link.join(",")}\n`).join("") }, "xz <text >in"],
  adjacency: [
    { "pond.txt": eachPage((page, targets) => `${page}\t${targets.join("\t")}\n`).join("") },
    "zip -q pond.zip pond.txt && mv pond.zip in",
  ],
  parquet: [
    { text: parquetOf({ source: LINKS.map(([page]) => page), target: LINKS.map(([, page]) => page) }) },
    "mv text in",
  ],
  graphml: [
    {
      text: `<graphml><graph edgedefault="directed">${eachPage((page) => `<node id="${page}"/>`).join("")}${LINKS.map(
        ([source, target]) => `<edge source="${source}" target="${target}"/>`,
      ).join("")}</graph></graphml>`,
    },
    "gzip <text >in",
  ],
};

onLocalStack("a stack", () => {
  test.each(Object.keys(INPUTS))("reads the format %s, packed", async (format) => {
    const [files, packing] = INPUTS[format];
    const { sh, path } = inputFolder(files);
    sh(packing);
    const { read } = await ranked(onStack([path("in"), "--format", format, "--export", "links"]));
    const rows = read("links.tsv").replaceAll(".html", "").trim().split("\n");
    expect(rows.sort()).toEqual(LINKS.map((link) => link.join("\t")));
  });

  test("takes --undirected, --weights and --nodes", async () => {
    const { path } = inputFolder({
      "links.csv": "from,to,trips\n1,2,5\n2,3,1\n2,1,2\n",
      "nodes.csv": "id,label\n1,Frog\n2,Lily\n3,Newt\n4,Stone\n",
    });
    const args = [path("links.csv"), "--undirected", "--weights", "trips", "--nodes", path("nodes.csv")];
    const run = await ranked(onStack(args));
    expect(run.read("ranks.tsv").match(/[A-Z]\w+/g)).toEqual(["Lily", "Frog", "Newt", "Stone"]);
    await expectAsEmbedded(run, args);
  });
});
