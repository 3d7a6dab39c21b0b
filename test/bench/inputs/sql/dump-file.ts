// Writes one table as mysqldump and gzip do on Wikimedia's dump server.
import { open } from "node:fs/promises";
import { promisify } from "node:util";
import { constants, crc32, deflateRaw } from "node:zlib";

/** mysqldump starts a new INSERT after about this many bytes. */
const LINE_BYTES = 1_040_000;

/** zlib's default level, 6, doubles the time to make a dump, for files that are 4% smaller and inflate no faster. */
const LEVEL = 4;

/** Lines that zlib's threads may work on at once. */
const LINES_AHEAD = 4;

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const LAST_BLOCK = Buffer.from([3, 0]);

const opening = (database, table, definition) => `/*M!999999\\- enable the sandbox mode */ 
-- MariaDB dump 10.19  Distrib 10.11.11-MariaDB, for debian-linux-gnu (x86_64)
--
-- Host: localhost    Database: ${database}
-- ------------------------------------------------------
-- Server version\t10.11.11-MariaDB-log

/*!40101 SET @OLD_CHARACTER_SET_CLIENT=@@CHARACTER_SET_CLIENT */;
/*!40101 SET @OLD_CHARACTER_SET_RESULTS=@@CHARACTER_SET_RESULTS */;
/*!40101 SET @OLD_COLLATION_CONNECTION=@@COLLATION_CONNECTION */;
/*!40101 SET NAMES utf8mb4 */;
/*!40103 SET @OLD_TIME_ZONE=@@TIME_ZONE */;
/*!40103 SET TIME_ZONE='+00:00' */;
/*!40014 SET @OLD_UNIQUE_CHECKS=@@UNIQUE_CHECKS, UNIQUE_CHECKS=0 */;
/*!40014 SET @OLD_FOREIGN_KEY_CHECKS=@@FOREIGN_KEY_CHECKS, FOREIGN_KEY_CHECKS=0 */;
/*!40101 SET @OLD_SQL_MODE=@@SQL_MODE, SQL_MODE='NO_AUTO_VALUE_ON_ZERO' */;
/*!40111 SET @OLD_SQL_NOTES=@@SQL_NOTES, SQL_NOTES=0 */;

--
-- Table structure for table \`${table}\`
--

DROP TABLE IF EXISTS \`${table}\`;
/*!40101 SET @saved_cs_client     = @@character_set_client */;
/*!40101 SET character_set_client = utf8mb4 */;
CREATE TABLE \`${table}\` (
${definition.map((line) => `  ${line}`).join(",\n")}
) ENGINE=InnoDB DEFAULT CHARSET=binary;
/*!40101 SET character_set_client = @saved_cs_client */;

--
-- Dumping data for table \`${table}\`
--

/*!40000 ALTER TABLE \`${table}\` DISABLE KEYS */;
`;

const closing = (table) => `/*!40000 ALTER TABLE \`${table}\` ENABLE KEYS */;
/*!40103 SET TIME_ZONE=@OLD_TIME_ZONE */;

/*!40101 SET SQL_MODE=@OLD_SQL_MODE */;
/*!40014 SET FOREIGN_KEY_CHECKS=@OLD_FOREIGN_KEY_CHECKS */;
/*!40014 SET UNIQUE_CHECKS=@OLD_UNIQUE_CHECKS */;
/*!40101 SET CHARACTER_SET_CLIENT=@OLD_CHARACTER_SET_CLIENT */;
/*!40101 SET CHARACTER_SET_RESULTS=@OLD_CHARACTER_SET_RESULTS */;
/*!40101 SET COLLATION_CONNECTION=@OLD_COLLATION_CONNECTION */;
/*!40111 SET SQL_NOTES=@OLD_SQL_NOTES */;

-- Dump completed on 2026-12-01 11:08:35
`;

const [COMMA, OPEN, CLOSE, QUOTE, ZERO, UNDERSCORE] = Buffer.from(",()'0_");

/**
 * The file is one gzip member. Each line is deflated by itself and ends on a byte boundary, as pigz does it, so that
 * several threads can share the work. Each value is written with a comma after it, which `endRow` takes back.
 */
export class DumpFile {
  line = Buffer.allocUnsafe(LINE_BYTES + 4096);
  at = 0;
  deflating = [];
  crc = 0;
  textBytes = 0;

  static async create(path, database, table, definition) {
    const dump = new DumpFile();
    dump.table = table;
    dump.file = await open(path, "w");
    await dump.file.writeFile(GZIP_HEADER);
    dump.#deflate(Buffer.from(opening(database, table, definition)));
    return dump;
  }

  #deflate(text) {
    this.crc = crc32(text, this.crc);
    this.textBytes += text.length;
    const options = { level: LEVEL, finishFlush: constants.Z_SYNC_FLUSH, chunkSize: LINE_BYTES };
    this.deflating.push(promisify(deflateRaw)(text, options));
  }

  #endLine() {
    this.line.write(";\n", this.at - 1);
    this.#deflate(Buffer.from(this.line.subarray(0, this.at + 1)));
    this.at = 0;
  }

  startRow() {
    if (this.at === 0) this.at = this.line.write(`INSERT INTO \`${this.table}\` VALUES `);
    this.line[this.at++] = OPEN;
    return this;
  }

  endRow() {
    this.line[this.at - 1] = CLOSE;
    this.line[this.at++] = COMMA;
    if (this.at >= LINE_BYTES) this.#endLine();
  }

  /** Writes bytes with no comma after them. */
  bytes(bytes) {
    const { line } = this;
    let { at } = this;
    for (let i = 0; i < bytes.length; i++) line[at++] = bytes[i];
    this.at = at;
    return this;
  }

  /** Writes the last `width` digits of a number below 2³¹, with no comma after them. */
  digits(number, width) {
    const { line, at } = this;
    for (let rest = number | 0, i = at + width - 1; i >= at; i--) {
      const tens = (rest / 10) | 0;
      line[i] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.at = at + width;
    return this;
  }

  number(number) {
    let width = 1;
    for (let limit = 10; limit <= number; limit *= 10) width++;
    this.digits(number, width);
    this.line[this.at++] = COMMA;
    return this;
  }

  /** Writes a quoted title from the escaped words at the given indexes. */
  title(indexes, words) {
    for (let i = 0; i < indexes.length; i++) {
      this.line[this.at++] = i === 0 ? QUOTE : UNDERSCORE;
      this.bytes(words[indexes[i]]);
    }
    this.line[this.at++] = QUOTE;
    this.line[this.at++] = COMMA;
    return this;
  }

  get isAhead() {
    return this.deflating.length > LINES_AHEAD;
  }

  async drain(left = LINES_AHEAD) {
    while (this.deflating.length > left) await this.file.writeFile(await this.deflating.shift());
  }

  async close() {
    if (this.at > 0) this.#endLine();
    this.#deflate(Buffer.from(closing(this.table)));
    await this.drain(0);
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE(this.crc);
    trailer.writeUInt32LE(this.textBytes % 2 ** 32, 4);
    await this.file.writeFile(Buffer.concat([LAST_BLOCK, trailer]));
    await this.file.close();
  }
}
