/** How Cookiecutter decides whether a file is rendered, and with which line ends. */
import { extname } from "node:path";

/** As binaryornot 0.6, which Cookiecutter asks, has them. */
const binaryExtensions = new Set(
  `3ds 7z aac accdb aif aiff alac ape arrow avi avif avro bin blend bmp bz2 cab class com cr2 cr3 dae db dbf
  dll dmg dng doc docx dwf dwg dxb eot epub exe fbx fit fits flac flv fw gba gif glb gz hdf5 heic heif ico img
  iso jar jfif jp2 jpeg jpg jxl lz lz4 lzma m4a m4v mat mdb mid midi mkv mobi mov mp3 mp4 mpeg mpg msi n64 nds
  nef nes npy npz o odt ogg ogv opus orf otf pages pak parquet pcap pcapng pdf png ppt pptx psd pyc pyo qcow2
  rar raw rom sav sfc shp shx smc so sqlite sqlite3 step stl stp tar tif tiff ttc ttf usdz vdi vhd vmdk wasm
  wav webm webp wma wmv woff woff2 xcf xls xlsx xz z zip zst`.split(/\s+/),
);

/** The marks of binary formats that are themselves plain text. */
const binaryStart =
  /^(?:!<arch>\n|%PDF-1\.|070701|8BPS|ARROW1|BM|BZh|GIF8[79]a|ID3|MThd|MZ|OTTO|OggS|PACK|PAR1|RIFF|bplist|dex\n|fLaC|wOF[F2])/;

/** Whether a file that is valid UTF-8 counts as binary all the same. */
export function looksBinary(name: string, bytes: Buffer): boolean {
  if (binaryExtensions.has(extname(name).slice(1).toLowerCase())) return true;
  const start = bytes.toString("latin1", 0, 512);
  // A stray control character or two marks a file as binary, and so do very many. Terminal colours do not.
  const controls = (start.match(/[^\t\n\r -\xff]/g)?.length ?? 0) / start.length;
  return binaryStart.test(start) || (controls > 0 && controls <= 0.006212) || controls > 0.45;
}

/** Whether a file seems meant for rendering, be it in UTF-8, a code page or UTF-16. */
export function usesVariables(bytes: Buffer): boolean {
  return bytes.includes("cookiecutter.") || bytes.includes("cookiecutter.", 0, "utf16le");
}

/** Python reads a file in pieces of this size. */
const piece = 8192;

/** Of the line ends in the pieces that hold the first line, a lone CR wins, and then a lone LF. */
export function detectNewline(bytes: Buffer): string {
  if (!bytes.includes("\r")) return "\n";
  const text = bytes.toString("latin1");
  const end = (Math.floor(text.search(/\r(?!\n)|\n/) / piece) + 1) * piece;
  // A CR at the cut is not yet known to be alone.
  const start = text.length > end ? text.slice(0, end).replace(/(?<=[\r\n].*)\r$/s, "") : text;
  if (/\r(?!\n)/.test(start)) return "\r";
  return /(?<!\r)\n/.test(start) ? "\n" : "\r\n";
}
