// Parses a file with a library that dumprank does not use, and keeps nothing of it: `node … dot|ntriples FILE`.
import { createReadStream, readFileSync } from "node:fs";
import { finished } from "node:stream/promises";

const [format, path] = process.argv.slice(2);

if (format === "dot") {
  const { parse } = await import("@ts-graphviz/ast");
  // A limit of 0 is no limit.
  parse(readFileSync(path, "utf8"), { maxInputSize: 0, maxASTNodes: 0 });
} else {
  const { StreamParser } = await import("n3");
  await finished(
    createReadStream(path)
      .pipe(new StreamParser({ format: "N-Triples" }))
      .resume(),
  );
}
