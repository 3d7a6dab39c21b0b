import { expect, test } from "vitest";
import { rankInProcess } from "../pipeline/in-process.ts";
import { inputFolder } from "./input-folder.ts";

/** The first bytes of files as their own tools write them, with the kind and a word of the way out. */
const STARTS = [
  ["a ZIM file", "zimdump", "5a494d04060003007bf54d32"],
  ["a graph-tool file", "graph.graphml", "e29bbe2067740100a1000000"],
  ["an old Excel file", "xlsx", "d0cf11e0a1b11ae100000000"],
  ["a NumPy array", "savetxt", "934e554d5059010076007b27"],
  ["a MATLAB file", "dlmwrite", "4d41544c414220352e30204d41542d66696c6520"],
  ["an HDF5 file", "h5py", "894844460d0a1a0a00000000"],
  ["a Python pickle", "networkx", "80059511010000000000008c"],
  ["an R object", "readRDS", "580a00000003000402020003"],
  ["an R workspace", "write.csv", "524458330a580a0000000300"],
  ["an Arrow or Feather file", "read_feather", "4152524f57310000ffffffff"],
  ["an Arrow stream", "open_stream", "ffffffff180300001000000000000a00"],
  ["an ORC file", "read_orc", "4f52430a061204080450000a120a020000120c0804120608"],
  ["an Avro file", "fastavro", "4f626a0104146176726f2e63"],
  ["an SQLite database", "sqlite3", "53514c69746520666f726d6174203300"],
  ["a DuckDB database", "COPY", "252922dac1e853cd4455434be703000000000000"],
];

test.each(STARTS)("%s is refused by name, plain or compressed, and the way out has %s", async (kind, wayOut, hex) => {
  const fixture = inputFolder({ a: Buffer.from(hex, "hex") });
  fixture.sh("gzip -k a; bzip2 -k a");
  for (const name of ["a", "a.gz", "a.bz2"]) {
    await expect(fixture.takeIn(name)).rejects.toThrow(new RegExp(`^${name} is ${kind}.*\n.*${wayOut}`));
  }
});

test("a PyTorch file, which is a zip, is refused by its pickle", async () => {
  const fixture = inputFolder({
    "g/data.pkl": Buffer.from("80027d7100", "hex"),
    "g/data/0": Buffer.alloc(64),
    "g/version": "3\n",
  });
  fixture.sh("zip -q0 g.pt g/data.pkl g/data/0 g/version");
  await expect(rankInProcess(fixture.path("g.pt"))).rejects.toThrow(/part of a PyTorch file.*edge_index/s);
});

test.each(["bv", "bv/g.graph", "bv/g.properties"])("%s is refused as WebGraph's", async (name) => {
  const fixture = inputFolder({
    "bv/g.graph": Buffer.from("7dc5ea0064a7", "hex"),
    "bv/g.properties": "#BVGraph properties\nnodes=9\narcs=12\n",
  });
  await expect(fixture.look(name)).rejects.toThrow(/WebGraph's BV format.*\n.*ArcListASCIIGraph/);
});

test.each(["ORCID", "ORC", "ARROW1", "FEA1", "ZIM", "X", "12345678DUCK"])(
  "a table may start with %s",
  async (label) => {
    const { data } = await inputFolder({ "a.graph": `${label}\tb\nb\tc\n` }).takeIn("a.graph");
    expect(Object.keys(data)).toEqual(["a.graph"]);
  },
);

test("Markdown notes are refused as such, in a folder or an archive, but a lone README is not", async () => {
  const fixture = inputFolder({
    "vault/.obsidian/app.json": "{}",
    "vault/Ant.md": "[[Bee]]",
    "vault/Bee.md": "[[Ant]]",
    "other/README.md": "Words.",
  });
  fixture.sh("zip -qr vault.zip vault");
  for (const name of ["vault", "vault.zip"]) {
    await expect(rankInProcess(fixture.path(name))).rejects.toThrow(/Markdown notes such as \S+\.md.*links\.csv/s);
  }
  await expect(fixture.look("other")).rejects.toThrow(/holds no data file, only such as other\/README.md/);
});
