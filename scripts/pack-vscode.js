// Packs the VS Code extension. Usage: node scripts/pack-vscode.js [file to write]
import { readFileSync, writeFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { zipSync } from "fflate";
import { build } from "vite";
import { pageOptions } from "./page-options.js";

/** @type {(path: string) => string} */
const fromRoot = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
/** @type {(path: string) => Record<string, any>} */
const readJson = (path) => JSON.parse(readFileSync(fromRoot(path), "utf8"));

const { version } = readJson("package.json");
/** @type {Record<string, any>} */
const manifest = { ...readJson("vscode/package.json"), version };
const target = resolve(process.argv[2] ?? `diecast-${version}.vsix`);

/**
 * Bundles in memory.
 * @param {string} folder where its files go in the extension
 * @param {import("vite").InlineConfig} config
 * @returns {Promise<[string, string | Uint8Array][]>}
 */
async function bundle(folder, config) {
  const options = { ...config, root: fromRoot("vscode"), build: { ...config.build, write: false } };
  const { output } = /** @type {import("vite").Rolldown.RolldownOutput} */ (await build(options));
  return output.map((file) => [folder + file.fileName, file.type === "chunk" ? file.code : file.source]);
}

const form = await bundle("form/", {
  ...pageOptions,
  base: "./",
  build: {
    ...pageOptions.build,
    rolldownOptions: {
      input: fromRoot("vscode/form/main.ts"),
      output: { entryFileNames: "main.js", assetFileNames: "[name][extname]" },
    },
  },
});

const code = await bundle("", {
  configFile: false,
  logLevel: "warn",
  // The `main` of jsonc-parser loads its parts in a way that no bundler can follow.
  ssr: { noExternal: true, resolve: { mainFields: ["module", "main"] } },
  build: {
    ssr: fromRoot("vscode/src/extension.ts"),
    target: "node20",
    license: { fileName: "licenses.md" },
    rolldownOptions: { external: ["vscode"], output: { format: "cjs", entryFileNames: "extension.cjs" } },
  },
});

/** @type {[string, string | Uint8Array][]} */
const files = [
  ["package.json", `${JSON.stringify(manifest, null, 2)}\n`],
  ["README.md", readFileSync(fromRoot("vscode/README.md"))],
  ["LICENSE.txt", readFileSync(fromRoot("LICENSE"))],
  ["icon.png", readFileSync(fromRoot("vscode/icon.png"))],
  ...code,
  ...form,
];

// A .vsix is a zip with two XML files. Microsoft's packer would bring in a hundred packages to write them.
const vsixManifest = `<?xml version="1.0" encoding="utf-8"?>
<PackageManifest Version="2.0.0" xmlns="http://schemas.microsoft.com/developer/vsx-schema/2011">
  <Metadata>
    <Identity Language="en-US" Id="${manifest.name}" Version="${version}" Publisher="${manifest.publisher}"/>
    <DisplayName>${manifest.displayName}</DisplayName>
    <Description xml:space="preserve">${manifest.description}</Description>
    <Categories>${manifest.categories}</Categories>
    <Properties>
      <Property Id="Microsoft.VisualStudio.Code.Engine" Value="${manifest.engines.vscode}"/>
      <Property Id="Microsoft.VisualStudio.Code.ExtensionKind" Value="${manifest.extensionKind}"/>
    </Properties>
    <License>extension/LICENSE.txt</License>
    <Icon>extension/icon.png</Icon>
  </Metadata>
  <Installation><InstallationTarget Id="Microsoft.VisualStudio.Code"/></Installation>
  <Dependencies/>
  <Assets>
    <Asset Type="Microsoft.VisualStudio.Code.Manifest" Path="extension/package.json" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Content.Details" Path="extension/README.md" Addressable="true"/>
    <Asset Type="Microsoft.VisualStudio.Services.Icons.Default" Path="extension/icon.png" Addressable="true"/>
  </Assets>
</PackageManifest>
`;
const endings = new Set([".vsixmanifest", ...files.map(([name]) => extname(name))]);
const contentTypes = `<?xml version="1.0" encoding="utf-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
${[...endings].map((it) => `  <Default Extension="${it}" ContentType="application/octet-stream"/>`).join("\n")}
</Types>
`;

const entries = Object.fromEntries(
  files.map(([name, content]) => [`extension/${name}`, Buffer.from(content)]),
);
entries["extension.vsixmanifest"] = Buffer.from(vsixManifest);
entries["[Content_Types].xml"] = Buffer.from(contentTypes);
writeFileSync(target, zipSync(entries));
console.log(target);
