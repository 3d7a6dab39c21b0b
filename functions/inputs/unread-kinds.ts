// The kinds of file that dumprank does not read, and recognises only to name them and to say how to convert them.

/** `kind` follows "is" in a message. `magic` matches the file's first bytes as Latin-1. */
type UnreadKind = [kind: string, magic: RegExp, wayOut?: string];

const GIVE_DATA = "Give a dump, a table of links or HTML pages, plain or in bz2, gzip, xz, zstd, 7z, zip or tar.";
const FROM_WEBGRAPH =
  "Write its links with WebGraph, naming the graph without .graph: java -cp 'lib/*' it.unimi.dsi.webgraph.ArcListASCIIGraph NAME links.tsv";
const WEBGRAPH = "part of a graph in WebGraph's BV format";

const python = (what: string, code: string): string => `${what}, in Python: ${code}`;
const viaPandas = (read: string): string =>
  python("Save it as CSV", `import pandas; pandas.${read}.to_csv("links.csv", index=False)`);

/** Turns a string of bytes, in which `?` is any byte, into a pattern for the start of a file. */
function startsWith(...starts: string[]): RegExp {
  const patterns = starts.map((start) => start.replace(/[$()*+.[\\\]^{|}]/g, "\\$&").replaceAll("?", "."));
  return new RegExp(`^(${patterns.join("|")})`, "s");
}

