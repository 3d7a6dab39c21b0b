// A Matrix Market file starts with a banner such as "%%MatrixMarket matrix coordinate real symmetric", and then gives its
// rows, columns and entries. The entry "i j" is a link from i to j, whatever its value.
import { BadInput } from "../../../base/errors.ts";
import { quoteInput } from "../../../base/wording.ts";
import { type Dialect, idRange } from "./dialect.ts";

export const matrixMarket: Dialect = ({ head, preamble, rows }) => {
  const banner = preamble.foreignComments.find((comment) => /^%%?MatrixMarket/i.test(comment));
  if (!banner) return undefined;
  const size = /^\s*(\d+)[\s,]+(\d+)[\s,]+(\d+)\s*$/.exec(preamble.sizeRow ?? "");
  if (!size) {
    const found =
      preamble.sizeRow === undefined ? "it ends before that row" : `its first row is ${quoteInput(preamble.sizeRow)}`;
    throw new BadInput(
      `${head.name} is a Matrix Market file without its three counts: ${found}.\nDownload it again, or add the counts.`,
    );
  }
  const [height, width, entries] = size.slice(1).map(Number);
  // The format counts from 1, but some programs write it from 0.
  const first = idRange(rows).min === 0 ? 0 : 1;
  const isSquare = height === width;
  const isSymmetric = /symmetric|hermitian/i.test(banner);
  const prefixes: [string, string] | undefined = isSquare ? undefined : ["row ", "column "];
  const sides = prefixes
    ? [
        { prefix: prefixes[0], count: height },
        { prefix: prefixes[1], count: width },
      ]
    : [{ prefix: "", count: height }];
  const remarks = ["the row with the matrix's size declares the pages"];
  if (isSymmetric) remarks.push("the matrix is symmetric, so each link goes both ways");
  if (!isSquare)
    remarks.push('the matrix is not square, so "row 1" and "column 1" are two pages, and each link goes both ways');
  return {
    layout: {
      undirected: isSymmetric || !isSquare,
      prefixes,
      rows: entries,
      pages: sides.map((side) => ({ ...side, first })),
      idLimits: { first, lasts: [first + height - 1, first + width - 1] },
    },
    remarks,
    hasValue: true,
  };
};
