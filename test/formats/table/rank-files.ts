// Ranks a few small files through the whole pipeline.
import { inputFolder } from "../../inputs/input-folder.ts";
import { rankInProcess } from "../../pipeline/in-process.ts";

/**
 * Ranks the file or folder `in`. `files` maps paths to content, or is the content of `in`. A file `nodes` is given as
 * `--nodes`. The result's `arrows` are the links, as in "a>b b>c", and its `titles` are sorted too.
 */
export async function rankFiles(files, options = {}) {
  const all = typeof files === "string" || Buffer.isBuffer(files) ? { in: files } : files;
  const { path } = inputFolder(all);
  const nodes = all.nodes && path("nodes");
  const ranked = await rankInProcess({ name: "in", address: path("in") }, { nodes, export: ["links"], ...options });
  const arrows = ranked.links.join(" ").replaceAll("\t", ">");
  return {
    ...ranked,
    arrows,
    titles: [...ranked.scores.keys()].sort().join(" "),
    notes: ranked.summary.notes.join("\n"),
  };
}