const UNREAD_KINDS: UnreadKind[] = [
  [
    "a ZIM file",
    startsWith("ZIM\x04"),
    "Unpack its pages with zim-tools, and rank that folder: zimdump dump --dir=pages FILE",
  ],
  [
    "a graph-tool file",
    startsWith("\xe2\x9b\xbe gt"),
    python("Save it as GraphML", 'import graph_tool; graph_tool.load_graph("FILE").save("graph.graphml")'),
  ],
  [WEBGRAPH, /^#BVGraph properties\r?\n/i, FROM_WEBGRAPH],
  [
    "an old Excel file (xls) or another Office file, or one with a password",
    startsWith("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
    "Open it in Excel or LibreOffice, and save it as xlsx or CSV, without a password.",
  ],
  [
    "a NumPy array (npy, or part of an npz)",
    startsWith("\x93NUMPY"),
    `${python("Save an array with a link in each row as text", 'import numpy; numpy.savetxt("links.txt", numpy.load("FILE"), fmt="%s")')}\n` +
      'For an npz, write numpy.load("FILE")["NAME"]. For a sparse matrix: import scipy; scipy.io.mmwrite("graph.mtx", scipy.sparse.load_npz("FILE"))',
  ],
  [
    "a MATLAB file",
    startsWith("MATLAB 5.0 MAT-file", "MATLAB 7.3 MAT-file"),
    "Save its matrix A as CSV, in MATLAB or Octave: load FILE; [i, j, w] = find(A); dlmwrite('links.csv', [i j w], 'precision', 17)",
  ],
  [
    "an HDF5 file",
    startsWith("\x89HDF\r\n\x1a\n"),
    python(
      "Save the dataset with a link in each row as text",
      'import h5py, numpy; numpy.savetxt("links.txt", h5py.File("FILE")["NAME"], fmt="%s")',
    ),
  ],
  [
    "a Python pickle, or part of a PyTorch file",
    startsWith("\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05", "ccopy_reg\n", "(dp0\n", "(lp0\n"),
    `Loading it runs its code. ${python("If you trust it, save its NetworkX graph as GraphML", 'import networkx, pickle; networkx.write_graphml(pickle.load(open("FILE", "rb")), "graph.graphml")')}\n` +
      'For PyTorch\'s edge_index: import numpy, torch; numpy.savetxt("links.txt", torch.load("FILE", weights_only=False)["edge_index"].T, fmt="%d")',
  ],
  [
    "an R object (rds)",
    startsWith("X\n\0\0\0\x02", "X\n\0\0\0\x03"),
    'Save its data frame as CSV, in R: write.csv(readRDS("FILE"), "links.csv", row.names = FALSE)',
  ],
  [
    "an R workspace (RData)",
    startsWith("RDX2\nX\n", "RDX3\nX\n"),
    'Save its data frame as CSV, in R: load("FILE"); write.csv(NAME, "links.csv", row.names = FALSE)',
  ],
  ["an Arrow or Feather file", startsWith("ARROW1\0\0", "FEA1\0\0\0\0"), viaPandas('read_feather("FILE")')],
  [
    "an Arrow stream",
    startsWith("\xff\xff\xff\xff???\0\x10\0\0\0"),
    python(
      "Save it as CSV",
      'import pyarrow; pyarrow.ipc.open_stream("FILE").read_pandas().to_csv("links.csv", index=False)',
    ),
  ],
  // A table may start with "ORCID", so these three letters count only in binary data.
  ["an ORC file", /^ORC(?=.{0,64}[^\t\n\r -\xff])/s, viaPandas('read_orc("FILE")')],
  [
    "an Avro file",
    startsWith("Obj\x01"),
    python(
      "Save it as CSV",
      'import fastavro, pandas; pandas.DataFrame(fastavro.reader(open("FILE", "rb"))).to_csv("links.csv", index=False)',
    ),
  ],
  [
    "an SQLite database",
    startsWith("SQLite format 3\0"),
    'Save its links as CSV: sqlite3 -csv -header FILE "SELECT source, target FROM links" > links.csv',
  ],
  [
    "a DuckDB database",
    startsWith("????????DUCK??\0\0"),
    "Save its links as CSV: duckdb FILE \"COPY (SELECT source, target FROM links) TO 'links.csv'\"",
  ],
  ["a RAR archive", startsWith("Rar!\x1a\x07")],
  ["compressed with lz4", startsWith("\x04\x22\x4d\x18")],
  ["compressed with lzip", startsWith("LZIP\x01")],
  ["compressed with the old lzma format", startsWith("]\0\0")],
  ["compressed with compress (.Z)", startsWith("\x1f\x9d")],
  ["a PDF file", startsWith("%PDF-")],
  ["an image", startsWith("\x89PNG", "\xff\xd8\xff", "GIF87a", "GIF89a")],
];

/**
 * What to do with Markdown notes. The program lists each note's `[[wiki links]]`. It writes `!` and `\` in hex, because a
 * shell would act on them.
 */
export const FROM_MARKDOWN =
  "dumprank cannot read those. If they have [[wiki links]], as in Obsidian, run this in their folder and rank links.csv:\n" +
  String.raw`python3 -c "import csv, pathlib, re; csv.writer(open('links.csv', 'w', encoding='utf-8', newline='')).writerows([('source', 'target')] + [(p.stem, t.split('/')[-1].strip()) for p in pathlib.Path().rglob('*.md') for embed, t in re.findall(r'(\x21?)\[\[([^]|#\x5c]+)', p.read_text('utf-8')) if not embed])"` +
  "\nIf they have ordinary links, build them into a site, as with mkdocs build, and rank its folder.";

function isBinary(head: Buffer): boolean {
  const sample = head.subarray(0, 4096);
  let controls = 0;
  for (const byte of sample) if (byte < 9 || (byte > 13 && byte < 26)) controls++;
  // One in twelve random bytes is such a control character. SQL dumps hold a few, in their sort keys.
  return sample.subarray(0, 1024).includes(0) || controls > sample.length / 25;
}

/**
 * Returns why a file that is no container cannot be read, as the rest of a message that starts with its name. Returns
 * undefined for text in UTF-8 or another encoding with 8-bit units.
 */
export function whyUnread(head: Buffer, name: string): string | undefined {
  const refusal = (kind: string, wayOut = GIVE_DATA): string => `is ${kind}, which dumprank cannot read.\n${wayOut}`;
  const start = head.toString("latin1", 0, 1024);
  const known = UNREAD_KINDS.find(([, magic]) => magic.test(start));
  if (known) return refusal(known[0], known[2]);
  if (!isBinary(head)) return undefined;
  // WebGraph's bit streams have no magic number. METIS also uses the ending .graph, but for text.
  return /\.(graph|offsets)$/.test(name) ? refusal(WEBGRAPH, FROM_WEBGRAPH) : refusal("binary data");
}
