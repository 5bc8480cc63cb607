// Packs the built runtime by itself, as the tarball that generated repositories carry. The same sources give the same bytes.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "fflate";

/** @type {(folder: string) => string[]} */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, encoding: "utf8" })
    .map((path) => `${folder}/${path.replaceAll("\\", "/")}`)
    .filter((path) => statSync(path).isFile());

/**
 * The runtime's manifest. It depends on those of Diecast's packages that its code names.
 * @param {string} code
 */
function manifestFor(code) {
  const { version, license, engines, dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
  const used = Object.entries(dependencies).filter(
    ([name]) => code.includes(`"${name}"`) || code.includes(`"${name}/`),
  );
  // The repository's own types and the runtime's must come from one copy.
  const { "@bufbuild/protobuf": protobuf, ...own } = Object.fromEntries(used);
  return {
    name: "@diecast/runtime",
    version,
    description: "What a service that Diecast generated runs on: gRPC, REST, storage and access control.",
    license,
    type: "module",
    engines,
    exports: { ".": "./dist/runtime/app/index.js", "./testing": "./dist/runtime/app/testing/index.js" },
    dependencies: own,
    peerDependencies: { "@bufbuild/protobuf": protobuf },
  };
}

/**
 * A file in the ustar format, with no time and no owner.
 * @param {string} path
 * @param {Buffer} content
 */
function tarEntry(path, content) {
  const header = Buffer.alloc(512);
  /** @type {(value: number, offset: number, width: number) => void} */
  const octal = (value, offset, width) =>
    void header.write(value.toString(8).padStart(width - 1, "0"), offset);
  if (path.length > 100) throw new Error(`${path} is too long for a tar header.`);
  header.write(path, 0);
  octal(0o644, 100, 8);
  octal(0, 108, 8);
  octal(0, 116, 8);
  octal(content.length, 124, 12);
  octal(0, 136, 12);
  header.write("0", 156);
  header.write("ustar\u000000", 257);
  // The checksum counts its own place as spaces.
  octal(
    header.reduce((sum, byte) => sum + byte, 8 * 32),
    148,
    8,
  );
  return Buffer.concat([header, content, Buffer.alloc((512 - (content.length % 512)) % 512)]);
}

export function packRuntime() {
  const code = ["dist/input", "dist/runtime"].flatMap(filesIn);
  const paths = ["LICENSE", ...filesIn("assets/swagger-ui"), ...code].sort();
  const manifest = manifestFor(code.map((path) => readFileSync(path, "utf8")).join());
  const tar = Buffer.concat([
    tarEntry("package/package.json", Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`)),
    ...paths.map((path) => tarEntry(`package/${path}`, readFileSync(path))),
    Buffer.alloc(1024),
  ]);
  writeFileSync("dist/runtime.tgz", gzipSync(tar, { mtime: 0 }));
}
