// The folders, archives and XML that WikiTeam's tools write.
import { expect, test } from "vitest";
import { rankInProcess } from "../pipeline/in-process.ts";
import { exportOf, FILLER, header, pagesOf } from "../wiki/exports.ts";
import { inputFolder, page } from "./input-folder.ts";

const POND = { database: "pond" };
const STEM = "pond.example_w-20260101";
const FOLDER = `${STEM}-wikidump`;

function dumpFolder() {
  const files = {
    [`${STEM}-history.xml`]: exportOf(POND, { Frog: "[[Pond]]", Pond: "[[Frog]]" }),
    [`${STEM}-titles.txt`]: "Frog\nPond\n--END--\n",
    [`${STEM}-images.txt`]: "Frog.png\thttp://pond.example/Frog.png\tAda\n--END--\n",
    [`${STEM}-redirects.jsonl`]: '{"fromid": 3, "ns": 0, "title": "Frog"}\n',
    "config.json": '{"xml": true}',
    "config.txt": "(dp0\nS'xml'\np1\nI01\ns.",
    "siteinfo.json": '{"query": {}}',
    "errors.log": "2026-01-01: The page was missing\n",
    "all_dumped.mark": "done",
    "index.html": page("Main Page"),
    "SpecialVersion.html": page("Version"),
    "Special:Version.html": page("Version"),
    "images/Frog.png.desc": exportOf(POND, { Intruder: "[[Frog]]" }),
    "images/Counts.csv": "a,b\n",
    "images/Song.mid": Buffer.from([0x4d, 0x54, 0, 0, 0, 6, 0, 1]),
    "images_mismatch/Map.xml": "<map/>",
  };
  return inputFolder(
    Object.fromEntries(Object.entries(files).map(([name, content]) => [`${FOLDER}/${name}`, content])),
  );
}

const INSIDE = `cd ${FOLDER};`;

test.each([
  ["its folder", "true", FOLDER],
  ["a folder above it", `mkdir all; mv ${FOLDER} all`, "all"],
  ["its folder under another name", `mv ${FOLDER} pond`, "pond"],
  ["the archive with the images", `${INSIDE} 7z a -ms=off ../${FOLDER}.7z .`, `${FOLDER}.7z`],
  ["an archive under another name, with the XML last", `${INSIDE} tar cf ../pond.tar [a-oq-zA-Z]* p*`, "pond.tar"],
  [
    "a download from the Internet Archive",
    `${INSIDE} zstd -q --long=31 <${STEM}-history.xml >${STEM}-history.xml.zst; 7z a ${STEM}-images.7z images; rm -r images *.xml;` +
      `mkdir ${STEM}-dumpMeta; zstd -q --rm *s.txt; mv *.html *.json *.txt.zst ${STEM}-dumpMeta; echo '<files/>' >wiki-pond_files.xml`,
    FOLDER,
  ],
])("only the XML is ranked of %s", async (_, script, input) => {
  const folder = dumpFolder();
  folder.sh(script);
  for (const format of ["auto", "xml"]) {
    const { links, summary } = await rankInProcess(folder.path(input), { format, export: ["links"] });
    expect(links).toEqual(["Frog\tPond", "Pond\tFrog"]);
    expect(summary.notes).toEqual([]);
  }
});

test("a folder named images is read where there is no WikiTeam dump", async () => {
  const { takeIn } = inputFolder({ "in/images/links.csv": "a,b\n" });
  expect(Object.keys((await takeIn("in")).data)).toEqual(["in/images/links.csv"]);
});

test.each([{}, { splitSize: 1024 }])("WikiTeam's XML is read with its oddities, with %j", async (options) => {
  const chunk = (title, day, text) =>
    `<page arvcontinue="2026010${day}|1"><title>${title}</title><id>1</id><sha1/><revision><text bytes="9">${text}</text>` +
    `<contributor><id>99</id></contributor><timestamp>2026-01-0${day}T00:00:00Z</timestamp><id>${day}</id>` +
    "<model>wikitext</model></revision></page>";
  const parts = [
    header(POND) + chunk("Frog", 2, "[[Toad]]") + chunk("Toad", 1, "[[Frog]]"),
    header(POND) + pagesOf(FILLER) + chunk("Frog", 1, "[[Newt]]") + chunk("Toad", 2, "#REDIRECT [[Pond]]"),
    header(POND) + pagesOf({ Pond: "", Newt: "", "Talk:Frog": "[[Frog]]" }),
  ];
  const text = `${parts.join("")}</mediawiki>\n`;
  const { path } = inputFolder({ [`${STEM}-history.xml`]: text, "other.xml": text });
  const { links } = await rankInProcess(path(`${STEM}-history.xml`), { ...options, export: ["links"] });
  expect(links).toEqual(["Frog\tPond"]);
  // In any other file, a second header means that the first export is cut off.
  await expect(rankInProcess(path("other.xml"), options)).rejects.toThrow(/where it does not belong/);
});
